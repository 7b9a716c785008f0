// Package yuv reads uncompressed planar video: y4m files and raw I420.
package yuv

import (
	"fmt"
	"io"
	"math"

	"github.com/vidsim/vidsim/video/picture"
)

// maxSide is the largest width or height that is read.
const maxSide = 8192

// CheckSize refuses a size that is empty or too large.
func CheckSize(size picture.Size) error {
	if min(size.Width, size.Height) < 1 || max(size.Width, size.Height) > maxSide {
		return fmt.Errorf("the size %v is out of range: width and height must be from 1 to %d", size, maxSide)
	}
	return nil
}

// The range of frame rates, in frames a second.
const minRate, maxRate = 0.01, 1000.0

// CheckRate refuses a frame rate that is no fraction of positive numbers, or is out of range.
func CheckRate(rate picture.FrameRate) error {
	if min(rate.Frames, rate.Seconds) < 1 || max(rate.Frames, rate.Seconds) > math.MaxInt32 ||
		rate.PerSecond() < minRate || rate.PerSecond() > maxRate {
		return fmt.Errorf("the frame rate %d:%d is out of range: it must be from %v to %v frames a second",
			rate.Frames, rate.Seconds, minRate, maxRate)
	}
	return nil
}

// A Format says how the samples of one frame are stored: a luma plane, then
// Cb, Cr and alpha planes if there are any, with no gaps.
type Format struct {
	Size picture.Size
	layout
	depth int // bits a sample; above 8, two bytes with the low one first
}

type layout struct {
	planes       int
	across, down int // luma samples to each chroma sample
}

// I420 returns the 8-bit 4:2:0 format of the given size.
func I420(size picture.Size) Format { return Format{Size: size, layout: layouts["420"], depth: 8} }

func (f Format) planeSize(plane int) picture.Size {
	if plane != 1 && plane != 2 {
		return f.Size
	}
	return picture.Size{Width: (f.Size.Width + f.across - 1) / f.across, Height: (f.Size.Height + f.down - 1) / f.down}
}

func (f Format) sampleBytes() int { return (f.depth + 7) / 8 }

// FrameBytes returns the length of one frame's samples.
func (f Format) FrameBytes() int64 {
	total := int64(0)
	for plane := range f.planes {
		size := f.planeSize(plane)
		total += int64(size.Width * size.Height * f.sampleBytes())
	}
	return total
}

// ReadI420 fills the visible part of a picture from the I420 frame at offset.
// It needs no buffer: each plane is read into the picture's own storage, and
// its rows then move apart, the last one first.
func ReadI420(file io.ReaderAt, offset int64, into *picture.Picture) error {
	for _, plane := range into.Planes() {
		packed := plane.Pixels[:plane.Width*plane.Height]
		if n, err := file.ReadAt(packed, offset); n < len(packed) {
			return err
		}
		offset += int64(len(packed))
		for y := plane.Height - 1; y > 0 && plane.Stride != plane.Width; y-- {
			copy(plane.Row(y), packed[y*plane.Width:])
		}
	}
	return nil
}

// AppendI420 appends the visible part of a picture as an I420 frame.
func AppendI420(frame []byte, p *picture.Picture) []byte {
	for _, plane := range p.Planes() {
		for y := range plane.Height {
			frame = append(frame, plane.Row(y)...)
		}
	}
	return frame
}
