package tcp

import (
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

func TestParetoSizesHaveTheirMean(t *testing.T) {
	random, total := rand.New(rand.NewPCG(1, 2)), sim.Size(0)
	for range 100_000 {
		total += Pareto{Mean: 30_000, Shape: 3}.draw(random)
	}
	// The standard error is 55.
	if mean := total / 100_000; mean < 29_780 || mean > 30_220 {
		t.Errorf("the mean is %v", mean)
	}
}
