package links_test

import (
	"maps"
	"math"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/meter"
	"github.com/vidsim/vidsim/sim"
)

const af11, af12, af13 links.DSCP = 10, 12, 14

var (
	pass, drop, shape = links.Action{}, links.Action{Verb: links.Drop}, links.Action{Verb: links.Shape}
	// slow earns a packet of the rig's in 80 ms, and fast in 20.
	slow, fast = meter.TokenBucket{Rate: 100 * sim.Kbps, Burst: 1000}, meter.TokenBucket{Rate: 400 * sim.Kbps, Burst: 2000}
	twoRate    = meter.TwoRate{Committed: slow, Peak: fast}
)

func remark(class links.DSCP) links.Action { return links.Action{Verb: links.Remark, Class: class} }

func TestConditioningABurstAsWorkedOnPaper(t *testing.T) {
	type actions = [3]links.Action
	for name, c := range map[string]struct {
		rule    links.Rule
		delays  map[uint64]float64 // of four packets of AF12 sent at 0
		colours [3]int64
		shaped  int64
	}{
		"police":        {links.Rule{Meter: fast, Actions: actions{pass, pass, drop}}, map[uint64]float64{0: 8, 1: 16}, [3]int64{2, 0, 2}, 0},
		"other class":   {links.Rule{Filter: links.Filter{Classes: []links.DSCP{af11}}, Actions: actions{drop}}, map[uint64]float64{0: 8, 1: 16, 2: 24, 3: 32}, [3]int64{}, 0},
		"aware":         {links.Rule{Meter: twoRate, Aware: true, Actions: actions{pass, pass, drop}}, map[uint64]float64{0: 8, 1: 16}, [3]int64{0, 2, 2}, 0},
		"shape":         {links.Rule{Meter: fast, Actions: actions{pass, pass, shape}}, map[uint64]float64{0: 8, 1: 16, 2: 28, 3: 48}, [3]int64{4, 0, 0}, 2},
		"shaper full":   {links.Rule{Meter: fast, Actions: actions{pass, pass, shape}, Shaper: links.QueueLimit{Packets: 1}}, map[uint64]float64{0: 8, 1: 16, 2: 28}, [3]int64{3, 0, 1}, 1},
		"shape to peak": {links.Rule{Meter: twoRate, Actions: actions{pass, pass, shape}}, map[uint64]float64{0: 8, 1: 16, 2: 28, 3: 48}, [3]int64{1, 3, 0}, 2},
		"shape yellow":  {links.Rule{Meter: twoRate, Actions: actions{pass, shape, drop}}, map[uint64]float64{0: 8, 1: 88}, [3]int64{2, 0, 2}, 1},
		"never fits":    {links.Rule{Meter: meter.TokenBucket{Rate: sim.Mbps, Burst: 999}, Actions: actions{pass, pass, shape}}, map[uint64]float64{}, [3]int64{0, 0, 4}, 0},
	} {
		config := plain
		config.Conditioner = []links.Rule{c.rule}
		r := newRig(0, sim.Second, config)
		waitedMs := 0.0
		for range 4 {
			r.send(0, af12)
		}
		r.run(t)
		for _, delay := range c.delays {
			waitedMs += delay - 8
		}
		s := r.route[0].Stats()
		if !maps.Equal(r.delaysMs, c.delays) || s.Colours != c.colours || s.Shaped != c.shaped ||
			s.Ended(links.DroppedPolicer) != int64(4-len(c.delays)) || !(math.Abs(s.MeanWaiting-waitedMs/1000) <= 1e-9) {
			t.Errorf("%s: delays %v, want %v; measured %+v", name, r.delaysMs, c.delays, s)
		}
	}
}
