package loss_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
)

type bursty interface {
	links.LossModel
	MeanBurst() float64
}

func TestBurstyModelsLoseWhatTheySay(t *testing.T) {
	const packets = 400_000
	for _, c := range []struct {
		model       bursty
		rate, burst float64
	}{
		{loss.GilbertElliott{Rate: 0.05, Burst: 3}, 0.05, 3},
		{loss.GilbertElliott{Rate: 0.2, Burst: 1}, 0.2, 1},
		{loss.GilbertElliott{Rate: 0.8, Burst: 4}, 0.8, 4},
		// The last loss and the first make one burst as the pattern repeats.
		{loss.Pattern{Lost: []bool{true, false, true, false, false, false, true, true}}, 0.5, 2},
	} {
		channel := c.model.NewLoss(rand.New(rand.NewPCG(1, 2)))
		var losses, bursts float64
		before := false
		for range packets {
			lost := channel.Loses(nil, 0)
			if lost {
				if losses++; !before {
					bursts++
				}
			}
			before = lost
		}
		if !(math.Abs(losses/packets/c.rate-1) <= 0.05) || !(math.Abs(losses/bursts/c.burst-1) <= 0.05) || c.model.MeanLoss() != c.rate || c.model.MeanBurst() != c.burst {
			t.Errorf("%+v lost %v in bursts of %v, and says %v and %v", c.model, losses/packets, losses/bursts, c.model.MeanLoss(), c.model.MeanBurst())
		}
	}
}

func TestTheFirstPacketMeetsTheMeanLoss(t *testing.T) {
	const runs = 10_000
	pattern := []bool{false, false, false, true}
	for model, want := range map[links.LossModel]float64{
		loss.GilbertElliott{Rate: 0.25, Burst: 50}:       0.25,
		&loss.Pattern{Lost: pattern, RandomOffset: true}: 0.25,
		&loss.Pattern{Lost: pattern, Offset: 3}:          1,
	} {
		random, lost := rand.New(rand.NewPCG(1, 2)), 0.0
		for range runs {
			if model.NewLoss(random).Loses(nil, 0) {
				lost++
			}
		}
		if !(math.Abs(lost/runs-want) <= 0.02) {
			t.Errorf("%+v lost the first packet in %v of runs, want %v", model, lost/runs, want)
		}
	}
}
