package h263

// sad returns the sum of absolute differences between a macroblock's luma and
// another 16x16 square. Once the sum reaches limit it may stop short.
func sad(block *[256]uint8, other window, limit int) int {
	const evenBytes, eachLane = 0x00ff00ff00ff00ff, 0x0001000100010001
	total := 0
	for y := 0; y < 16 && total < limit; y += 4 {
		var lanes uint64 // four sums of 16 bits
		for i := y; i < y+4; i++ {
			ours, theirs := (*[16]uint8)(block[16*i:]), (*[16]uint8)(other.pixels[i*other.stride:])
			left := absoluteDifferences(load(ours[:], 0), load(theirs[:], 0))
			right := absoluteDifferences(load(ours[:], 8), load(theirs[:], 8))
			lanes += left&evenBytes + left>>8&evenBytes + right&evenBytes + right>>8&evenBytes
		}
		total += int(lanes * eachLane >> 48)
	}
	return total
}

// absoluteDifferences returns |a - b| in each byte. Where b is the larger, both
// are inverted first, so that no byte borrows from its neighbour.
func absoluteDifferences(a, b uint64) uint64 {
	invert := halfSum(^a, b) >> 7 & eachByte * 0xff
	return (a ^ invert) - (b ^ invert)
}
