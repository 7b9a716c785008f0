// Package rope estimates, pixel by pixel, what a receiver shows when packets
// may be lost: the recursive optimal per-pixel estimate of Zhang, Regunathan
// and Rose, as used in Zhai (2004), section 3.4.
//
// It follows the receiver's drift from the encoder's own reconstruction, rather
// than the pixels' moments. The recursion is the same, but the encoder's
// rounding and clipping stay exact and single precision is enough.
package rope

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

const (
	side = picture.Block
	area = side * side

	// neighbourCorrelation is assumed between the drifts of adjacent pixels,
	// whose mean a half-pixel vector takes. Whole-pixel vectors do not need it.
	neighbourCorrelation = 0.9
	pairVarianceShare    = (1 + neighbourCorrelation) / 2
)

// drift is the receiver's luma minus the encoder's, as a random variable.
type drift struct {
	mean, variance []float32
	stride         int
}

func newDrift(layout h263.Layout) drift {
	pixels := layout.Columns * layout.Rows * area
	return drift{mean: make([]float32, pixels), variance: make([]float32, pixels), stride: layout.Columns * side}
}

// A Block is the drift of one macroblock.
type Block struct {
	Mean, Variance [area]float32
}

// predict fetches the drift that a vector carries into a macroblock.
func (d *drift) predict(dst *Block, column, row int, v h263.Vector) {
	origin := (row*side+int(v.Y>>1))*d.stride + column*side + int(v.X>>1)
	right, down := int(v.X&1), int(v.Y&1)*d.stride
	share := float32(1)
	if right != 0 {
		share *= pairVarianceShare
	}
	if down != 0 {
		share *= pairVarianceShare
	}
	interpolate(&dst.Mean, d.mean[origin:], d.stride, right, down, 1)
	interpolate(&dst.Variance, d.variance[origin:], d.stride, right, down, share)
}

// interpolate averages each value with those at the offsets right and down, and scales it.
func interpolate(dst *[area]float32, src []float32, stride, right, down int, scale float32) {
	for y := range side {
		out, a := (*[side]float32)(dst[y*side:]), (*[side]float32)(src[y*stride:])
		switch {
		case right == 0 && down == 0:
			*out = *a
		case right == 0 || down == 0:
			b := (*[side]float32)(src[y*stride+right+down:])
			for x := range out {
				out[x] = (a[x] + b[x]) * (scale / 2)
			}
		default:
			b := (*[side]float32)(src[y*stride+right:])
			c := (*[side]float32)(src[y*stride+down:])
			e := (*[side]float32)(src[y*stride+right+down:])
			for x := range out {
				out[x] = (a[x] + b[x] + c[x] + e[x]) * (scale / 4)
			}
		}
	}
}

func (d *drift) store(b *Block, column, row int) {
	for y := range side {
		start := (row*side+y)*d.stride + column*side
		*(*[side]float32)(d.mean[start:]) = [side]float32(b.Mean[y*side:])
		*(*[side]float32)(d.variance[start:]) = [side]float32(b.Variance[y*side:])
	}
}

// Energy returns the sum of the squared means, and that of the variances.
func (b *Block) Energy() (bias, variance float64) {
	var m0, m1, v0, v1 float32
	for i := 0; i < area; i += 2 {
		m0, m1 = m0+b.Mean[i]*b.Mean[i], m1+b.Mean[i+1]*b.Mean[i+1]
		v0, v1 = v0+b.Variance[i], v1+b.Variance[i+1]
	}
	return float64(m0 + m1), float64(v0 + v1)
}

// squaredError returns the expected sum of squares of source minus what the
// receiver shows, where the encoder has shown (equation 3.3).
func (b *Block) squaredError(source, shown *[area]uint8) float64 {
	var even, odd float32
	for i := 0; i < area; i += 2 {
		e0 := float32(int32(source[i])-int32(shown[i])) - b.Mean[i]
		e1 := float32(int32(source[i+1])-int32(shown[i+1])) - b.Mean[i+1]
		even, odd = even+(e0*e0+b.Variance[i]), odd+(e1*e1+b.Variance[i+1])
	}
	return float64(even + odd)
}

// rebase makes a drift from one set of pixels a drift from another.
func (b *Block) rebase(from, to *[area]uint8) {
	for i := range b.Mean {
		b.Mean[i] += float32(int32(from[i]) - int32(to[i]))
	}
}

// clip keeps the mean within the range of pixels, as the decoder does.
func (b *Block) clip(base *[area]uint8) {
	for i, pixel := range base {
		if value := float32(pixel) + b.Mean[i]; value < 0 {
			b.Mean[i] = -float32(pixel)
		} else if value > 255 {
			b.Mean[i] = 255 - float32(pixel)
		}
	}
}

// mix makes b equal to other with the given probability.
func (b *Block) mix(other *Block, probability float32) {
	keep := 1 - probability
	for i := range b.Mean {
		gap := other.Mean[i] - b.Mean[i]
		b.Mean[i] += probability * gap
		b.Variance[i] = keep*b.Variance[i] + probability*(other.Variance[i]+keep*gap*gap)
	}
}

// flushTiny zeroes values that have decayed to nothing, before they become
// subnormal numbers, which are very slow.
func (b *Block) flushTiny() {
	const bias = 1.0 / 1024 // adding it rounds away anything below about 1e-10
	for i := range b.Mean {
		b.Mean[i] = (b.Mean[i] + bias) - bias
		b.Variance[i] = (b.Variance[i] + bias) - bias
	}
}
