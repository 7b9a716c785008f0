package loss_test

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/sim"
)

func TestBernoulliLosesItsShareWithoutMemory(t *testing.T) {
	const count = 200_000
	for _, rate := range []float64{0, 0.001, 0.05, 0.5, 1} {
		model := loss.Bernoulli{Rate: rate}
		channel := model.NewLoss(sim.NewEngine(1, 1).Stream("loss"))
		var lost, lostAfterLoss float64
		for previous, n := false, 0; n < count; n++ {
			loses := channel.Loses(new(links.Packet), sim.Time(n))
			if loses {
				lost++
				if previous {
					lostAfterLoss++
				}
			}
			previous = loses
		}
		deviation := math.Sqrt(rate * (1 - rate))
		if !(math.Abs(lost-count*rate) <= 4*deviation*math.Sqrt(count)) || model.MeanLoss() != rate {
			t.Errorf("rate %v lost %v of %d, and claims %v", rate, lost, count, model.MeanLoss())
		}
		// The first packet follows no loss, hence the one.
		if !(math.Abs(lostAfterLoss-lost*rate) <= 1+4*deviation*math.Sqrt(lost)) {
			t.Errorf("rate %v: %v of %v losses followed another", rate, lostAfterLoss, lost)
		}
	}
}
