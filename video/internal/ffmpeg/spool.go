package ffmpeg

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/vidsim/vidsim/video/internal/files"
)

const (
	flvHeader = "FLV\x01\x01\x00\x00\x00\x09\x00\x00\x00\x00"
	// A tag has a header, a prefix for video and then the frame, and its length must fit 24 bits.
	tagHeaderBytes, videoPrefixBytes, maxTagBytes = 11, 5, 1<<24 - 1
	// stampStep stays below the gap between the two times that ffmpeg takes for damage.
	stampStep = 1 << 18
)

// Unless its decoder is named, ffmpeg takes each MPEG-4 frame for a new stream.
var flvCodecs = [...]struct {
	id      byte
	decoder string
}{H264: {7, "h264"}, MPEG4: {9, "mpeg4"}}

// A Spool keeps coded frames in a temporary file, each with a number that comes
// back with its picture.
//
// The file is FLV, the simplest container that states both a display and a
// decoding time. Damage puts pictures out of order, whereupon ffmpeg labels them
// by decoding time, unless that has been out of order more often. So the number
// is the display time, and the decoding time stands still.
type Spool struct {
	codec  Codec
	file   *files.Temporary
	writer *bufio.Writer
	length int64
}

// NewSpool returns an empty spool.
func NewSpool(codec Codec) (*Spool, error) {
	file, err := files.CreateTemporary()
	if err != nil {
		return nil, err
	}
	s := &Spool{codec: codec, file: file, writer: bufio.NewWriterSize(file, 32<<10)}
	return s, s.write([]byte(flvHeader))
}

// Add appends a frame, given as part of an elementary stream.
func (s *Spool) Add(number int, frame []byte) error {
	const videoTag, keyFrame, codedData = 9, 0x10, 1
	size := uint32(videoPrefixBytes + len(frame))
	if videoPrefixBytes+len(frame) > maxTagBytes {
		return fmt.Errorf("frame %d has %d bytes, and at most %d can be decoded", number, len(frame), maxTagBytes-videoPrefixBytes)
	}
	offset := uint32(number % stampStep)
	base := uint32(number) - offset
	var header [tagHeaderBytes + videoPrefixBytes]byte
	binary.BigEndian.PutUint32(header[0:], videoTag<<24|size)
	binary.BigEndian.PutUint32(header[4:], base<<8|base>>24)
	header[tagHeaderBytes] = keyFrame | flvCodecs[s.codec].id
	binary.BigEndian.PutUint32(header[tagHeaderBytes+1:], codedData<<24|offset)
	return s.write(header[:], frame, binary.BigEndian.AppendUint32(nil, tagHeaderBytes+size))
}

func (s *Spool) write(pieces ...[]byte) error {
	for _, piece := range pieces {
		if _, err := s.writer.Write(piece); err != nil {
			return files.ExplainTemporary(err)
		}
		s.length += int64(len(piece))
	}
	return nil
}

func (s *Spool) contents() (io.Reader, error) {
	return io.NewSectionReader(s.file, 0, s.length), files.ExplainTemporary(s.writer.Flush())
}

// Close removes the file.
func (s *Spool) Close() error { return s.file.Close() }
