package picture

import (
	"fmt"
	"math"

	"github.com/vidsim/vidsim/video/internal/kernels"
)

const (
	peak    = 255 // the largest pixel value
	maxPSNR = 100 // dB; stands for a perfect match, so that means stay finite
)

// MSE returns the mean squared difference between the visible luma pixels of
// two pictures, which must have the same size.
func MSE(a, b *Picture) float64 {
	requireSameSize(a, b)
	total := int64(0)
	width, height := a.Y.Width/Block*Block, a.Y.Height/Block*Block // of the whole macroblocks
	for y := 0; y < height; y += Block {
		for x := 0; x < width; x += Block {
			total += int64(kernels.SquaredError(a.Y.window(x, y), b.Y.window(x, y)))
		}
	}
	for y := range a.Y.Height {
		if y == height {
			width = 0
		}
		total += squaredError(a.Y.Row(y)[width:], b.Y.Row(y)[width:])
	}
	return float64(total) / float64(a.Y.Width*a.Y.Height)
}

func (p *Plane) window(x, y int) kernels.Window {
	return kernels.Window{Pixels: p.Pixels[y*p.Stride+x:], Stride: p.Stride}
}

func squaredError(a, b []uint8) int64 {
	b = b[:len(a)]
	sum := int64(0)
	for x, pixel := range a {
		difference := int64(pixel) - int64(b[x])
		sum += difference * difference
	}
	return sum
}

// PSNR converts a mean squared error to a peak signal-to-noise ratio in
// decibels, capped at 100.
func PSNR(mse float64) float64 {
	if mse <= 0 {
		return maxPSNR
	}
	return min(maxPSNR, 10*math.Log10(peak*peak/mse))
}

// requireSameSize stops a caller's mistake from becoming a plausible score.
func requireSameSize(a, b *Picture) {
	if a.Size() != b.Size() {
		panic(fmt.Sprintf("picture: comparing %v with %v", a.Size(), b.Size()))
	}
}
