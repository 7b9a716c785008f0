package record

import (
	"bytes"
	"image"
	"image/jpeg"
	"math"
)

const (
	// jpegQuality keeps JPEG's own error below that of the codec at usual rates.
	jpegQuality = 88
	// jpegBlock keeps each picture on JPEG's grid, which is also the codec's.
	jpegBlock = 16
)

// Video leaves room above white and below black (BT.601), and JPEG leaves none.
var (
	lumaLevels   = levels(16, 0, 255.0/219)
	chromaLevels = levels(128, 128, 255.0/224)
)

func levels(from, to, gain float64) *[256]uint8 {
	var table [256]uint8
	for i := range table {
		table[i] = uint8(min(max(math.Round(to+(float64(i)-from)*gain), 0), 255))
	}
	return &table
}

// A reel stacks pictures into strips, which saves a JPEG header for each.
type reel struct {
	size   image.Point
	shrink int
	shared *Sources
	strips [][]byte
	open   *image.YCbCr
	filled int
}

func (r *reel) pitch() int { return ceilDiv(r.size.Y, jpegBlock) * jpegBlock }

func (r *reel) add(p *image.YCbCr) error {
	pitch := r.pitch()
	if r.open == nil {
		r.open = image.NewYCbCr(image.Rect(0, 0, r.size.X, perStrip*pitch), image.YCbCrSubsampleRatio420)
	}
	to, size := r.open, p.Rect.Size()
	luma, chroma := pitch*to.YStride, pitch/2*to.CStride
	plane{p.Y, p.YStride, size}.reduce(to.Y[r.filled*luma:][:luma], to.YStride, r.shrink, lumaLevels)
	size = size.Add(image.Pt(1, 1)).Div(2)
	plane{p.Cb, p.CStride, size}.reduce(to.Cb[r.filled*chroma:][:chroma], to.CStride, r.shrink, chromaLevels)
	plane{p.Cr, p.CStride, size}.reduce(to.Cr[r.filled*chroma:][:chroma], to.CStride, r.shrink, chromaLevels)
	if r.filled++; r.filled == perStrip {
		return r.flush()
	}
	return nil
}

func (r *reel) flush() error {
	if r.filled == 0 {
		return nil
	}
	strip, err := r.shared.compress(r.open.SubImage(image.Rect(0, 0, r.size.X, r.filled*r.pitch())).(*image.YCbCr))
	r.strips, r.filled = append(r.strips, strip), 0
	return err
}

func compress(strip *image.YCbCr) ([]byte, error) {
	var data bytes.Buffer
	err := jpeg.Encode(&data, strip, &jpeg.Options{Quality: jpegQuality})
	return data.Bytes(), err
}

type plane struct {
	pixels []uint8
	stride int
	size   image.Point
}

// reduce fills the target with means of squares of pixels, repeating the plane's edges where it is short.
func (p plane) reduce(target []uint8, width, shrink int, levels *[256]uint8) {
	for y := range len(target) / width {
		row := target[y*width:][:width]
		if shrink == 1 {
			for x, pixel := range p.pixels[min(y, p.size.Y-1)*p.stride:][:width] {
				row[x] = levels[pixel]
			}
			continue
		}
		for x := range row {
			row[x] = levels[p.mean(x*shrink, y*shrink, shrink)]
		}
	}
}

func (p plane) mean(left, top, side int) uint8 {
	sum := 0
	for y := top; y < top+side; y++ {
		row := p.pixels[min(y, p.size.Y-1)*p.stride:]
		for x := left; x < left+side; x++ {
			sum += int(row[min(x, p.size.X-1)])
		}
	}
	return uint8((sum + side*side/2) / (side * side))
}
