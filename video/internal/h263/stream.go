package h263

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/vidsim/vidsim/video/picture"
)

// maxPictureBytes is above the size of the largest picture with every
// coefficient escaped.
const maxPictureBytes = 16 << 20

var errNoPictures = errors.New("not an H.263 stream: no picture start code")

// A StreamDecoder decodes a raw H.263 stream from any encoder that uses no
// optional modes. After damage it resumes at the next start code.
type StreamDecoder struct {
	scanner   *bufio.Scanner
	pictures  int // found so far
	header    pictureHeader
	decoder   *Decoder
	concealed int
	ended     bool
}

// NewStreamDecoder returns a decoder that reads one picture at a time from r.
func NewStreamDecoder(r io.Reader) *StreamDecoder {
	return &StreamDecoder{scanner: NewScanner(r)}
}

// NewScanner returns a scanner whose tokens are the pictures of a raw stream.
// It drops whatever precedes the first.
func NewScanner(r io.Reader) *bufio.Scanner {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(nil, maxPictureBytes)
	scanner.Split(splitPictures)
	return scanner
}

// Next returns the next picture, which is valid until the next call and must not
// be changed, or io.EOF after the last. A picture whose header is damaged or asks
// for an optional mode (ErrUnsupported) gives an error, after which the caller
// may go on to the next. Damage after the header is concealed.
func (s *StreamDecoder) Next() (*picture.Picture, error) {
	if s.ended || !s.scanner.Scan() {
		return nil, s.end()
	}
	s.pictures++
	r := bitReader{bytes: s.scanner.Bytes()}
	if err := s.readHeader(&r); err != nil {
		return nil, fmt.Errorf("picture %d: %w", s.pictures, err)
	}
	s.decoder.begin()
	s.decoder.frames.roundDown = s.header.roundDown
	s.decodeGOBs(&r)
	s.concealed += s.decoder.conceal()
	return s.decoder.frames.current, nil
}

// Concealed returns how many GOBs have been missing or illegal so far.
func (s *StreamDecoder) Concealed() int { return s.concealed }

// end says once why the stream ended badly, if it did, and then io.EOF.
func (s *StreamDecoder) end() error {
	reported := s.ended
	s.ended = true
	switch err := s.scanner.Err(); {
	case reported:
		return io.EOF
	case errors.Is(err, bufio.ErrTooLong):
		return fmt.Errorf("picture %d: longer than %d bytes", s.pictures+1, maxPictureBytes)
	case err != nil:
		return fmt.Errorf("after %d pictures: %w", s.pictures, err)
	case s.pictures == 0:
		return errNoPictures
	default:
		return io.EOF
	}
}

// readHeader reads a picture header, and starts afresh if the size has changed.
func (s *StreamDecoder) readHeader(r *bitReader) error {
	header, err := readPictureHeader(r, s.header)
	if err != nil {
		return err
	}
	if header.size != s.header.size {
		if s.decoder != nil && !header.intra {
			return fmt.Errorf("%w: a P picture of %v follows one of %v", errDamagedHeader, header.size, s.header.size)
		}
		layout, err := NewLayout(header.size)
		if err != nil {
			return err
		}
		s.decoder = NewDecoder(layout)
	}
	s.header = header
	return nil
}

// decodeGOBs decodes each segment of a picture. Damage may have made the parser
// run over a start code, so the search for the next begins at the last header,
// and a GOB with a header replaces whatever was taken for it before.
func (s *StreamDecoder) decodeGOBs(r *bitReader) {
	d := s.decoder
	d.decodeSegment(*r, 0, segment{0, s.header.quantizer, s.header.intra})
	for seekStartCode(r) {
		after := *r
		r.skip(startCodeBits)
		if h, ok := readGOBHeader(&after); ok && h.number < d.layout.GOBs {
			first, _ := d.layout.Blocks(h.number)
			d.decodeSegment(after, h.number, segment{first, h.quantizer, s.header.intra})
		}
	}
}

// splitPictures is a bufio.SplitFunc that cuts before each picture start code,
// and drops whatever precedes the first.
func splitPictures(data []byte, atEOF bool) (advance int, token []byte, err error) {
	const codeBytes = 3
	start := indexPicture(data)
	if start < 0 {
		return max(0, len(data)-(codeBytes-1)), nil, nil
	}
	if length := indexPicture(data[start+codeBytes:]); length >= 0 {
		end := start + codeBytes + length
		return end, data[start:end], nil
	}
	if atEOF {
		return len(data), data[start:], nil
	}
	return start, nil, nil
}

// indexPicture finds a picture start code, which is always byte-aligned (5.1.1).
func indexPicture(data []byte) int {
	for i := 2; i < len(data); i++ {
		if data[i]&0xfc == 0x80 && data[i-1] == 0 && data[i-2] == 0 {
			return i - 2
		}
	}
	return -1
}
