package h263

import "math"

// forwardDCT transforms a block in place, by the factorization of Arai, Agui and
// Nakajima. That leaves each coefficient to be multiplied by its dctScales.
func forwardDCT(block *[64]float32) {
	var transposed [64]float32
	forwardPass(&transposed, block)
	forwardPass(block, &transposed)
}

// forwardPass transforms each row of src into a column of dst. The conversions
// round each product, so that results do not depend on fused multiply-adds.
func forwardPass(dst, src *[64]float32) {
	const (
		cos2 = 0.9238795325112867 // cos(2 pi / 16), and so on
		cos4 = math.Sqrt2 / 2
		cos6 = 0.3826834323650898
	)
	for i := range 8 {
		x := (*[8]float32)(src[8*i:])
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

// coefficientUnit is how many steps of a stored coefficient make one of the
// Recommendation's. The largest, 2040, then still fits in 16 bits.
const coefficientUnit = 8

// dctScales, in zigzag order, turns the output of forwardDCT into orthonormal
// coefficients, in steps of 1/coefficientUnit.
var dctScales = func() (scales [64]float32) {
	gain := func(frequency uint8) float64 {
		if frequency == 0 {
			return math.Sqrt(8)
		}
		return 4 * math.Cos(float64(frequency)*math.Pi/16)
	}
	for i, at := range zigzag {
		scales[i] = float32(coefficientUnit / (gain(at/8) * gain(at%8)))
	}
	return scales
}()

// scaledCoefficient returns the coefficient at a zigzag position of a block that
// forwardDCT has transformed, to the nearest 1/coefficientUnit.
func scaledCoefficient(block *[64]float32, position int) int32 {
	// Adding this leaves the nearest integer in a float's lowest bits.
	const rounder = 3 << 22
	scaled := float32(block[zigzag[position]&63] * dctScales[position])
	return int32(math.Float32bits(scaled+rounder) - math.Float32bits(rounder))
}
