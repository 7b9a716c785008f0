package h263file

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/vidsim/vidsim/video/internal/files"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// A decoder spools what arrived of each frame, after its display number and length.
type decoder struct {
	layout  h263.Layout
	codec   *h263.Decoder
	spool   *files.Temporary
	writer  *bufio.Writer
	reader  *bufio.Reader // nil until the first picture is asked for
	waiting int           // frames in the spool
	display int           // the least that the next frame may have
	buffer  []byte
}

const recordHeader = 8 + 4

// NewDecoder returns a decoder of pictures of one size. It conceals each GOB
// that did not arrive whole. A frame of which no start code came gives no picture.
func NewDecoder(size picture.Size) (coded.Decoder, error) {
	layout, err := h263.NewLayout(size)
	if err != nil {
		return nil, err
	}
	spool, err := files.CreateTemporary()
	if err != nil {
		return nil, err
	}
	return &decoder{layout: layout, codec: h263.NewDecoder(layout), spool: spool, writer: bufio.NewWriter(spool)}, nil
}

func (d *decoder) Add(frame coded.Received) error {
	switch {
	case d.reader != nil:
		return errors.New("a frame was added after decoding began")
	case frame.Display < d.display:
		return fmt.Errorf("frame %d is out of order: H.263 frames are decoded as they are shown", frame.Display)
	case frame.Track != nil && frame.Track.Index().Size != d.layout.CodedSize():
		return fmt.Errorf("frame %d is %v, but the video is %v", frame.Display, frame.Track.Index().Size, d.layout.Size)
	}
	d.display = frame.Display + 1
	d.buffer = Rebuild(append(d.buffer[:0], make([]byte, recordHeader)...), frame.Payloads)
	if len(d.buffer) == recordHeader {
		return nil
	}
	binary.BigEndian.PutUint64(d.buffer, uint64(frame.Display))
	binary.BigEndian.PutUint32(d.buffer[8:], uint32(len(d.buffer)-recordHeader))
	if _, err := d.writer.Write(d.buffer); err != nil {
		return files.ExplainTemporary(err)
	}
	d.waiting++
	return nil
}

func (d *decoder) Next(ctx context.Context) (int, *picture.Picture, error) {
	if err := ctx.Err(); err != nil {
		return 0, nil, err
	}
	if d.reader == nil {
		if err := d.rewind(); err != nil {
			return 0, nil, files.ExplainTemporary(err)
		}
	}
	if d.waiting == 0 {
		return 0, nil, io.EOF
	}
	display, err := d.readRecord()
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF // or the caller would take it for the end of the video
	}
	if err != nil {
		return 0, nil, files.ExplainTemporary(err)
	}
	d.waiting--
	return display, d.codec.DecodeSegments(d.buffer), nil
}

func (d *decoder) rewind() error {
	if err := d.writer.Flush(); err != nil {
		return err
	}
	d.reader = bufio.NewReader(d.spool)
	_, err := d.spool.Seek(0, io.SeekStart)
	return err
}

// readRecord puts the next frame's bytes in the buffer.
func (d *decoder) readRecord() (display int, err error) {
	var header [recordHeader]byte
	if _, err := io.ReadFull(d.reader, header[:]); err != nil {
		return 0, err
	}
	length := int(binary.BigEndian.Uint32(header[8:]))
	d.buffer = slices.Grow(d.buffer[:0], length)[:length]
	_, err = io.ReadFull(d.reader, d.buffer)
	return int(binary.BigEndian.Uint64(header[:])), err
}

func (d *decoder) Close() error { return d.spool.Close() }
