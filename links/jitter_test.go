package links_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

func TestGammaHasItsMoments(t *testing.T) {
	const count, scale = 100_000, 10.0
	for _, shape := range []float64{0.1, 0.5, 1, 2, 7.5} {
		gamma, random := links.Gamma{Shape: shape, Scale: scale * ms}, sim.NewEngine(1, 1).Stream("gamma")
		delays := make([]float64, count)
		for i := range delays {
			delays[i] = gamma.Draw(random).Milliseconds()
		}
		mean, variance := stat.MeanVariance(delays, nil)
		wantVariance := shape * scale * scale
		// Four standard errors; that of the variance follows from the kurtosis, 3 + 6/shape.
		if !(math.Abs(mean-shape*scale) <= 4*math.Sqrt(wantVariance/count)) || !(math.Abs(variance/wantVariance-1) <= 4*math.Sqrt((2+6/shape)/count)) {
			t.Errorf("shape %v: mean %v and variance %v, want %v and %v", shape, mean, variance, shape*scale, wantVariance)
		}
	}
}

func TestGammaOfShapeTwoHasErlangsDistribution(t *testing.T) {
	gamma := links.Gamma{Shape: 2, Scale: 40 * ms}
	for _, x := range []float64{-1, 0, 0.1, 1, 2.5, 20} {
		want := 1 - math.Exp(-max(x, 0))*(1+max(x, 0))
		if got := gamma.CDF(gamma.Scale.Scale(x)); !(math.Abs(got-want) <= 1e-12) {
			t.Errorf("at %v scales: %v, want %v", x, got, want)
		}
	}
}

func TestJitterReordersOnlyIfAllowed(t *testing.T) {
	for _, inOrder := range []bool{false, true} {
		r := sendSpaced(t, links.Config{Channel: links.Channel{Jitter: links.Uniform{Max: 4 * ms}, InOrder: inOrder}}, links.BestEffort)
		overtook := 0.0
		for i := uint64(1); i < r.sent; i++ {
			if r.delaysMs[i]+1 < r.delaysMs[i-1]-1e-9 {
				overtook++
			}
		}
		// Two uniform draws differ by over a quarter of their range, one way, with probability 9/32.
		if want := map[bool]float64{false: 9.0 / 32}[inOrder]; !(math.Abs(overtook/packetsPerClass-want) <= 0.05*want) {
			t.Errorf("in order %v: %v overtook, want %v", inOrder, overtook/packetsPerClass, want)
		}
	}
}
