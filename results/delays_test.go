package results_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

func TestDelaysAgreeWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		longest := int64(1) << rapid.IntRange(1, 60).Draw(t, "bits")
		times := rapid.SliceOfN(rapid.Int64Range(0, longest), 1, 300).Draw(t, "nanoseconds")
		var delays results.Delays
		meanMs := 0.0
		for _, time := range times {
			delays.Add(sim.Time(time))
			meanMs += float64(time) / 1e6 / float64(len(times))
		}
		if got := delays.MeanMs(); !(math.Abs(got-meanMs) <= 1e-12*meanMs) {
			t.Fatalf("mean %v, want %v", got, meanMs)
		}
		slices.Sort(times)
		for percent := range 101 {
			rank := max(1, (percent*len(times)+99)/100)
			want := float64(times[rank-1]) / 1e6
			if got := delays.QuantileMs(float64(percent) / 100); !(math.Abs(got-want) <= 0.001*want) {
				t.Fatalf("the %d%% point of %d delays is %v, want %v", percent, len(times), got, want)
			}
		}
	})
}

// In floating point, 0.07 times 100 is a little over 7.
func TestAQuantileOnARankIsThatRank(t *testing.T) {
	var delays results.Delays
	for i := range sim.Time(100) {
		delays.Add(i + 1)
	}
	for percent := 1.0; percent <= 100; percent++ {
		if got := delays.QuantileMs(percent / 100); got != percent/1e6 {
			t.Errorf("the %v%% point of 1 to 100 ns is %v ms", percent, got)
		}
	}
}

func TestNoDelaysAreUndefined(t *testing.T) {
	var delays results.Delays
	if !math.IsNaN(delays.MeanMs()) || !math.IsNaN(delays.QuantileMs(0.5)) {
		t.Errorf("mean %v, median %v", delays.MeanMs(), delays.QuantileMs(0.5))
	}
}
