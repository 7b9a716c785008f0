package video

import (
	"errors"
	"math"

	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/picture"
)

// ErrBarred says that a request's Allows left no way to send some packet.
var ErrBarred = errors.New("the policy allows a packet no class, however it is coded")

// An optimizer decides frames for the least expected distortion at the receiver.
type optimizer struct {
	*shaper
	lister     lister
	quantizers quantizers
	windows    []*rope.Window
	// inRegion is the last frame's quantizer where the weight was full, if there is a region.
	inRegion float64
	// control, unless nil, leaves it only one recipe for each GOB.
	control *controller
	// slicer is nil if the units are GOBs. The forecasts are for its P and I pictures.
	slicer    *sliceWriter
	forecasts [2]forecast
}

// A lister fills the menus for the frame in hand, as candidates do for a single layer.
type lister interface {
	build(q *quantizers, believed *rope.Frame)
}

func newOptimizer(e *Encoder, rate picture.FrameRate) *optimizer {
	poser := &poser{candidates: newCandidates(e.layout, e.codec, e.coding.Modes), parity: e.coding.Parity, frameRate: rate}
	o := &optimizer{shaper: newShaper(poser, e.coding), lister: poser.candidates, quantizers: newQuantizers(e.coding), windows: e.windows}
	if settings := e.coding.RateControl; settings != nil {
		o.control, o.thrift.on = newController(*settings, o.shaper), false
		o.lister = o.control
	}
	if o.hasRegion = e.coding.Region != nil; o.hasRegion || o.control != nil {
		e.decision.stepped = make([]int, len(e.decision.modes))
	}
	if slicer, slices := e.writer.(*sliceWriter); slices {
		f := newForecast(slicer.Slicing, e.layout.GOBs)
		o.slicer, o.forecasts = slicer, [2]forecast{f, f}
	}
	return o
}

func (o *optimizer) typical() int {
	if o.control != nil {
		return o.control.typical()
	}
	return o.quantizers.typical()
}

func (o *optimizer) decide(d *decision, source *picture.Picture, r *Request) error {
	o.begin(r)
	o.frame, o.source, o.intraOnly, o.persistence = d.frame, source, d.intra, 1
	if o.modes == PerMacroblock {
		o.persistence = persistence(r.FeedbackFrames)
	}
	o.thrift.begin(r, o.perPixel/o.persistence)
	if d.intra {
		o.quantizers.widenIntra()
	}
	if o.slicer != nil {
		o.expectSlices(d.intra)
	}
	if o.reference = o.windows[0].Latest(); d.weights != nil {
		o.weights = d.weights
	}
	if o.control != nil {
		o.control.begin(d)
	}
	blind := o.parity.Choice != Joint
	o.listMenus(blind)
	if !o.search(blind) || !o.agreeOnRepeats(d, o.parity.Choice == Sequential) {
		return ErrBarred
	}
	if o.record(d); o.slicer != nil && !o.fitSlices(d) {
		return ErrBarred
	}
	return nil
}

func (o *optimizer) listMenus(blind bool) {
	o.reference = o.windows[0].Latest()
	var believed *rope.Frame
	if blind {
		believed = o.windows[1].Latest()
	}
	o.lister.build(&o.quantizers, believed)
}

// agreeOnRepeats solves the best shape again for as long as the sender
// reconsiders, and at least once if again is set. It reports whether a plan remains.
func (o *optimizer) agreeOnRepeats(d *decision, again bool) bool {
	for blind := o.parity.Choice == Blind; o.reconsider(d) || again; again = false {
		if o.listMenus(blind); !o.keep(blind) {
			return false
		}
	}
	return true
}

func (o *optimizer) reconsider(d *decision) bool {
	r := o.request
	d.repeats = d.repeats[:0]
	for _, choice := range o.plan.Choices[:len(r.Repeats)] {
		way := Way{Class: optimize.Unsent}
		if choice.Transport != optimize.Unsent {
			way = wayOf(&o.plain[choice.Transport])
		}
		d.repeats = append(d.repeats, way)
	}
	return len(r.Repeats) > 0 && r.Reconsider != nil && r.Reconsider(d.repeats)
}

// record puts the best plan's choices in the decision.
func (o *optimizer) record(d *decision) {
	repeats := len(o.request.Repeats)
	stages := o.pose(o.best, false).Stages[repeats:]
	d.bundles, d.overBudget = d.bundles[:0], o.plan.OverBudget
	if d.parity, d.parityWay = o.best.parity, wayOf(&o.plain[o.best.way]); o.fixesPackets() {
		d.packets = o.parity.Packets
	}
	if o.request.Unprotected {
		d.parity, d.packets = 0, 0
	}
	for i, choice := range o.plan.Choices[repeats:] {
		first, end := o.best.bundle(i, o.layout.GOBs)
		transport := &stages[i].Transports[choice.Transport]
		d.bundles = append(d.bundles, Bundle{First: first, End: end, Way: wayOf(transport), Needed: transport.Spread.Needed})
		d.spread = transport.Spread.Packets
		for gob := first; gob < end; gob++ {
			r := o.mixtures[i].recipe(choice.Candidate, gob-first)
			d.quantizers[gob] = r.quantizer
			copy(d.modesOf(gob), r.modes)
			copy(d.steppedOf(gob), r.stepped)
		}
	}
	if o.hasRegion {
		o.inRegion = o.fullWeightQuantizer(d)
	}
}

func (o *optimizer) written(p *Plan, r *Request) {
	if o.control != nil {
		o.control.written(p)
	}
	quantizer, underspent := p.Quantizer, 2*o.plan.Time < min(r.Time, o.period())
	if o.hasRegion {
		quantizer = o.inRegion
	}
	if p.Intra && o.frame > 0 { // which says little of the P pictures to come
		quantizer, underspent = math.NaN(), false
	}
	o.quantizers.follow(quantizer, underspent)
	o.thrift.planned(&o.plan, quantizer)
}

func (o *optimizer) estimated(mse float64) { o.thrift.estimated(mse) }
