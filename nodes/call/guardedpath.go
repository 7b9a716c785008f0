package call

import (
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/stream"
)

// guardedMemory is the weight that past frames keep in what a guarded planner has seen.
const guardedMemory = 0.9

// A guardedPath is the path as the protections make it for one layer.
type guardedPath struct {
	classes []video.Class
	curves  []*video.LossCurve // for each of those
	radios  []video.Radio
	// These add up recent frames: the bytes that the encoder planned, what they came to
	// with parity, what that cost, and how many of the first were expected to be missing,
	// in the end and through the radios alone.
	planned, sent, cost, missing, radioMissing float64
	// radioShare is how much of the radios' loss the protections leave.
	radioShare float64
}

// A guardedRadio is a radio choice as protections make it. class is negative unless one is imposed.
type guardedRadio struct {
	video.Radio
	class int
	seen  *guardedPath
}

func (r guardedRadio) Outlook(size, payload sim.Size, class int) video.RadioOutlook {
	if r.class >= 0 {
		class = r.class
	}
	outlook := r.Radio.Outlook(size, payload, class)
	outlook.Loss *= r.seen.radioShare
	return outlook
}

// radiosFor returns the radio choices as they turn out for packets with a protection, whose class and attempts decide their retries.
func (g *guarded) radiosFor(p *Protection, seen *guardedPath) (radios []video.Radio) {
	for _, i := range g.radios {
		way := p.impose(video.Way{Radio: i}, g.known)
		radio := guardedRadio{Radio: &g.known.Options[way.Radio], class: -1, seen: seen}
		if g.fixedClass {
			radio.class = way.Class
		}
		radios = append(radios, radio)
	}
	return radios
}

func (g *guarded) view(r *video.Request) *video.Request {
	q := &g.request
	*q = *r
	q.Classes, q.Radios, q.Ladders = g.classes(&g.base, g.usualProtection(), r.Classes), g.base.radios, g.ladders
	if g.Coding.Layered() {
		q.EnhancementClasses = g.classes(&g.enhancement, &g.Protection.Of[stream.P][video.Enhancement], r.Classes)
		q.EnhancementRadios = g.enhancement.radios
	}
	return q
}

// classes returns what some classes are to a layer with the given protection.
func (g *guarded) classes(p *guardedPath, usual *Protection, all []video.Class) []video.Class {
	if g.fixedClass {
		all = all[usual.Classes[0]:][:1]
	}
	if p.classes, p.radioShare = append(p.classes[:0], all...), 1; p.planned < 1 { // or it has lately sent nothing
		return p.classes
	}
	for i := range p.classes {
		class := &p.classes[i]
		class.Rate, class.Price, class.Added = class.Rate*sim.Rate(p.planned/p.sent), class.Price*sim.Price(p.sent/p.planned), p.sent/p.planned-1
		if g.fixedClass {
			class.Price = sim.Price(p.cost / sim.Size(p.planned).Kilobits())
		}
		// A fine layer's losses depend on the powers that it chooses, so the past says little of them.
		fine := p == &g.enhancement && g.Coding.Layers.Kind == video.FineLayers
		if !fine && (g.fixedParity || g.fixedClass && g.Coding.Parity.Scheme == video.NoParity) {
			class.Missing, class.Unrepaired = p.levelled(p.curves[i], class.Missing), nil
		}
	}
	return p.classes
}

// levelled fills a curve with the lateness of another, and the loss that recent frames were left with.
// As much of that as the radios account for stays with them, where it depends on the choice of code and power.
func (p *guardedPath) levelled(curve, path *video.LossCurve) *video.LossCurve {
	if p.missing < p.radioMissing {
		p.radioShare = p.missing / p.radioMissing
	}
	loss, lost := max(0, p.missing-p.radioMissing)/p.planned, slices.Min(path.Values)
	for i, missing := range path.Values {
		if curve.Values[i] = 1; lost < 1 {
			curve.Values[i] = 1 - (1-loss)*(1-missing)/(1-lost)
		}
	}
	return curve
}

// Observe learns what the protections have made of a frame.
func (g *guarded) Observe(f *sentFrame) {
	paths := [...]*guardedPath{&g.base, &g.enhancement}
	for _, p := range paths {
		p.planned, p.sent, p.cost, p.missing = p.planned*guardedMemory, p.sent*guardedMemory, p.cost*guardedMemory, p.missing*guardedMemory
		p.radioMissing *= guardedMemory
	}
	for i, packet := range f.Packets {
		p, size, grown := paths[one(f.partOf(i) == video.Enhancement)], float64(g.Header+packet.Size), 1.0
		if block := f.sends[i].block; block != nil {
			grown = block.code.growth()
		}
		p.sent, p.cost = p.sent+size*grown, p.cost+float64(g.Classes[packet.Class].Price.Of(g.Header+packet.Size))*grown
		if !packet.Parity || !g.fixedParity {
			p.planned += size
		}
		if packet.Bundle >= 0 {
			a, _ := f.sends[i].latest()
			p.missing, p.radioMissing = p.missing+size*f.chances[packet.Bundle].loss, p.radioMissing+size*a.radio.Loss
		}
	}
}
