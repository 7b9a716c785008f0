package h263

import (
	"errors"
	"fmt"

	"github.com/vidsim/vidsim/video/picture"
)

// ErrUnsupported is wrapped by errors that name an optional mode of H.263 that
// this package does not decode.
var ErrUnsupported = errors.New("unsupported H.263 mode")

var errDamagedHeader = errors.New("damaged picture header")

// annexNames holds the optional modes that a picture header can switch on.
var annexNames = map[byte]string{
	'C': "continuous presence multipoint",
	'D': "unrestricted motion vectors",
	'E': "arithmetic coding",
	'F': "advanced prediction",
	'G': "PB-frames",
	'I': "advanced intra coding",
	'J': "deblocking filter",
	'K': "slices",
	'M': "improved PB-frames",
	'N': "reference picture selection",
	'O': "scalability",
	'P': "reference picture resampling",
	'Q': "reduced-resolution update",
	'R': "independent segments",
	'S': "alternative inter VLC",
	'T': "modified quantization",
}

func unsupported(annex byte) error {
	return fmt.Errorf("%w: Annex %c (%s)", ErrUnsupported, annex, annexNames[annex])
}

// refuseAnnexes reads one flag for each letter, and names the first that is set.
func refuseAnnexes(r *bitReader, letters string) error {
	for i := range len(letters) {
		if r.readFlag() {
			return unsupported(letters[i])
		}
	}
	return nil
}

// readPictureHeader parses the picture layer (5.1). An extended header may
// leave out the format, which is then that of the previous one. Slices are refused unless that had them.
func readPictureHeader(r *bitReader, previous pictureHeader) (pictureHeader, error) {
	started := r.read(startCodeBits+gobNumberBits) == startCode<<gobNumberBits
	h := pictureHeader{clock: standardClock, ticks: r.read(8)} // TR
	if !started || r.read(2) != 0b10 {
		return pictureHeader{}, errDamagedHeader
	}
	r.skip(3) // hints for the display
	var err error
	if format := r.read(3); format == extendedFormat {
		h.size, h.customClock, h.clock = previous.size, previous.customClock, previous.clock
		err = h.readExtended(r, previous.sliced)
	} else {
		err = h.readBaseline(r, format)
	}
	if err != nil {
		return pictureHeader{}, err
	}
	for r.readFlag() { // PEI
		r.skip(8) // PSUPP
	}
	if h.size.Height == 0 || h.quantizer == 0 || r.remaining() < 0 {
		return pictureHeader{}, errDamagedHeader
	}
	return h, nil
}

// standardSize returns the size of a source format, or zero if it has none.
func standardSize(format int) picture.Size {
	if format < 1 || format > len(standardSizes) {
		return picture.Size{}
	}
	return standardSizes[format-1]
}

func (h *pictureHeader) readBaseline(r *bitReader, format int) error {
	h.size = standardSize(format)
	h.intra = !r.readFlag()
	if err := refuseAnnexes(r, "DEFG"); err != nil {
		return err
	}
	h.readQuantizer(r)
	return refuseAnnexes(r, "C")
}

func (h *pictureHeader) readQuantizer(r *bitReader) {
	h.quantizerAt = r.position
	h.quantizer = r.read(quantizerBits)
}

// readExtended parses from PLUSPTYPE (5.1.4) to PQUANT.
func (h *pictureHeader) readExtended(r *bitReader, maySlice bool) error {
	update, format := r.read(3), 0 // UFEP
	if update > 1 {
		return errDamagedHeader
	}
	if update == 1 { // OPPTYPE
		format = r.read(3)
		h.size, h.customClock = standardSize(format), r.readFlag()
		if err := h.readAnnexes(r, maySlice); err != nil {
			return err
		}
	}
	if err := h.readPictureType(r); err != nil {
		return err
	}
	if format == customFormat && !h.readCustomSize(r) {
		return errDamagedHeader
	}
	if !h.readClock(r, update == 1) {
		return errDamagedHeader
	}
	if h.sliced && r.read(2) != 0 { // SSS
		return unsupported('K')
	}
	h.readQuantizer(r)
	return nil
}

// readAnnexes parses the rest of OPPTYPE (5.1.4.2).
func (h *pictureHeader) readAnnexes(r *bitReader, maySlice bool) error {
	if err := refuseAnnexes(r, "DEFIJ"); err != nil {
		return err
	}
	if h.sliced = r.readFlag(); h.sliced && !maySlice {
		return unsupported('K')
	}
	if err := refuseAnnexes(r, "NRST"); err != nil {
		return err
	}
	if r.read(4) != 0b1000 {
		return errDamagedHeader
	}
	return nil
}

// readClock parses CPCFC and ETR (5.1.7, 5.1.8), where they are present.
func (h *pictureHeader) readClock(r *bitReader, updated bool) bool {
	if !h.customClock {
		h.clock = standardClock
		return true
	}
	if updated {
		h.clock.factor = 1000 + r.read(1)
		h.clock.divisor = r.read(7)
	}
	h.ticks |= r.read(2) << 8
	return h.clock.divisor != 0
}

// readPictureType parses MPPTYPE (5.1.4.3) and CPM.
func (h *pictureHeader) readPictureType(r *bitReader) error {
	switch kind := r.read(3); kind {
	case 0, 1:
		h.intra = kind == 0
	case 2:
		return unsupported('M')
	case 3, 4, 5:
		return unsupported('O')
	default:
		return errDamagedHeader
	}
	if err := refuseAnnexes(r, "PQ"); err != nil {
		return err
	}
	h.roundDown = r.readFlag()
	if r.read(3) != 0b001 {
		return errDamagedHeader
	}
	return refuseAnnexes(r, "C")
}

// readCustomSize parses CPFMT and EPAR (5.1.5, 5.1.6).
func (h *pictureHeader) readCustomSize(r *bitReader) bool {
	const extendedAspect = 15
	aspect := r.read(4)
	h.size.Width = 4 * (r.read(9) + 1)
	marked := r.readFlag()
	h.size.Height = 4 * r.read(9)
	if aspect == extendedAspect {
		r.skip(16)
	}
	return marked
}
