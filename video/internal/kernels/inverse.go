package kernels

// The inverse transform is that of Loeffler, Ligtenberg and Moschytz, in 32-bit
// integers, and meets the accuracy of H.263's Annex A. Coefficients that no picture
// could have may overflow, which gives wrong pixels and nothing worse.
const (
	constantBits = 13 // fraction bits of the multipliers
	guardBits    = 4  // fraction bits kept between the passes
	rowShift     = constantBits - guardBits
	columnShift  = constantBits + guardBits + 3 // each pass has a gain of sqrt(8)
)

// AddInverse adds to an 8x8 square the inverse transform of whole coefficients
// in zigzag order, and clips the sums to 8 bits.
func AddInverse(dst Window, coefficients *[64]int16) {
	if hasAVX2 {
		addInverseAVX2(dst.corner(8, 8), dst.Stride, coefficients)
		return
	}
	addInverseTwin(dst, coefficients)
}

func addInverseTwin(dst Window, coefficients *[64]int16) {
	var (
		samples [64]int32
		rows    uint8
	)
	for position, c := range coefficients {
		if at := zigzag[position] & 63; c != 0 {
			samples[at], rows = int32(c), rows|1<<(at/8)
		}
	}
	inverseDCT(&samples, rows)
	addBlock(dst, &samples)
}

func addBlock(dst Window, samples *[64]int32) {
	for y := range 8 {
		pixels, row := (*[8]uint8)(dst.Pixels[y*dst.Stride:]), (*[8]int32)(samples[8*y:])
		for x, sample := range row {
			sum := int32(pixels[x]) + sample
			if uint32(sum) > 255 {
				sum = ^sum >> 31 // 0 if it was negative, else all ones
			}
			pixels[x] = uint8(sum)
		}
	}
}

// inverseDCT transforms a block in place. Bit y of rows is set if row y may hold
// anything but zeros. The shortcuts give just what the full transform would.
func inverseDCT(block *[64]int32, rows uint8) {
	var transposed [64]int32
	for y := range 8 {
		row := (*[8]int32)(block[8*y:])
		switch {
		case rows>>y&1 == 0:
		case row[1]|row[2]|row[3]|row[4]|row[5]|row[6]|row[7] == 0:
			for x := range 8 {
				transposed[8*x+y] = row[0] << guardBits
			}
		default:
			inverseLine(&transposed, y, row, rowShift)
		}
	}
	if rows > 1 {
		for x := range 8 {
			inverseLine(block, x, (*[8]int32)(transposed[8*x:]), columnShift)
		}
		return
	}
	top := (*[8]int32)(block[:])
	for x := range top {
		top[x] = (transposed[8*x]<<constantBits + 1<<(columnShift-1)) >> columnShift
	}
	for y := 1; y < 8; y++ {
		*(*[8]int32)(block[8*y:]) = *top
	}
}

// inverseLine transforms eight coefficients into one column of dst.
func inverseLine(dst *[64]int32, column int, c *[8]int32, shift uint) {
	// kN is sqrt(2) cos(N pi / 16), in constantBits.
	const k1, k2, k3, k5, k6, k7 = 11363, 10703, 9633, 6436, 4433, 2260
	column, shift = column&7, shift&31 // spares the checks on each use

	mean := c[0]<<constantBits + 1<<shift>>1
	outer, inner := mean+c[4]<<constantBits, mean-c[4]<<constantBits
	turn := (c[2] + c[6]) * k6
	wide, narrow := turn+c[2]*(k2-k6), turn-c[6]*(k2+k6)
	even0, even1, even2, even3 := outer+wide, inner+narrow, inner-narrow, outer-wide

	all := (c[1] + c[3] + c[5] + c[7]) * k3
	with17, with35 := (c[1]+c[7])*(k7-k3), (c[3]+c[5])*(-k1-k3)
	with15, with37 := all+(c[1]+c[5])*(k5-k3), all+(c[3]+c[7])*(-k3-k5)
	odd0 := with17 + with15 + c[1]*(k1+k3-k5-k7)
	odd1 := with35 + with37 + c[3]*(k1+k3+k5-k7)
	odd2 := with35 + with15 + c[5]*(k1+k3-k5+k7)
	odd3 := with17 + with37 + c[7]*(k3+k5-k1-k7)

	dst[column], dst[56+column] = (even0+odd0)>>shift, (even0-odd0)>>shift
	dst[8+column], dst[48+column] = (even1+odd1)>>shift, (even1-odd1)>>shift
	dst[16+column], dst[40+column] = (even2+odd2)>>shift, (even2-odd2)>>shift
	dst[24+column], dst[32+column] = (even3+odd3)>>shift, (even3-odd3)>>shift
}
