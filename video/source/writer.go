package source

import (
	"fmt"
	"io"

	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
)

// A Writer writes pictures as an 8-bit 4:2:0 y4m stream. It holds nothing
// back, so there is nothing to flush.
type Writer struct {
	output  io.Writer
	size    picture.Size
	pending []byte // the header until the first frame, then only scratch
}

// NewWriter returns a Writer. The header goes out with the first picture.
func NewWriter(w io.Writer, size picture.Size, rate picture.FrameRate) *Writer {
	header := fmt.Appendf(nil, "%s W%d H%d F%d:%d Ip C420jpeg\n", yuv.Signature, size.Width, size.Height, rate.Frames, rate.Seconds)
	return &Writer{output: w, size: size, pending: header}
}

// Write adds the visible pixels of a picture as the next frame.
func (w *Writer) Write(p *picture.Picture) error {
	if p.Size() != w.size {
		return fmt.Errorf("cannot write a %v picture to a %v y4m stream", p.Size(), w.size)
	}
	data := yuv.AppendI420(append(w.pending, yuv.Marker...), p)
	w.pending = data[:0]
	_, err := w.output.Write(data)
	return err
}
