package h263

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/video/picture"
)

// ErrCutOff is wrapped by errors that say that a picture ends too soon.
var ErrCutOff = errors.New("the picture is cut off")

// A Header is what a picture says of itself.
type Header struct {
	Size  picture.Size
	Intra bool
	// Ticks is the temporal reference, which counts ticks of Clock modulo Period.
	Ticks, Period int
	Clock         picture.FrameRate
	CustomClock   bool
}

// A Parser holds one picture's macroblocks as they are coded. It accepts the
// pictures whose Segments a Decoder can take each on its own. The zero value is ready to use.
type Parser struct {
	header      pictureHeader
	layout      Layout
	segments    []parsedSegment
	macroblocks []parsedMacroblock
	vectors     []Vector
	scratch     []byte
}

type parsedSegment struct {
	segment
	end                     int // macroblock
	bytes                   []byte
	quantizerAt, headerBits int
	// size is in bytes at the strength in hand, and milderSize at the one before.
	size, milderSize int
}

type parsedMacroblock struct {
	macroblock
	predicted Vector
	inForce   int // the quantizer before it
	bits      int // at the strength in hand
}

// Parse reads a whole picture, whose bytes must not change while the Parser
// holds it. With an error comes the offset of the byte at which it showed.
func (p *Parser) Parse(data []byte) (h Header, offset int, err error) {
	p.segments = p.segments[:0]
	gob := 0
	for part := range Segments(data) {
		r := bitReader{bytes: part}
		if gob, err = p.parseSegment(&r, gob); err != nil {
			// The reader stops at the start of a code that is not whole, and none is as long as a start code.
			if offset+len(part) == len(data) && r.remaining() < startCodeBits && !errors.Is(err, ErrUnsupported) && gob < max(p.layout.GOBs, 1) {
				err = ErrCutOff
			}
			return Header{}, offset + min(r.position/8, len(part)), err
		}
		offset += len(part)
	}
	if gob == 0 || gob < p.layout.GOBs {
		return Header{}, offset, fmt.Errorf("%w before GOB %d", ErrCutOff, gob)
	}
	return p.header.describe(), 0, nil
}

func (h *pictureHeader) describe() Header {
	return Header{
		Size: h.size, Intra: h.intra, Ticks: h.ticks, Period: h.tickPeriod(), CustomClock: h.customClock,
		Clock: picture.FrameRate{Frames: clockBase, Seconds: h.clock.divisor * h.clock.factor},
	}
}

// parseSegment parses a segment that should begin with a given GOB, and returns the GOB that it got to.
func (p *Parser) parseSegment(r *bitReader, gob int) (int, error) {
	s, err := p.parseHeader(r, gob)
	if err != nil {
		return gob, err
	}
	s.bytes, s.headerBits = r.bytes, r.position
	for quantizer, more := s.quantizer, true; more; more = gob < p.layout.GOBs && !endsSegment(r) {
		var first int
		first, s.end = p.layout.Blocks(gob)
		for block := first; block < s.end; block++ {
			if err := p.parseMacroblock(r, block, s.first, quantizer); err != nil {
				return gob, fmt.Errorf("macroblock %d, in GOB %d, %w", block, gob, err)
			}
			quantizer = p.macroblocks[block].quantizer
		}
		skipStuffing(r, s.intraPicture)
		gob++
	}
	p.segments = append(p.segments, s)
	return gob, checkPadding(*r, gob)
}

func (p *Parser) parseHeader(r *bitReader, gob int) (parsedSegment, error) {
	if gob == 0 {
		err := p.parsePictureHeader(r)
		return parsedSegment{segment: segment{0, p.header.quantizer, p.header.intra}, quantizerAt: p.header.quantizerAt}, err
	}
	frameID := interFrameID
	if p.header.intra {
		frameID = intraFrameID
	}
	switch h, ok := readGOBHeader(r); {
	case gob == p.layout.GOBs:
		return parsedSegment{}, errors.New("a GOB header follows the last GOB")
	case !ok || r.remaining() < 0:
		return parsedSegment{}, fmt.Errorf("the header of GOB %d is damaged", gob)
	case h.number != gob:
		return parsedSegment{}, fmt.Errorf("GOB %d is where GOB %d should be", h.number, gob)
	case h.frameID != frameID:
		return parsedSegment{}, fmt.Errorf("%w: a GFID other than %d in I pictures and %d in P pictures, so that a GOB does not tell its picture's type",
			ErrUnsupported, intraFrameID, interFrameID)
	default:
		first, _ := p.layout.Blocks(gob)
		return parsedSegment{segment: segment{first, h.quantizer, p.header.intra}, quantizerAt: r.position - quantizerBits}, nil
	}
}

func (p *Parser) parsePictureHeader(r *bitReader) (err error) {
	start := *r
	if p.header, err = readPictureHeader(r, pictureHeader{}); err != nil {
		// Given a format to inherit, does it read well?
		if _, other := readPictureHeader(&start, pictureHeader{size: standardSizes[0]}); other == nil {
			return fmt.Errorf("%w: a picture header that leaves its format to an earlier one (UFEP 0)", ErrUnsupported)
		}
		return err
	}
	if p.header.roundDown {
		return fmt.Errorf("%w: rounding type 1 (RTYPE), which a GOB cannot know without its picture header", ErrUnsupported)
	}
	if p.layout, err = NewLayout(p.header.size); err != nil {
		return err
	}
	count := p.layout.BlockCount()
	p.macroblocks = slices.Grow(p.macroblocks[:0], count)[:count]
	p.vectors = slices.Grow(p.vectors[:0], count)[:count]
	return nil
}

func (p *Parser) parseMacroblock(r *bitReader, block, first, quantizer int) error {
	m := &p.macroblocks[block]
	m.quantizer, m.inForce = quantizer, quantizer
	m.predicted = p.layout.predictVector(p.vectors, block, first)
	if !readMacroblock(r, &m.macroblock, m.predicted, p.header.intra) {
		return errors.New("is damaged")
	}
	if !p.layout.vectorRange(p.layout.position(block)).contains(m.vector) {
		return errors.New("has a vector that points outside the picture")
	}
	p.vectors[block] = m.vector
	return nil
}

// checkPadding allows only zeros and an end-of-sequence code between a segment and the next GOB.
func checkPadding(r bitReader, next int) error {
	if after := r; endsSegment(&r) && seekStartCode(&after) {
		if gobNumber(after) != endOfSequence {
			return fmt.Errorf("%w: the header of GOB %d does not start on a byte, so no packet can start with it", ErrUnsupported, next)
		}
		r = after
		r.skip(startCodeBits + gobNumberBits)
	}
	if !r.onlyZerosRemain() {
		return fmt.Errorf("stray bits follow GOB %d", next-1)
	}
	return nil
}
