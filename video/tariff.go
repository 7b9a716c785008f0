package video

import (
	"math"

	"github.com/vidsim/vidsim/sim"
)

const (
	// In logarithm, the price follows each frame's worth of spare distortion by tariffResponse,
	// and keeps tariffSteering of it. No more than mostSpareFrames count, either way.
	tariffResponse, tariffSteering, mostSpareFrames = 0.4, 0.015, 6
	// It stays within this many factors of e of the first guess.
	tariffRange = 8
	// usualElasticity is about how much of the objective a share more of the cost removes.
	usualElasticity = 0.15
)

// A tariff meets a goal in distortion over several frames, by one price of cost for both
// layers. An enhancement layer can move a frame's distortion so little that holding it to
// each frame's own goal would cost far more.
type tariff struct {
	// guess is the first price, and level the logarithm of the usual one against it.
	guess, level float64
	// spare is the distortion that is left over, in frames like the recent ones.
	spare, recent float64
	allowed       float64
	on            bool
}

func (t *tariff) begin(r *Request, period sim.Time) {
	if t.on, t.allowed = r.Goal.MinimiseCost, r.Goal.Distortion; !t.on || t.guess > 0 {
		return
	}
	for _, class := range r.Classes {
		if cost := float64(class.Price) * class.Rate.Kbps() * period.Seconds(); cost > 0 {
			t.guess = max(t.guess, usualElasticity*t.allowed/cost)
		}
	}
}

// goal turns one of least cost into one of least distortion at the price.
func (t *tariff) goal(g Goal) Goal {
	if t.on {
		g.MinimiseCost, g.Cost, g.leastWorth = false, sim.Cost(math.Inf(1)), t.guess*math.Exp(t.level+tariffResponse*t.spare)
	}
	return g
}

func (t *tariff) estimated(mse float64) {
	if t.recent = mean(t.recent, mse); t.on && t.recent > 0 {
		t.spare = min(max((t.allowed-mse)/t.recent, -mostSpareFrames), mostSpareFrames)
		t.level = min(max(t.level+tariffSteering*t.spare, -tariffRange), tariffRange)
	}
}

// failing reports whether the goal is further behind than the price can answer.
func (t *tariff) failing() bool { return t.spare == -mostSpareFrames }
