package video

import (
	"errors"
	"math"

	"github.com/vidsim/vidsim/video/internal/menu"
)

var errBarred = errors.New("the policy allows a packet no class, however it is coded")

// An optimizer decides frames for the least expected distortion at the receiver. Its
// lister says how each GOB can be coded, and its shaper chooses, with ways to send them.
type optimizer struct {
	lister lister
	shaper *shaper
	modes  Modes
	choice ParityChoice
	// weighted says that the last frame had a region, and inRegion is its quantizer where the weight was full.
	weighted bool
	inRegion float64
}

// A lister gives an optimizer its menus.
type lister interface {
	Typical() int
	// begin takes a frame whose request the shaper has, and may decide to skip some of it.
	begin(d *decision, f menu.Frame)
	List(blind bool) []menu.Menu
	// written is also told the quantizer that later frames should go by, or NaN, and whether much time was left unused.
	written(p *Plan, quantizer float64, underspent bool)
}

// A freeChoice lists several recipes for each GOB.
type freeChoice struct{ *menu.Lister }

func (c freeChoice) begin(_ *decision, f menu.Frame) { c.Begin(f) }

func (c freeChoice) written(_ *Plan, quantizer float64, underspent bool) {
	c.Follow(quantizer, underspent)
}

// newOptimizer leaves the lister to its caller.
func newOptimizer(s setup) *optimizer {
	return &optimizer{shaper: newShaper(s), modes: s.Modes, choice: s.Parity.Choice}
}

func (o *optimizer) typical() int { return o.lister.Typical() }

func (o *optimizer) decide(d *decision, r *Request) error {
	frame := menu.Frame{Source: d.source, Intra: d.intra, Persistence: 1, Weights: d.weights}
	if o.modes == PerMacroblock {
		frame.Persistence = persistence(r.FeedbackFrames)
	}
	o.shaper.begin(r, d.frame, frame.Persistence)
	o.shaper.thrift.begin(r, d.layout.PerPixel()/frame.Persistence)
	o.lister.begin(d, frame)
	if o.list(o.choice != Joint); !o.shaper.search() {
		return errBarred
	}
	return o.conclude(d, o.choice == Sequential)
}

func (o *optimizer) list(blind bool) { o.shaper.menus, o.shaper.blind = o.lister.List(blind), blind }

// conclude solves the best shape again for as long as the sender reconsiders its
// repeats, and at least once if again is set. It then records the plan.
func (o *optimizer) conclude(d *decision, again bool) error {
	for ; o.reconsider(d) || again; again = false {
		if o.list(o.choice == Blind); !o.shaper.keep() {
			return errBarred
		}
	}
	o.shaper.record(d)
	if o.weighted = d.weights != nil; o.weighted {
		o.inRegion = d.meanQuantizer(d.codesAtFullWeight)
	}
	return nil
}

func (o *optimizer) reconsider(d *decision) bool {
	d.repeats = o.shaper.appendRepeats(d.repeats[:0])
	return o.shaper.request.reconsiders(d.repeats)
}

func (o *optimizer) written(p *Plan, r *Request) {
	s := o.shaper
	quantizer, underspent := p.Quantizer, 2*s.plan.Time < min(r.Time, s.period())
	if o.weighted {
		quantizer = o.inRegion
	}
	if p.Intra && s.frame > 0 { // which says little of the P pictures to come
		quantizer, underspent = math.NaN(), false
	}
	o.lister.written(p, quantizer, underspent)
	s.thrift.planned(&s.plan, quantizer)
}

func (o *optimizer) estimated(mse float64) { o.shaper.thrift.estimated(mse) }
