package rho

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/video/internal/h263"
)

// Both models are convex, so a sharing is the best if no small move between two blocks improves it.
func TestSharesMinimiseTheirModels(t *testing.T) {
	const decay, move = 0.05, 1e-3
	rapid.Check(t, func(t *rapid.T) {
		blocks, levels := make([]Block, rapid.IntRange(1, 8).Draw(t, "blocks")), rapid.Float64Range(1, 300).Draw(t, "levels")
		for i := range blocks {
			blocks[i].Energy, blocks[i].Weight = rapid.Float64Range(100, 1e6).Draw(t, "energy"), rapid.Float64Range(0.01, 1).Draw(t, "weight")
		}
		blocks = append(blocks, Block{Weight: 1}, Block{Census: h263.Census{Energy: 1e6}})
		check := func(remaining func(levels float64) float64) {
			total, live := 0.0, blocks[:len(blocks)-2]
			cost := func(b Block, extra float64) float64 { return b.Weight * b.Energy * remaining(b.Share+extra) }
			for i, from := range live {
				total += from.Share
				for j, to := range live {
					if i != j && from.Share > move && cost(from, -move)+cost(to, move) < (cost(from, 0)+cost(to, 0))*(1-1e-12) {
						t.Fatalf("block %d should give block %d some of its %v levels", i, j, from.Share)
					}
				}
			}
			if !(math.Abs(total-levels) < 1e-6) || blocks[len(live)].Share != 0 || blocks[len(live)+1].Share != 0 {
				t.Fatalf("%v of %v levels go to blocks that can use them", total, levels)
			}
		}
		shareByDecay(blocks, levels, decay)
		check(func(levels float64) float64 { return math.Exp(-decay * levels) })
		ShareProportionally(blocks, levels)
		check(func(levels float64) float64 { return 1 / levels })
	})
}

func TestFitMatchesEveryChoiceTried(t *testing.T) {
	var f Fitter
	rapid.Check(t, func(t *rapid.T) {
		blocks := make([]*Block, rapid.IntRange(1, 4).Draw(t, "blocks"))
		for i := range blocks {
			b, scale := &Block{Share: rapid.Float64Range(0, 40).Draw(t, "share")}, rapid.IntRange(0, 300).Draw(t, "scale")
			for q := 1; q <= h263.MaxQuantizer; q++ {
				b.Levels[q] = scale / q
			}
			blocks[i] = b
		}
		step := func(i, from, to int) float64 {
			switch {
			case i == 0 || from == to:
				return blocks[i].miss(to)
			case max(from-to, to-from) > 2:
				return math.Inf(1)
			}
			return blocks[i].miss(to) + stepMiss
		}
		var least func(i, from int) float64
		least = func(i, from int) float64 {
			if i == len(blocks) {
				return 0
			}
			best := math.Inf(1)
			for q := 1; q <= h263.MaxQuantizer; q++ {
				if cost := step(i, from, q); cost < best {
					best = min(best, cost+least(i+1, q))
				}
			}
			return best
		}
		quantizers, cost := f.Fit(blocks), 0.0
		for i, q := range quantizers {
			cost += step(i, quantizers[max(0, i-1)], q)
		}
		if want := least(0, 0); !(math.Abs(cost-want) <= 1e-6) {
			t.Fatalf("%v misses by %v, where %v can be had", quantizers, cost, want)
		}
	})
}

func TestSkipperFollowsEachTermOfItsRule(t *testing.T) {
	alarm := Alarm{Window: 3, Rank: 1, Rise: 1}
	s := Skipper{Thresholds: Thresholds{Background: alarm, Foreground: alarm, DistortionRise: 0.5}}
	for _, frame := range []struct {
		why  string
		cues Activity
		skip bool
	}{
		{"it is the first", Activity{50, 0, 100}, false},
		{"all is calm", Activity{10, 0, 120}, true},
		{"the error has grown by less than half", Activity{10, 0, 149}, true},
		{"it has now grown by half", Activity{10, 0, 150}, false},
		{"the background moves most of all in the window", Activity{11, 0, 150}, false},
		{"it has calmed", Activity{4, 0, 150}, true},
		{"its motion has doubled", Activity{8, 0, 150}, false},
		{"the region has jumped to a peak", Activity{99, 5, 999}, true},
		{"the region is at a peak, but has not jumped", Activity{99, 6, 999}, false},
	} {
		if s.Skips(frame.cues) != frame.skip {
			t.Errorf("skipping should be %t, since %s", frame.skip, frame.why)
		}
	}
}

func TestStrategiesOnARepeatingPattern(t *testing.T) {
	// Of every three frames two skip, and spend 40 of their 100.
	for strategy, want := range map[Strategy][2]float64{
		Greedy: {100, 100}, Banker: {220, 220}, Investor: {220, (220 + 100/(0.4+0.6/3)) / 2},
	} {
		p := Purse{Strategy: strategy}
		var budgets []float64
		for frame := range 60 {
			budgets = append(budgets, p.Adjust(100, 0.4, frame%3 != 2, Activity{1, 1, 1}))
		}
		got := slices.Concat(budgets[45:48], budgets[57:])
		if !slices.EqualFunc(got, []float64{40, 40, want[0], 40, 40, want[1]}, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("strategy %d gives %v", strategy, got)
		}
	}
}

func TestForecastTellsClassesApart(t *testing.T) {
	var f forecast
	calm, busy := Activity{Background: 1}, Activity{Background: 9}
	var afterCalm, afterBusy int
	for range 4 {
		f.observe(calm)
		afterCalm = f.runAfter(calm, 1)
		f.observe(busy)
		afterBusy = f.runAfter(busy, 8)
	}
	if afterCalm != longestRun || afterBusy != 1 {
		t.Errorf("it expects %d after a calm frame and %d after a busy one", afterCalm, afterBusy)
	}
}
