package video

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/menu"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/internal/rho"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/region"
)

const (
	// A frame is drafted up to mostPasses times, until it is within this share of its target.
	mostPasses, closeEnough = 4, 0.02
	// usualLevelBits starts the model off.
	usualLevelBits = 8
	// intraPeriods is how many frames' budget an I picture may take, after the first.
	intraPeriods = 4
	// mostSqueezes bounds the further drafts of a frame that the buffer has no room for.
	mostSqueezes = 8
)

// A controller is the lister of rate control. It sets each frame's budget, and finds the number of
// levels that meets it. Budgets are in sending time, which covers headers, parity and radios.
type controller struct {
	RateControl
	layout  h263.Layout
	drafter *menu.Drafter
	shaper  *shaper

	skipper rho.Skipper
	purse   rho.Purse
	// withheld is how much of each budget the greedy strategy has lately left unspent. It is added to
	// the next, or savings would have to stand at Window times as much to make up for it.
	withheld sim.Time
	before   region.Map // of the last frame
	// way is like those that packets have lately gone by.
	way int
	// levelBits is the slope of (11.8), for P pictures and I pictures.
	levelBits [2]float64

	// The frame in hand takes least with no levels, aims at target, and has room for most.
	least, target, most sim.Time
	intra               bool
}

func newController(s setup, codec *h263.Encoder, estimator *rope.Estimator, shaper *shaper) *controller {
	settings, share := *s.RateControl, rho.ShareExponentially
	if settings.Allocation == Proportional {
		share = rho.ShareProportionally
	}
	c := &controller{
		RateControl: settings, layout: s.layout, drafter: menu.NewDrafter(s.layout, codec, estimator, share), shaper: shaper,
		skipper: rho.Skipper{Thresholds: settings.Thresholds}, purse: rho.Purse{Strategy: settings.Strategy},
		levelBits: [2]float64{usualLevelBits, usualLevelBits},
	}
	if !settings.Skipping.OfBackgrounds() {
		c.purse.Strategy = rho.Banker
	}
	return c
}

func (c *controller) Typical() int { return c.drafter.Typical() }

// begin decides whether a frame skips anything, and sets its target.
func (c *controller) begin(d *decision, f menu.Frame) {
	r, period := c.shaper.request, c.shaper.period()
	c.drafter.Begin(f)
	c.intra, c.least, c.most = d.intra, c.sendingTime(), r.Time-min(c.repeatTime(), period/2)
	budget := period + r.Saved/sim.Time(c.Window) - (r.Time - c.most)
	switch d.skipped = false; {
	case d.frame == 0:
		c.target = c.most
	case d.intra:
		c.target = intraPeriods * budget
	default:
		c.target = c.adjust(d, budget)
	}
	c.target, c.before = min(c.target, c.most.Scale(1-closeEnough)), d.region
	d.unsent = d.skipped && c.Skipping == SkipFrames
}

// adjust applies the rule for skipping, and the strategy, to a P picture's budget.
func (c *controller) adjust(d *decision, budget sim.Time) sim.Time {
	if !c.Skipping.OfBackgrounds() {
		if d.skipped = c.Skipping == SkipFrames && d.frame%2 == 1; d.skipped {
			c.drafter.KeepOnly(func(int) bool { return false })
		}
		return sim.Time(c.purse.Adjust(float64(budget), 0, d.skipped, rho.Activity{}))
	}
	activity, share := c.drafter.Activity(d.region, c.before), c.drafter.ClaimOf(d.region)
	if d.skipped = d.frame%2 == 1; c.Skipping == SkipAdaptively {
		d.skipped = c.skipper.Skips(activity)
	}
	// Without a region there would be nothing left to code.
	if d.skipped = d.skipped && slices.Contains(d.region.Inside, true); d.skipped {
		c.drafter.KeepOnly(func(block int) bool { return d.region.Inside[block] })
	}
	offered := max(0, budget+c.withheld-c.least)
	taken := sim.Time(c.purse.Adjust(float64(offered), share, d.skipped, activity))
	if c.Strategy == Greedy {
		c.withheld = min(c.withheld+(offered-taken-c.withheld)/sim.Time(2*c.Window), c.most)
	}
	return c.least + taken
}

// List fills each menu with the one recipe that the frame's target allows it.
func (c *controller) List(bool) []menu.Menu {
	c.drafter.Review()
	levels := c.meetTarget()
	for pressure, i := 1.0, 0; c.sendingTime() > c.most && i < mostSqueezes; i++ {
		levels, pressure = 0.8*levels, 1.5*pressure
		c.drafter.Draft(levels, pressure)
	}
	return c.drafter.Priced()
}

// meetTarget drafts the frame by the linear model (11.8), and corrects the slope by the bits that each draft takes.
func (c *controller) meetTarget() (levels float64) {
	slope := &c.levelBits[0]
	if c.intra {
		slope = &c.levelBits[1]
	}
	bits := func(t sim.Time) float64 { return max(0, (t-c.least).Seconds()*float64(c.transport().Rate)) }
	wanted, most := bits(c.target), float64(c.layout.BlockCount()*h263.Coefficients)
	levels = min(wanted / *slope, most)
	for draft := 1; ; draft++ {
		c.drafter.Draft(levels, 1)
		took := c.sendingTime()
		if bits(took) > 0 && levels > 0 && levels < most {
			*slope = min(max(bits(took)/levels, leastLevelBits), mostLevelBits)
		}
		next := min(wanted / *slope, most)
		if draft == mostPasses || next == levels || math.Abs(float64(took-c.target)) <= closeEnough*float64(c.target) {
			return levels
		}
		levels = next
	}
}

// These keep a still or an overloaded frame from misleading the next.
const leastLevelBits, mostLevelBits = 0.1, 500

func (c *controller) transport() *optimize.Transport {
	return &c.shaper.plain[min(c.way, len(c.shaper.plain)-1)]
}

// sendingTime returns how long the last draft would take to send, with its parity.
func (c *controller) sendingTime() (total sim.Time) {
	s, t, longest := c.shaper.best, c.transport(), sim.Size(0)
	for i := range s.bundles {
		size := sim.Size(0)
		for gob, end := s.bundle(i, c.layout.GOBs); gob < end; gob++ {
			size += c.drafter.Size(gob)
		}
		total, longest = total+t.Load(size).Time, max(longest, min(size, t.MTU-t.Header))
	}
	if c.shaper.request.Unprotected {
		return total
	}
	return total + sim.Time(s.parity)*t.Load(longest).Time
}

func (c *controller) repeatTime() (total sim.Time) {
	for _, repeat := range c.shaper.request.Repeats {
		total += c.transport().Load(repeat.Size).Time
	}
	return total
}

// written notes the way of the frame's largest packet.
func (c *controller) written(p *Plan, _ float64, _ bool) {
	largest := sim.Size(0)
	for i := range p.Bundles {
		if b := &p.Bundles[i]; p.Size(b) > largest {
			largest, c.way = p.Size(b), b.Class*max(1, len(c.shaper.request.Radios))+b.Radio
		}
	}
}
