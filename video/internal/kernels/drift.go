package kernels

import "math"

// A Block is the mean and variance of a random variable at each pixel of a macroblock.
type Block struct {
	Mean, Variance [area]float32
}

// A Field is the same for a plane, from some top-left corner on.
type Field struct {
	Mean, Variance []float32
	Stride         int
}

// At returns the field whose corner is x pixels to the right and y down.
func (f Field) At(x, y int) Field {
	return Field{f.Mean[y*f.Stride+x:], f.Variance[y*f.Stride+x:], f.Stride}
}

// Field returns the block as a field.
func (b *Block) Field() Field { return Field{b.Mean[:], b.Variance[:], side} }

// columns holds a sum for each column of a macroblock.
type columns [side]float32

// total adds the upper half of the sums to the lower, until one is left.
func (c *columns) total() float32 {
	for half := side / 2; half > 0; half /= 2 {
		for x := range half {
			c[x] += c[x+half]
		}
	}
	return c[0]
}

func floatRow(values []float32, stride, y int) *[side]float32 {
	return (*[side]float32)(values[y*stride:])
}

func (w Window) row(y int) *[side]uint8 { return (*[side]uint8)(w.Pixels[y*w.Stride:]) }

// Interpolate copies a 16x16 square. If right or down is 1, it instead takes
// the mean of each value and its neighbours that way, times scale.
func Interpolate(dst *[area]float32, src []float32, stride, right, down int, scale float32) {
	if !hasAVX2 {
		interpolateTwin(dst, src, stride, right, down, scale)
		return
	}
	switch from := corner(src, stride, side+right, side+down); right + down {
	case 0:
		interpolate1AVX2(dst, from, floatBytes*stride, 0, 1)
	case 1:
		interpolate2AVX2(dst, from, floatBytes*stride, floatBytes*(right+down*stride), scale/2)
	default:
		interpolate4AVX2(dst, from, floatBytes*stride, floatBytes*stride, scale/4)
	}
}

func interpolateTwin(dst *[area]float32, src []float32, stride, right, down int, scale float32) {
	for y := range side {
		out, a, d := floatRow(dst[:], side, y), floatRow(src, stride, y), floatRow(src[right:], stride, y+down)
		switch right + down {
		case 0:
			*out = *a
		case 1:
			for x := range out {
				out[x] = (a[x] + d[x]) * (scale / 2)
			}
		default:
			b, c := floatRow(src[1:], stride, y), floatRow(src, stride, y+1)
			for x := range out {
				out[x] = ((a[x] + b[x]) + (c[x] + d[x])) * (scale / 4)
			}
		}
	}
}

// Rebase makes a difference from one set of pixels a difference from another.
func (b *Block) Rebase(from, to Window) {
	if hasAVX2 {
		rebaseAVX2(&b.Mean, from.corner(side, side), from.Stride, to.corner(side, side), to.Stride)
		return
	}
	b.rebaseTwin(from, to)
}

func (b *Block) rebaseTwin(from, to Window) {
	for y := range side {
		mean, p, q := floatRow(b.Mean[:], side, y), from.row(y), to.row(y)
		for x := range mean {
			mean[x] += float32(int32(p[x]) - int32(q[x]))
		}
	}
}

// Clip keeps base plus the mean within the range of pixels.
func (b *Block) Clip(base Window) {
	if hasAVX2 {
		clipAVX2(&b.Mean, base.corner(side, side), base.Stride)
		return
	}
	b.clipTwin(base)
}

func (b *Block) clipTwin(base Window) {
	for y := range side {
		mean := floatRow(b.Mean[:], side, y)
		for x, pixel := range base.row(y) {
			if low, high := float32(-int32(pixel)), float32(255-pixel); mean[x] < low {
				mean[x] = low
			} else if mean[x] > high {
				mean[x] = high
			}
		}
	}
}

// Mix makes b equal to other with the given probability. It leaves in other's
// Mean the gap that there was between the means.
func (b *Block) Mix(other *Block, probability float32) {
	if hasAVX2 {
		mixAVX2(&b.Mean, &other.Mean, probability)
		return
	}
	b.mixTwin(other, probability)
}

func (b *Block) mixTwin(other *Block, probability float32) {
	keep := 1 - probability
	for i := range b.Mean {
		gap := other.Mean[i] - b.Mean[i]
		other.Mean[i] = gap
		b.Mean[i] += float32(probability * gap)
		spread := float32(keep*gap*gap) + other.Variance[i]
		b.Variance[i] = float32(keep*b.Variance[i]) + float32(probability*spread)
	}
}

// Settle stores a 16x16 square, and returns the sum of its magnitudes. It zeroes
// values that have decayed to nothing, before they become subnormal numbers,
// which are very slow.
func Settle(dst []float32, stride int, src *[area]float32) float32 {
	if hasAVX2 {
		return settleAVX2(corner(dst, stride, side, side), floatBytes*stride, src)
	}
	return settleTwin(dst, stride, src)
}

func settleTwin(dst []float32, stride int, src *[area]float32) float32 {
	const bias = 1.0 / 1024 // adding it rounds away anything below about 1e-10
	var sums columns
	for y := range side {
		out := floatRow(dst, stride, y)
		for x, value := range floatRow(src[:], side, y) {
			out[x] = (value + bias) - bias
			sums[x] += math.Float32frombits(math.Float32bits(out[x]) &^ (1 << 31))
		}
	}
	return sums.total()
}

// Energy returns the sum of the squared means, and that of the variances.
func (b *Block) Energy() (bias, variance float64) {
	var m, v float32
	if hasAVX2 {
		m, v = energyAVX2(&b.Mean)
	} else {
		m, v = b.energyTwin()
	}
	return float64(m), float64(v)
}

func (b *Block) energyTwin() (bias, variance float32) {
	var squares, variances columns
	for i, mean := range &b.Mean {
		squares[i%side] += float32(mean * mean)
		variances[i%side] += b.Variance[i]
	}
	return squares.total(), variances.total()
}

// ExpectedError returns the expected sum, over a 16x16 square, of the squares
// of source - (shown + field).
func (f Field) ExpectedError(source, shown Window) float32 {
	if hasAVX2 {
		return expectedErrorAVX2(corner(f.Mean, f.Stride, side, side), corner(f.Variance, f.Stride, side, side), floatBytes*f.Stride,
			source.corner(side, side), source.Stride, shown.corner(side, side), shown.Stride)
	}
	return f.PartialError(source, shown, side, side)
}

// PartialError is ExpectedError for a rectangle no larger, and its twin.
func (f Field) PartialError(source, shown Window, width, height int) float32 {
	var sums columns
	for y := range height {
		mean, variance, p, q := floatRow(f.Mean, f.Stride, y), floatRow(f.Variance, f.Stride, y), source.row(y), shown.row(y)
		for x := range sums[:width] {
			e := float32(int32(p[x])-int32(q[x])) - mean[x]
			sums[x] += float32(e*e) + variance[x]
		}
	}
	return sums.total()
}

// Roughness holds sums of squares over a macroblock: of its values, and of their
// first and second differences in each direction.
type Roughness struct {
	Energy       float32
	Across, Down [2]float32
}

// Roughness measures the block's means.
func (b *Block) Roughness() (r Roughness) {
	if hasAVX2 {
		r.Energy, r.Across[0], r.Across[1], r.Down[0], r.Down[1] = roughnessAVX2(&b.Mean)
		return r
	}
	return b.roughnessTwin()
}

func (b *Block) roughnessTwin() (r Roughness) {
	r.Energy, _ = b.energyTwin()
	r.Across, r.Down = b.differences(1, 0), b.differences(0, 1)
	return r
}

func (b *Block) differences(right, down int) [2]float32 {
	var first, second columns
	offset := right + down*side
	for y := range side - down {
		for x := range side - right {
			at := y*side + x
			step := b.Mean[at] - b.Mean[at+offset]
			first[x] += float32(step * step)
			if x+2*right < side && y+2*down < side {
				bend := step - (b.Mean[at+offset] - b.Mean[at+2*offset])
				second[x] += float32(bend * bend)
			}
		}
	}
	return [2]float32{first.total(), second.total()}
}
