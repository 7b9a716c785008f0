package kernels

// SAD returns the sum of absolute differences between a macroblock's luma and
// another 16x16 square, or limit if that is less.
func SAD(block *[area]uint8, other Window, limit int) int {
	if hasAVX2 {
		return min(sadAVX2(block, other.corner(side, side), other.Stride), limit)
	}
	return sadTwin(block, other, limit)
}

func sadTwin(block *[area]uint8, other Window, limit int) int {
	const evenBytes, eachLane = 0x00ff00ff00ff00ff, 0x0001000100010001
	total := 0
	for y := 0; y < 16 && total < limit; y += 4 {
		var lanes uint64 // four sums of 16 bits
		for i := y; i < y+4; i++ {
			ours, theirs := (*[16]uint8)(block[16*i:]), (*[16]uint8)(other.Pixels[i*other.Stride:])
			left := absoluteDifferences(load(ours[:], 0), load(theirs[:], 0))
			right := absoluteDifferences(load(ours[:], 8), load(theirs[:], 8))
			lanes += left&evenBytes + left>>8&evenBytes + right&evenBytes + right>>8&evenBytes
		}
		total += int(lanes * eachLane >> 48)
	}
	return min(total, limit)
}

// absoluteDifferences returns |a - b| in each byte. Where b is the larger, both
// are inverted first, so that no byte borrows from its neighbour.
func absoluteDifferences(a, b uint64) uint64 {
	invert := halfSum(^a, b) >> 7 & eachByte * 0xff
	return (a ^ invert) - (b ^ invert)
}

// SquaredError returns the sum of squared differences between two 16x16 squares.
func SquaredError(a, b Window) int {
	if hasAVX2 {
		return squaredErrorAVX2(a.corner(side, side), a.Stride, b.corner(side, side), b.Stride)
	}
	return squaredErrorTwin(a, b)
}

func squaredErrorTwin(a, b Window) (total int) {
	for y := range 16 {
		rowA, rowB := (*[16]uint8)(a.Pixels[y*a.Stride:]), (*[16]uint8)(b.Pixels[y*b.Stride:])
		for x := range rowA {
			difference := int(rowA[x]) - int(rowB[x])
			total += difference * difference
		}
	}
	return total
}
