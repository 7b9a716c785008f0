package kernels

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

// randomSyntax has codes of any length, so that every choice is sometimes the best.
func randomSyntax(random *rand.Rand) Syntax {
	seed := random.Uint64()
	s := Syntax{First: random.IntN(2), Events: NewEventBits(func(last, run, magnitude int) uint8 {
		return uint8(3 + (seed+uint64(min(magnitude, 14)<<7|run<<1|last))*0x9e3779b97f4a7c15>>40%20)
	})}
	for i := range s.LumaBits {
		s.LumaBits[i], s.ChromaBits[i%4] = random.Int32N(60), random.Int32N(9)
	}
	return s
}

func randomSpectrum(random *rand.Rand) (s Spectrum) {
	var samples [64]float32
	if fill(random, samples[:]); random.IntN(8) == 0 { // all the energy there can be, in one coefficient
		sign := float32(2*random.IntN(2) - 1)
		for i := range samples {
			samples[i] = 255 * sign
		}
	}
	TransformFloats(&s, samples[:], 8)
	return s
}

// recount works out a macroblock's bits and error from the levels that would be sent.
func recount(q Quantizer, syntax *Syntax, spectra *[allBlocks]Spectrum, drift *[lumaBlocks]Spectrum, pattern int32) (length int32, squaredError int64) {
	length = syntax.LumaBits[pattern>>2] + syntax.ChromaBits[pattern&3]
	for i := range spectra {
		var levels [64]int16
		var present uint64
		if pattern>>(allBlocks-1-i)&1 == 1 {
			present = q.Levels(&levels, &spectra[i], syntax)
		}
		run := -syntax.First
		for position, level := range levels {
			var decoded int32
			if magnitude := abs(int32(level)); magnitude != 0 {
				last := 0
				if present>>position == 1 {
					last = 1
				}
				length += int32(syntax.Events.lengths[run][min(magnitude, 15)][last])
				decoded, run = CoefficientUnit*(q.Scale*(2*magnitude+1)-(q.Scale+1)%2)*int32(level)/magnitude, -1
			}
			if run++; i < lumaBlocks {
				e := int64(spectra[i][position]) - int64(drift[i][position]) - int64(decoded)
				squaredError += e * e
			}
		}
	}
	return length, squaredError
}

func TestPricesAreThoseOfTheLevels(t *testing.T) {
	check(t, func(t *rapid.T, random *rand.Rand) {
		var (
			spectra [allBlocks]Spectrum
			drift   [lumaBlocks]Spectrum
		)
		for i := range spectra {
			spectra[i], drift[i%lumaBlocks] = randomSpectrum(random), randomSpectrum(random)
		}
		quantizers := make([]Quantizer, 1+random.IntN(Lanes))
		for i := range quantizers {
			scale := 1 + random.Int32N(31)
			quantizers[i] = Quantizer{Scale: scale, Offset: 4 * scale * random.Int32N(2), Worth: 54 * scale * scale * random.Int32N(2)}
		}
		b := Batch{Syntax: randomSyntax(random)}
		b.Load(quantizers)
		got := *b.Price(&spectra, &drift)
		twin := b.priceTwin(&spectra, &drift)
		for lane, q := range quantizers {
			length, squaredError := recount(q, &b.Syntax, &spectra, &drift, twin.Pattern[lane])
			for _, p := range []*Prices{&got, twin} {
				if p.Pattern[lane] != twin.Pattern[lane] || p.Bits[lane] != length || int64(p.Error[lane]) != squaredError {
					t.Fatalf("%+v in lane %d: got %v, and %v by the twin; want %d bits and an error of %d", q, lane, got, *twin, length, squaredError)
				}
			}
		}
	})
}
