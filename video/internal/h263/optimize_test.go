package h263

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/video/internal/kernels"
)

// blockCost returns the squared error that some levels leave, plus the worth of their bits as written.
func blockCost(s *kernels.Spectrum, block *levels, quantizer int) float64 {
	var w bitWriter
	writeBlock(&w, block, Inter)
	cost := bitWorthFactor * float64(quantizer*quantizer) * float64(8*len(w.bytes)+int(w.count))
	var decoded [64]int16
	dequantizeBlock(&decoded, block, quantizer)
	for i, c := range s {
		e := float64(c)/coefficientUnit - float64(decoded[i])
		cost += e * e
	}
	return cost
}

// leastCost tries, at each position, no level and the two that lie around the coefficient.
func leastCost(s *kernels.Spectrum, block levels, positions []int, quantizer int) float64 {
	if len(positions) == 0 && block.present == 0 {
		return math.Inf(1)
	} else if len(positions) == 0 {
		return blockCost(s, &block, quantizer)
	}
	at, least := positions[0], leastCost(s, block, positions[1:], quantizer)
	below := (abs(int(s[at]))/coefficientUnit - quantizer) / (2 * quantizer)
	block.present |= 1 << at
	for level := max(below, 1); level <= below+1; level++ {
		block.values[at] = int16(level) * (s[at]>>15 | 1)
		least = min(least, leastCost(s, block, positions[1:], quantizer))
	}
	return least
}

func TestOptimizedLevelsAreNearlyTheBest(t *testing.T) {
	random := newRandom(1)
	var excess [2]float64 // over the least cost: the test model's, and the optimized
	for range 400 {
		var s kernels.Spectrum
		quantizer, positions := 2+random.IntN(20), random.Perm(8 + random.IntN(57))[:7]
		for i, at := range positions {
			magnitude := 1.5 + random.ExpFloat64()
			if i == 0 {
				magnitude += 1.1 // so that the test model has a level too
			}
			s[at] = int16(magnitude*float64(quantizer*coefficientUnit)) * int16(2*random.IntN(2)-1)
		}
		least := leastCost(&s, levels{}, positions, quantizer)
		for i := range excess {
			var block levels
			p := pricer{mode: Inter, optimize: i == 1}
			p.begin(false)
			p.quantize(&block, &s, quantizer, true)
			excess[i] += (blockCost(&s, &block, quantizer) - least) / float64(quantizer*quantizer)
		}
	}
	share := 1 - excess[1]/excess[0]
	if t.Logf("the search gains %.1f%% of what trying everything does", 100*share); share < 0.9 || share > 1 {
		t.Error("want 90% to 100%")
	}
}

// Quantizers are priced in batches, which depend on what was asked before.
func TestTrialsDoNotDependOnTheOrderOfAsking(t *testing.T) {
	config, random := Config{Layout: mustLayout(t, qcif), FrameRate: fps, HalfPixel: true, Optimize: true}, newRandom(1)
	sources, busy := moving(qcif, 3, 1), NewEncoder(config)
	for n, source := range sources {
		encodeAll(busy, source, 6, Inter)
		fresh := NewEncoder(config)
		for _, earlier := range sources[:n+1] {
			encodeAll(fresh, earlier, 6, Inter)
		}
		for range 2000 {
			busy.Trial(random.IntN(99), Mode(random.IntN(3)), 1+random.IntN(MaxQuantizer))
		}
		for i := range 99 * 2 * MaxQuantizer {
			block, mode, quantizer := i%99, Inter+Mode(i/99%2), MaxQuantizer-i/(2*99)
			if got, want := busy.Trial(block, mode, quantizer), fresh.Trial(block, mode, quantizer); got != want {
				t.Fatalf("picture %d, macroblock %d, mode %d, quantizer %d: got %+v, want %+v", n, block, mode, quantizer, got, want)
			}
		}
	}
}
