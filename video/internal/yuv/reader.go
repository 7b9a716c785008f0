package yuv

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"sync"

	"github.com/vidsim/vidsim/video/internal/scale"
	"github.com/vidsim/vidsim/video/picture"
)

// A Reader gives the frames of a File as 8-bit 4:2:0 pictures of one size. It
// is safe for concurrent use.
type Reader struct {
	file    *File
	size    picture.Size
	workers sync.Pool
}

// Reader returns a Reader of pictures of the given size.
func (f *File) Reader(size picture.Size) *Reader {
	return &Reader{file: f, size: size, workers: sync.Pool{New: func() any { return new(worker) }}}
}

// Converts reports whether frames are computed rather than only copied.
func (r *Reader) Converts() bool { return r.file.Format != I420(r.size) }

// Read fills the visible part of a picture with a frame.
func (r *Reader) Read(frame int, into *picture.Picture) error {
	w := r.workers.Get().(*worker)
	defer r.workers.Put(w)
	at, err := r.file.locate(frame, &w.marker)
	switch {
	case err != nil:
	case r.Converts():
		err = w.convert(r.file, at, into)
	default:
		err = ReadI420(r.file.data, at, into)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the file has become shorter since it was opened")
	}
	return err
}

// A worker holds the scratch memory for reading one frame.
type worker struct {
	marker  markerScratch
	depth   int
	section io.SectionReader
	input   *bufio.Reader
	scalers []*scale.Scaler // one for each stored plane but alpha
}

func (w *worker) convert(f *File, at int64, into *picture.Picture) error {
	if w.input == nil {
		w.depth, w.input = f.Format.depth, bufio.NewReaderSize(nil, 8*maxSide)
		for plane := range min(f.Format.planes, 3) {
			w.scalers = append(w.scalers, scale.New(f.Format.planeSize(plane), I420(into.Size()).planeSize(plane)))
		}
	}
	w.section = *io.NewSectionReader(f.data, at, f.Format.FrameBytes())
	w.input.Reset(&w.section)
	for i, plane := range into.Planes() {
		if i >= len(w.scalers) {
			fillNeutral(plane)
		} else if err := w.scalers[i].Scale(w, plane); err != nil {
			return err
		}
	}
	return nil
}

func fillNeutral(chroma *picture.Plane) {
	for i := range chroma.Pixels {
		chroma.Pixels[i] = 128
	}
}

// NextRow reads a row of samples. Deeper samples are divided by a power of
// two, which keeps the levels of black, white and neutral chroma.
func (w *worker) NextRow(into []float32) error {
	row, err := w.input.Peek(len(into) * ((w.depth + 7) / 8))
	if err != nil {
		return err
	}
	if w.depth == 8 {
		for x, sample := range row {
			into[x] = float32(sample)
		}
	} else {
		unit := 1 / float32(int(1)<<(w.depth-8))
		for x := range into {
			into[x] = unit * float32(binary.LittleEndian.Uint16(row[2*x:]))
		}
	}
	_, err = w.input.Discard(len(row))
	return err
}
