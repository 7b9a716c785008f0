package conv

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func spectrum(t *testing.T, code Code, heaviest int) *Spectrum {
	t.Helper()
	s, err := NewSpectrum(code.Family, code.Beyond(0), heaviest)
	if err != nil {
		t.Fatalf("%s %v: %v", code.Name, code, err)
	}
	return s
}

func TestFamiliesNestAndHaveTheirFreeDistances(t *testing.T) {
	for family, distances := range map[*Family][]int{
		Memory6:  {4, 6, 7, 10},
		Memory10: {4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 23, 24, 26, 27, 29},
	} {
		previous := make(Puncturing, family.Period)
		for i, code := range family.Codes() {
			sent, added := code.Beyond(0), code.Beyond(i)
			for step := range sent {
				if previous[step]&added[step] != 0 || previous[step]|added[step] != sent[step] {
					t.Errorf("%s %v is not the previous code plus its own bits", family.Name, code)
				}
			}
			if got := sent.Count(3 * family.Period); got != 3*(family.Period+i+1) {
				t.Errorf("%s %v sends %d bits in three periods", family.Name, code, got)
			}
			if got := spectrum(t, code, distances[i]).FreeDistance(); got != distances[i] {
				t.Errorf("%s %v has free distance %d, want %d", family.Name, code, got, distances[i])
			}
			previous = sent
		}
	}
}

func TestSpectrumOfTheStandardCode(t *testing.T) {
	got, want := spectrum(t, Code{Memory6, 4}, 18).Events[10:], []float64{11, 0, 38, 0, 193, 0, 1331, 0, 7275}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if _, err := NewSpectrum(Memory6, Puncturing{1, 1, 1, 1}, 6); err == nil {
		t.Error("one generator alone is catastrophic, but was accepted")
	}
}

func TestDrawnEventsHaveTheirWeight(t *testing.T) {
	code, random := Code{Memory6, 1}, rand.New(rand.NewPCG(1, 1))
	s, sent := spectrum(t, code, 9), code.Beyond(0)
	for range 200 {
		want, got := 4+random.IntN(6), 0
		start, event := s.Draw(want, random)
		for step, outputs := range NewCodec(Memory6).Encode(event) {
			got += bits.OnesCount8(outputs & sent[(start+step)%len(sent)])
		}
		if got != want {
			t.Fatalf("the event %v at %d weighs %d, want %d", event, start, got, want)
		}
	}
}

func TestImpulseSpellsTheGenerators(t *testing.T) {
	for _, family := range Families {
		got := make([]uint, len(family.Generators))
		for _, outputs := range NewCodec(family).Encode([]uint8{1}) {
			for i := range got {
				got[i] = got[i]<<1 | uint(outputs>>i&1)
			}
		}
		if !slices.Equal(got, family.Generators) {
			t.Errorf("got %o, want %o", got, family.Generators)
		}
	}
}

func randomEvidence(family *Family, steps, most int, random *rand.Rand) []Soft {
	soft := make([]Soft, steps)
	for step := range soft {
		for i := range family.Generators {
			soft[step][i] = int16(random.IntN(2*most+1) - most)
		}
	}
	return soft
}

func likelihood(encoded []uint8, soft []Soft) (sum int) {
	for step, outputs := range encoded {
		for i, evidence := range soft[step] {
			sum += int(evidence) * (1 - 2*int(outputs>>i&1))
		}
	}
	return sum
}

func TestDecoderFindsTheLikeliestData(t *testing.T) {
	codecs := []*Codec{NewCodec(Memory6), NewCodec(Memory10)}
	rapid.Check(t, func(t *rapid.T) {
		c, length := rapid.SampledFrom(codecs).Draw(t, "codec"), rapid.IntRange(1, 9).Draw(t, "bits")
		soft := randomEvidence(c.family, length+c.family.Memory, MostSoft, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)))
		got, data := likelihood(c.Encode(c.Decode(soft)), soft), make([]uint8, length)
		for word := range 1 << length {
			for i := range data {
				data[i] = uint8(word >> i & 1)
			}
			if other := likelihood(c.Encode(data), soft); other > got {
				t.Fatalf("%v scores %d, and the decoder's choice only %d", data, other, got)
			}
		}
	})
}

// The strongest evidence spreads the metrics widest, and wraps them around most often.
func TestCleanBlocksDecodeAtFullScale(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, family := range Families {
		c, data := NewCodec(family), make([]uint8, 5000)
		for i := range data {
			data[i] = uint8(random.IntN(2))
		}
		soft := make([]Soft, len(data)+family.Memory)
		for step, outputs := range c.Encode(data) {
			for i := range family.Generators {
				soft[step][i] = Quantize(1e300, outputs>>i&1)
			}
		}
		if !slices.Equal(c.Decode(soft), data) {
			t.Errorf("%s decoded a clean block wrong", family.Name)
		}
	}
}

func TestKernelsAgree(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, family := range Families {
		for _, most := range []int{1, MostSoft} { // the first has many ties
			soft, fast, plain := randomEvidence(family, 1001, most, random), NewCodec(family), NewCodec(family)
			fast.Decode(soft)
			plain.decodeWith(forwardGo, soft)
			if !slices.Equal(fast.decisions, plain.decisions) || !slices.Equal(fast.metrics, plain.metrics) {
				t.Errorf("%s: the kernels differ with evidence up to %d", family.Name, most)
			}
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	const bits = 8000
	for _, family := range Families {
		for name, run := range map[string]kernel{"best": forward, "go": forwardGo} {
			b.Run(family.Name+"/"+name, func(b *testing.B) {
				c, soft := NewCodec(family), randomEvidence(family, bits, 50, rand.New(rand.NewPCG(4, 4)))
				for b.Loop() {
					c.decodeWith(run, soft)
				}
				b.ReportMetric(float64(b.N)*bits/b.Elapsed().Seconds()/1e6, "Mbit/s")
			})
		}
	}
}
