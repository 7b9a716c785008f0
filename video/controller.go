package video

import (
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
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

// A controller sets each frame's budget, and finds the number of levels that
// meets it. Budgets are in sending time, which covers headers, parity and radios.
type controller struct {
	RateControl
	drafter
	shaper *shaper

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
}

func newController(settings RateControl, s *shaper) *controller {
	c := &controller{
		RateControl: settings, drafter: newDrafter(s.candidates, settings.Allocation), shaper: s,
		skipper: rho.Skipper{Thresholds: settings.Thresholds}, purse: rho.Purse{Strategy: settings.Strategy},
		levelBits: [2]float64{usualLevelBits, usualLevelBits},
	}
	if !settings.Skipping.OfBackgrounds() {
		c.purse.Strategy = rho.Banker
	}
	return c
}

// begin decides whether a frame skips anything, and sets its target.
func (c *controller) begin(d *decision) {
	r, period := c.shaper.request, c.shaper.period()
	c.lookAhead(c.reference)
	c.survey()
	c.listBare()
	c.least, c.most = c.sendingTime(), r.Time-min(c.repeatTime(), period/2)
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
			c.keepOnly(func(int) bool { return false })
		}
		return sim.Time(c.purse.Adjust(float64(budget), 0, d.skipped, rho.Activity{}))
	}
	activity, share := c.activity(d.region), c.claimOf(d.region)
	if d.skipped = d.frame%2 == 1; c.Skipping == SkipAdaptively {
		d.skipped = c.skipper.Skips(activity)
	}
	// Without a region there would be nothing left to code.
	if d.skipped = d.skipped && d.region.Count() > 0; d.skipped {
		c.keepOnly(func(block int) bool { return d.region.Inside[block] })
	}
	offered := max(0, budget+c.withheld-c.least)
	taken := sim.Time(c.purse.Adjust(float64(offered), share, d.skipped, activity))
	if c.Strategy == Greedy {
		c.withheld = min(c.withheld+(offered-taken-c.withheld)/sim.Time(2*c.Window), c.most)
	}
	return c.least + taken
}

// activity measures the cues of (11.21) to (11.24). The background's error includes the drift that losses have left.
func (c *controller) activity(m region.Map) (a rho.Activity) {
	changed := 0
	for block, v := range c.codec.Vectors() {
		length := math.Abs(float64(v.X)) + math.Abs(float64(v.Y))
		if m.Inside[block] {
			a.Foreground += length
		} else {
			a.Background, a.Distortion = a.Background+length, a.Distortion+c.blocks[block].frozen
		}
		if m.Inside[block] != c.before.Inside[block] {
			changed++
		}
	}
	a.Foreground *= float64(changed) / float64(max(1, m.Count()))
	return a
}

// build fills each menu with the one recipe that the frame's target allows it.
func (c *controller) build(*quantizers, *rope.Frame) {
	c.lookAhead(c.reference)
	levels := c.meetTarget()
	for pressure, i := 1.0, 0; c.sendingTime() > c.most && i < mostSqueezes; i++ {
		levels, pressure = 0.8*levels, 1.5*pressure
		c.draft(levels, pressure)
	}
	c.price()
	for gob := range c.menus {
		c.priceLoss(gob)
	}
}

// meetTarget drafts the frame by the linear model (11.8), and corrects the slope by the bits that each draft takes.
func (c *controller) meetTarget() (levels float64) {
	slope := &c.levelBits[0]
	if c.intraOnly {
		slope = &c.levelBits[1]
	}
	bits := func(t sim.Time) float64 { return max(0, (t-c.least).Seconds()*float64(c.transport().Rate)) }
	wanted, most := bits(c.target), float64(len(c.blocks)*h263.Coefficients)
	levels = min(wanted / *slope, most)
	for draft := 1; ; draft++ {
		c.draft(levels, 1)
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

// sendingTime returns how long the menus' recipes would take to send, with their parity.
func (c *controller) sendingTime() (total sim.Time) {
	s, t, longest := c.shaper.best, c.transport(), sim.Size(0)
	for i := range s.bundles {
		size := sim.Size(0)
		for gob, end := s.bundle(i, len(c.menus)); gob < end; gob++ {
			size += c.menus[gob].recipes[0].Size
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
func (c *controller) written(p *Plan) {
	largest := sim.Size(0)
	for i := range p.Bundles {
		if b := &p.Bundles[i]; p.Size(b) > largest {
			largest, c.way = p.Size(b), b.Class*max(1, len(c.shaper.request.Radios))+b.Radio
		}
	}
}
