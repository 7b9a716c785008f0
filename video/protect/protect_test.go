package protect

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"gonum.org/v1/gonum/stat/distuv"
)

var unlimited = math.Inf(1)

func request(losses ...float64) *video.Request {
	r := &video.Request{Header: 40, MTU: 1500, Slots: []video.Slot{{Due: sim.Second}}}
	for i, loss := range losses {
		curve := video.NewLossCurve(sim.Second)
		for step := range curve.Values {
			curve.Values[step] = loss
		}
		r.Classes = append(r.Classes, video.Class{Rate: 10 * sim.Mbps, Price: sim.Price(1 + 2*i), Missing: curve})
	}
	return r
}

func TestParityRoundsUp(t *testing.T) {
	for _, c := range []struct {
		Parity
		sources, want int
	}{{Parity{Share: 0.1}, 30, 3}, {Parity{Share: 0.1}, 31, 4}, {Parity{Share: 0.25}, 1, 1}, {Parity{Packets: 2}, 9, 2}, {Parity{Packets: 2}, 0, 0}} {
		if got := c.For(c.sources); got != c.want {
			t.Errorf("%+v for %d packets: %d, want %d", c.Parity, c.sources, got, c.want)
		}
	}
}

func TestDamageIsABinomialTail(t *testing.T) {
	f := forecaster{request: request(0.1)}
	for parity := range 4 {
		got := f.outlook(&Frame{Size: 5000, Packets: 5}, Guard{Parity: Parity{Packets: parity}})
		damage, cost := distuv.Binomial{N: float64(5 + parity), P: 0.1}.Survival(float64(parity)), float64(5+parity)*1040*8/1000
		if !(math.Abs(got.damage-damage) <= 1e-9) || !(math.Abs(got.use[Cost]-cost) <= 1e-9) {
			t.Errorf("%d parity packets: %+v, want damage %g at a cost of %g", parity, got, damage, cost)
		}
	}
}

// least tries every plan, and returns the least harm within a cost.
func least(f *forecaster, frames []Frame, cost float64) float64 {
	if len(frames) == 0 {
		return 0
	}
	best := unlimited
	for _, g := range frames[0].Guards {
		if o := f.outlook(&frames[0], g); o.use[Cost] <= cost {
			best = min(best, o.damage*frames[0].Harm+least(f, frames[1:], cost-o.use[Cost]))
		}
	}
	return best
}

func TestChoicesKeepTheBudgetAndComeNearTheOptimum(t *testing.T) {
	random, r := rand.New(rand.NewPCG(3, 4)), request(0.2, 0.03)
	guards := []Guard{{}, {Parity: Parity{Packets: 1}}, {Way: video.Way{Class: 1}}}
	var c Chooser
	var harm, optimum float64
	for range 30 {
		frames, budget := make([]Frame, 8), 0.0
		for i := range frames {
			packets := 1 + random.IntN(4)
			frames[i] = Frame{Size: sim.Size(packets * 1000), Packets: packets, Harm: math.Exp(4 * random.Float64()), Guards: guards}
			budget += 1.6 * float64(packets) * 8.32
		}
		f := &forecaster{request: r}
		optimum += least(f, frames, budget)
		for i := range frames {
			g, over := c.Choose(r, frames[i:], Use{Time: unlimited, Cost: budget, Energy: unlimited})
			o := f.outlook(&frames[i], g)
			if harm, budget = harm+o.damage*frames[i].Harm, budget-o.use[Cost]; over || budget < -1e-9 {
				t.Fatalf("overspent by %g", -budget)
			}
		}
	}
	if harm < optimum || harm > 1.1*optimum {
		t.Errorf("expected harm %.1f, against %.1f by brute force", harm, optimum)
	}
}

func TestPaysOnlyForWhatHelps(t *testing.T) {
	frames := []Frame{{Size: 1000, Packets: 1, Harm: 1, Guards: []Guard{{Way: video.Way{Class: 1}}, {Parity: Parity{Packets: 1}}, {}}}}
	var c Chooser
	if g, _ := c.Choose(request(0, 0), frames, Use{unlimited, unlimited, unlimited}); g != (Guard{}) {
		t.Errorf("on a perfect path: %+v", g)
	}
	if g, over := c.Choose(request(0.5, 0), frames, Use{unlimited, 0, unlimited}); g != (Guard{}) || !over {
		t.Errorf("with no money: %+v, over budget %t", g, over)
	}
	free := request(0.5, 0)
	free.Classes[0].Price = 0
	if g, over := c.Choose(free, frames, Use{unlimited, 0, unlimited}); g.Class != 0 || over {
		t.Errorf("with no money but a free class: %+v, over budget %t", g, over)
	}
}
