package kernels

// Average makes each pixel of a square of side 8 or 16 the mean of itself and
// another's, rounded down.
func Average(dst, other Window, size int) {
	for y := range size {
		for x := 0; x < size; x += 8 {
			at := y*dst.Stride + x
			store(dst.Pixels, at, halfSum(load(dst.Pixels, at), load(other.Pixels, y*other.Stride+x)))
		}
	}
}

// Average makes b the mean of itself and another variable. The variance is the
// sum of theirs times share, which is a quarter if they are independent.
func (b *Block) Average(other *Block, share float32) {
	for i := range b.Mean {
		b.Mean[i] = (b.Mean[i] + other.Mean[i]) / 2
		b.Variance[i] = (b.Variance[i] + other.Variance[i]) * share
	}
}
