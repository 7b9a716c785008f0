package fec

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestEqualLossesGiveThePublishedForms(t *testing.T) {
	rs75 := Odds{Miss: slices.Repeat([]float64{0.1}, 7)}
	if got := rs75.Failure(2, 0); !(math.Abs(got-0.0114265) <= 1e-7) {
		t.Errorf("RS(7,5) turns 10%% into %v", got)
	}
	for n := 1; n < 30; n++ {
		odds, lost := Odds{Miss: slices.Repeat([]float64{0.2}, n)}, distuv.Binomial{N: float64(n), P: 0.2}
		for tolerated := range n {
			own, whole := 0.0, 0.0
			for i := float64(tolerated + 1); i <= lost.N; i++ {
				own, whole = own+i/lost.N*lost.Prob(i), whole+lost.Prob(i)
			}
			if a, b := odds.Failure(tolerated, n/2), odds.Failure(tolerated); !(math.Abs(a-own) <= 1e-12) || !(math.Abs(b-whole) <= 1e-12) {
				t.Fatalf("%d packets, %d tolerated: %v and %v, want %v (4.1) and %v (4.2)", n, tolerated, a, b, own, whole)
			}
		}
	}
}

func TestFailureEqualsTheSumOverSubsets(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		odds := Odds{Correlation: r.Float64() * float64(r.IntN(2))}
		for range 1 + r.IntN(9) {
			odds.Miss = append(odds.Miss, []float64{0, 1, r.Float64(), r.Float64(), r.Float64()}[r.IntN(5)])
		}
		n := len(odds.Miss)
		tolerated, own, want := r.IntN(n), r.IntN(n), 0.0
		for lost := range uint(1) << n {
			if lost>>own&1 == 1 && bits.OnesCount(lost) > tolerated {
				want += chance(&odds, lost)
			}
		}
		if got := odds.Failure(tolerated, own); !(math.Abs(got-want) <= 1e-12) {
			t.Fatalf("%+v, %d tolerated, packet %d: %v, want %v", odds, tolerated, own, got, want)
		}
	}
}

// chance is that of one pattern, if each packet copies the fate of the one
// before with probability Correlation, and otherwise draws its own.
func chance(o *Odds, lost uint) float64 {
	p := 1.0
	for i, miss := range o.Miss {
		if i > 0 && miss > 0 && miss < 1 {
			miss = o.Correlation*float64(lost>>(i-1)&1) + (1-o.Correlation)*miss
		}
		p *= map[uint]float64{1: miss, 0: 1 - miss}[lost>>i&1]
	}
	return p
}
