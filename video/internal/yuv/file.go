package yuv

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/vidsim/vidsim/video/picture"
)

// maxLandmarks bounds the index of a y4m file, however long the file is.
const maxLandmarks = 4096

// A File is a series of frames that may be read in any order, by many
// goroutines at once.
type File struct {
	Header
	Count    int // whole frames
	Warnings []string

	data io.ReaderAt
	// Usually frames lie pitch bytes apart, from first on.
	first, pitch int64
	// When marker lines differ in length, landmarks holds where the marker of
	// every spacing'th frame starts, and other frames are found from there.
	landmarks []int64
	spacing   int
}

// Packed returns the file of count I420 frames with nothing between them.
func Packed(data io.ReaderAt, size picture.Size, count int) *File {
	format := I420(size)
	return &File{Header: Header{Format: format}, Count: count, data: data, pitch: format.FrameBytes()}
}

// openY4M reads the header and the marker lines of a y4m file, but no samples.
func openY4M(ctx context.Context, data io.ReaderAt, length int64) (*File, error) {
	header, err := ReadHeader(NewReader(io.NewSectionReader(data, 0, length)))
	if err != nil {
		return nil, err
	}
	f := &File{Header: header, data: data, spacing: 1}
	if err := f.index(ctx, length); err != nil {
		return nil, err
	}
	if f.Count == 0 {
		return nil, fmt.Errorf("it holds no whole frame: one of %v needs %d bytes, and %d follow the header",
			f.Format.Size, f.Format.FrameBytes()+int64(len(Marker)), length-int64(header.length))
	}
	if f.Interlaced {
		f.Warnings = append(f.Warnings, "it is interlaced; each pair of fields is treated as one picture")
	}
	return f, nil
}

func (f *File) index(ctx context.Context, length int64) error {
	var scratch markerScratch
	even, frameBytes := true, f.Format.FrameBytes()
	for at := int64(f.length); at < length; f.Count++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		samples, err := f.skipMarker(at, &scratch)
		if errors.Is(err, io.EOF) || err == nil && samples+frameBytes > length {
			f.Warnings = append(f.Warnings, fmt.Sprintf("the last frame is cut off after %d bytes and was left out", length-at))
			break
		}
		if err != nil {
			return fmt.Errorf("frame %d, byte %d: %w", f.Count, at, err)
		}
		next := samples + frameBytes
		if f.Count == 0 {
			f.first, f.pitch = samples, next-at
		}
		even = even && next-at == f.pitch
		f.addLandmark(at)
		at = next
	}
	if even {
		f.landmarks = nil
	}
	return nil
}

// addLandmark drops every other landmark whenever there are too many.
func (f *File) addLandmark(at int64) {
	if len(f.landmarks) == maxLandmarks {
		for i := range maxLandmarks / 2 {
			f.landmarks[i] = f.landmarks[2*i]
		}
		f.landmarks, f.spacing = f.landmarks[:maxLandmarks/2], 2*f.spacing
	}
	if f.Count%f.spacing == 0 {
		f.landmarks = append(f.landmarks, at)
	}
}

type markerScratch [64]byte

// skipMarker returns where the samples start after the marker line at start,
// or io.EOF if the file ends inside that line.
func (f *File) skipMarker(start int64, scratch *markerScratch) (int64, error) {
	for at := start; at < start+maxLine; at += int64(len(scratch)) {
		n, err := f.data.ReadAt(scratch[:], at)
		if at == start && !startsMarker(scratch[:n]) {
			return 0, errors.New("expected FRAME: the file is damaged, or its header gives the wrong size or colour format")
		}
		if end := bytes.IndexByte(scratch[:n], '\n'); end >= 0 {
			return at + int64(end) + 1, nil
		}
		if err != nil {
			return 0, err
		}
	}
	return 0, fmt.Errorf("the FRAME line is longer than %d bytes", maxLine)
}

func startsMarker(text []byte) bool {
	start := string(text[:min(len(text), len(Marker))])
	return start == Marker[:len(start)] || start == "FRAME "
}

// locate returns where the samples of a frame start.
func (f *File) locate(frame int, scratch *markerScratch) (int64, error) {
	if f.landmarks == nil {
		return f.first + int64(frame)*f.pitch, nil
	}
	at, err := f.skipMarker(f.landmarks[frame/f.spacing], scratch)
	for rest := frame % f.spacing; rest > 0 && err == nil; rest-- {
		at, err = f.skipMarker(at+f.Format.FrameBytes(), scratch)
	}
	return at, err
}
