package kernels

import "math"

// A Spectrum is the orthonormal transform of 8x8 samples within ±255, in zigzag
// order and steps of 1/CoefficientUnit.
type Spectrum = [64]int16

// TransformResidual transforms the difference between two 8x8 squares.
func TransformResidual(dst *Spectrum, source, prediction Window) {
	if hasAVX2 {
		transformResidualAVX2(dst, source.corner(8, 8), source.Stride, prediction.corner(8, 8), prediction.Stride)
		return
	}
	transformResidualTwin(dst, source, prediction)
}

func transformResidualTwin(dst *Spectrum, source, prediction Window) {
	var samples [64]float32
	for y := range 8 {
		row, pixels := (*[8]float32)(samples[8*y:]), (*[8]uint8)(source.Pixels[y*source.Stride:])
		predicted := (*[8]uint8)(prediction.Pixels[y*prediction.Stride:])
		for x := range row {
			row[x] = float32(int32(pixels[x]) - int32(predicted[x]))
		}
	}
	transformFloatsTwin(dst, samples[:], 8)
}

// TransformFloats transforms the 8x8 square at the start of samples.
func TransformFloats(dst *Spectrum, samples []float32, stride int) {
	if hasAVX2 {
		transformFloatsAVX2(dst, corner(samples, stride, 8, 8), floatBytes*stride)
		return
	}
	transformFloatsTwin(dst, samples, stride)
}

// transformFloatsTwin uses the factorization of Arai, Agui and Nakajima, which
// leaves each coefficient to be multiplied by its dctScales.
func transformFloatsTwin(dst *Spectrum, samples []float32, stride int) {
	var transposed, block [64]float32
	forwardPass(&transposed, samples, stride)
	forwardPass(&block, transposed[:], 8)
	for position := range dst {
		// Adding this leaves the nearest integer in a float's lowest bits.
		const rounder = 3 << 22
		scaled := float32(block[zigzag[position]&63] * dctScales[position])
		dst[position] = int16(math.Float32bits(scaled+rounder) - math.Float32bits(rounder))
	}
}

// forwardPass transforms each row of src into a column of dst.
func forwardPass(dst *[64]float32, src []float32, stride int) {
	const (
		cos2 = 0.9238795325112867 // cos(2 pi / 16), and so on
		cos4 = math.Sqrt2 / 2
		cos6 = 0.3826834323650898
	)
	for i := range 8 {
		x := (*[8]float32)(src[stride*i:])
		s0, s1, s2, s3 := x[0]+x[7], x[1]+x[6], x[2]+x[5], x[3]+x[4]
		d0, d1, d2, d3 := x[0]-x[7], x[1]-x[6], x[2]-x[5], x[3]-x[4]

		outer, inner, slope := s0+s3, s1+s2, s0-s3
		bend := float32((s1 - s2 + slope) * cos4)
		dst[i], dst[32+i] = outer+inner, outer-inner
		dst[16+i], dst[48+i] = slope+bend, slope-bend

		near, far, middle := d0+d1, d2+d3, float32((d1+d2)*cos4)
		shared := float32((far - near) * cos6)
		low, high := float32(near*(cos2+cos6))+shared, float32(far*(cos2-cos6))+shared
		plus, minus := d0+middle, d0-middle
		dst[8+i], dst[56+i] = plus+low, plus-low
		dst[40+i], dst[24+i] = minus+high, minus-high
	}
}

// CoefficientUnit is how many steps of a stored coefficient make one of
// H.263's. The largest, 2040, then still fits in 16 bits.
const CoefficientUnit = 8

// dctScales, in zigzag order, turns the output of the two passes into orthonormal
// coefficients, in steps of 1/CoefficientUnit.
var dctScales = func() (scales [64]float32) {
	gain := func(frequency uint8) float64 {
		if frequency == 0 {
			return math.Sqrt(8)
		}
		return 4 * math.Cos(float64(frequency)*math.Pi/16)
	}
	for i, at := range zigzag {
		scales[i] = float32(CoefficientUnit / (gain(at/8) * gain(at%8)))
	}
	return scales
}()

// zigzag maps the order of transmission to raster order (H.263, 5.4.2).
var zigzag = [64]uint8{
	0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5,
	12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13, 6, 7, 14, 21, 28,
	35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51,
	58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
}
