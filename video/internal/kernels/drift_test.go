package kernels

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func sameBits(a, b []float32) bool {
	return slices.EqualFunc(a, b, func(x, y float32) bool { return math.Float32bits(x) == math.Float32bits(y) })
}

func (b *Block) identical(other *Block) bool {
	return sameBits(b.Mean[:], other.Mean[:]) && sameBits(b.Variance[:], other.Variance[:])
}

func TestBlockOperationsMatchTheirTwins(t *testing.T) {
	check(t, func(t *rapid.T, random *rand.Rand) {
		from, to, probability := randomWindow(random, side, side), randomWindow(random, side, side), random.Float32()
		got, gotOther := randomBlock(random), randomBlock(random)
		want, wantOther := got, gotOther
		compare := func(operation string) {
			if !got.identical(&want) || !gotOther.identical(&wantOther) {
				t.Fatalf("%s differs", operation)
			}
		}
		got.Clip(to)
		want.clipTwin(to)
		compare("Clip")
		got.Mix(&gotOther, probability)
		want.mixTwin(&wantOther, probability)
		compare("Mix")
		got.Rebase(from, to)
		want.rebaseTwin(from, to)
		compare("Rebase")
		if Settle(got.Variance[:], side, &gotOther.Mean) != settleTwin(want.Variance[:], side, &wantOther.Mean) {
			t.Fatal("Settle's sum differs")
		}
		compare("Settle")
	})
}

func TestInterpolateIsTheMeanOfTheNeighbours(t *testing.T) {
	check(t, func(t *rapid.T, random *rand.Rand) {
		right, down, stride, scale := random.IntN(2), random.IntN(2), side+1+random.IntN(9), random.Float32()
		src := make([]float32, (side-1+down)*stride+side+right)
		for i := range src {
			src[i] = random.Float32()
		}
		var got, twin [area]float32
		Interpolate(&got, src, stride, right, down, scale)
		interpolateTwin(&twin, src, stride, right, down, scale)
		if right+down == 0 {
			scale = 1
		}
		for i := range got {
			at := i/side*stride + i%side
			want := float64(src[at]+src[at+right]+src[at+down*stride]+src[at+down*stride+right]) / 4 * float64(scale)
			if got[i] != twin[i] || !near(got[i], want) {
				t.Fatalf("right %d, down %d: got %v, and %v by the twin; want %v", right, down, got[i], twin[i], want)
			}
		}
	})
}

func TestBlockSumsMatchPlainOnes(t *testing.T) {
	check(t, func(t *rapid.T, random *rand.Rand) {
		b, source, shown := randomBlock(random), randomWindow(random, side, side), randomWindow(random, side, side)
		var bias, variance, squaredError float64
		for i, mean := range b.Mean {
			e := float64(source.pixel(i%side, i/side)-shown.pixel(i%side, i/side)) - float64(mean)
			bias, variance, squaredError = bias+float64(mean)*float64(mean), variance+float64(b.Variance[i]), squaredError+e*e
		}
		gotBias, gotVariance := b.Energy()
		if m, v := b.energyTwin(); float64(m) != gotBias || float64(v) != gotVariance || !near(m, bias) || !near(v, variance) {
			t.Fatalf("got %v and %v, by the twin %v and %v; want %v and %v", gotBias, gotVariance, m, v, bias, variance)
		}
		got, twin := b.Field().ExpectedError(source, shown), b.Field().PartialError(source, shown, side, side)
		if got != twin || !near(got, squaredError+variance) {
			t.Fatalf("the error is %v, and %v by the twin; want %v", got, twin, squaredError+variance)
		}
	})
}

func TestRoughness(t *testing.T) {
	var b Block
	for i := range b.Mean {
		x, y := float32(i%side), float32(i/side)
		b.Mean[i], b.Variance[i] = 3*x+y*y, 1e9
	}
	// The steps down are the first 15 odd numbers, whose squares sum to 4495.
	if got := b.Roughness(); got.Across != [2]float32{16 * 15 * 9, 0} || got.Down != [2]float32{16 * 4495, 16 * 14 * 4} {
		t.Errorf("got %+v", got)
	}
	check(t, func(t *rapid.T, random *rand.Rand) {
		b := randomBlock(random)
		if got, want := b.Roughness(), b.roughnessTwin(); got != want {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

func TestSettleZeroesOnlyWhatIsTiny(t *testing.T) {
	var out [area]float32
	if sum := Settle(out[:], side, &[area]float32{1e-20, -1e-12, 255: -0.5}); sum != 0.5 || out != [area]float32{255: -0.5} {
		t.Errorf("stored %v, whose magnitudes it sums to %v", out, sum)
	}
}
