package call

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/stream"
)

// guardedMemory is the weight that past frames keep in what a guarded planner has seen.
const guardedMemory = 0.9

// A guarded planner imposes the flow's protections on the plans of a live one. It shows
// that one the path as they make it: with the rate, price and loss of recent frames.
type guarded struct {
	planner
	*session
	sender *sender

	request video.Request
	radios  []int // the sender's index of each of the request's
	ladders [][]int
	plan    video.Plan
	// promoted is the share of the bytes of P frames to promote, and owed how many are due for that.
	promoted, owed float64
	// base has all that is not of an enhancement layer.
	base, enhancement guardedPath
}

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

func newGuarded(s *sender, live planner) *guarded {
	g := &guarded{planner: live, session: s.session, sender: s}
	for range s.Classes {
		g.base.curves = append(g.base.curves, video.NewLossCurve(s.Horizon()+s.Grace))
		g.enhancement.curves = append(g.enhancement.curves, video.NewLossCurve(s.Horizon()+s.Grace))
	}
	usual := s.usualProtection()
	var offered []path.Radio
	for i, option := range s.radios.Options {
		if option.Choice.Attempts == orZero(usual.Attempts)[0] {
			g.radios, offered = append(g.radios, i), append(offered, option)
		}
	}
	g.ladders, g.base.radios = ladders(offered), g.radiosFor(usual, &g.base)
	if g.Coding.Layered() {
		g.enhancement.radios = g.radiosFor(&g.Protection.Of[stream.P][video.Enhancement], &g.enhancement)
	}
	return g
}

// radiosFor returns the radio choices as they turn out for packets with a protection, whose class and attempts decide their retries.
func (g *guarded) radiosFor(p *Protection, seen *guardedPath) (radios []video.Radio) {
	for _, i := range g.radios {
		way := p.impose(video.Way{Radio: i}, g.sender.radios)
		radio := guardedRadio{Radio: &g.sender.radios.Options[way.Radio], class: -1, seen: seen}
		if g.protects(Protection.setsClass) {
			radio.class = way.Class
		}
		radios = append(radios, radio)
	}
	return radios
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

// usualProtection is that of what matters most in most frames.
func (c *Config) usualProtection() *Protection {
	return &c.Protection.Of[stream.P][c.Coding.Parts()[0]]
}

func (g *guarded) Plan(frame int, r *video.Request) (*video.Plan, error) {
	if r.Unprotected {
		return g.planner.Plan(frame, r)
	}
	planned, err := g.planner.Plan(frame, g.view(r))
	if err != nil {
		return nil, err
	}
	p := &g.plan
	*p = *planned
	p.Bundles, p.Codes = slices.Clone(p.Bundles), slices.Clone(p.Codes) // since runs may share a plan
	for i := range p.Bundles {
		b := &p.Bundles[i]
		b.Way = g.protectionOf(b).impose(g.outward(b.Way), g.sender.radios)
	}
	if g.protects(Protection.setsParity) {
		g.addCodes()
		return p, nil
	}
	for i := range p.Codes {
		if code := &p.Codes[i]; code.End > 0 {
			code.Way = g.own(p.Bundles[code.End-1].Part).impose(g.outward(code.Way), g.sender.radios)
		}
	}
	return p, nil
}

func (g *guarded) own(part video.Part) *Protection {
	return &g.Protection.Of[g.sender.typeOf(&g.plan)][part]
}

// protectionOf spreads the promoted bundles evenly.
func (g *guarded) protectionOf(b *video.Bundle) *Protection {
	size := float64(g.plan.Size(b))
	if !g.plan.Intra {
		g.owed += g.promoted * size
	}
	if !g.plan.Intra && g.owed > size/2 {
		g.owed -= size
		return &g.Protection.Of[stream.I][b.Part]
	}
	return g.own(b.Part)
}

// outward turns a way of the inner planner's into the sender's.
func (g *guarded) outward(way video.Way) video.Way {
	if len(g.radios) > 0 {
		way.Radio = g.radios[way.Radio]
	}
	return way
}

// addCodes gives parity to each run of bundles that share it.
func (g *guarded) addCodes() {
	p, packets := &g.plan, 0
	p.Codes = p.Codes[:0]
	for i := range p.Bundles {
		b := &p.Bundles[i]
		packets += g.packetsFor(p.Size(b))
		own := g.own(b.Part)
		if i+1 == len(p.Bundles) || g.own(p.Bundles[i+1].Part).Code != own.Code {
			p.Codes = append(p.Codes, video.Code{End: i + 1, Parity: orZero(own.Parity)[0].For(packets), Way: own.impose(b.Way, g.sender.radios)})
			packets = 0
		}
	}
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
	fixedClass := g.protects(Protection.setsClass)
	if fixedClass {
		all = all[usual.Classes[0]:][:1]
	}
	if p.classes, p.radioShare = append(p.classes[:0], all...), 1; p.planned < 1 { // or it has lately sent nothing
		return p.classes
	}
	for i := range p.classes {
		class := &p.classes[i]
		class.Rate, class.Price, class.Added = class.Rate*sim.Rate(p.planned/p.sent), class.Price*sim.Price(p.sent/p.planned), p.sent/p.planned-1
		if fixedClass {
			class.Price = sim.Price(p.cost / sim.Size(p.planned).Kilobits())
		}
		// A fine layer's losses depend on the powers that it chooses, so the past says little of them.
		fine := p == &g.enhancement && g.Coding.Layers.Kind == video.FineLayers
		if !fine && (g.protects(Protection.setsParity) || fixedClass && g.Coding.Parity.Scheme == video.NoParity) {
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

// observe takes a frame that has just been queued and judged.
func (g *guarded) observe(f *sentFrame) {
	paths := [...]*guardedPath{&g.base, &g.enhancement}
	for _, p := range paths {
		p.planned, p.sent, p.cost, p.missing = p.planned*guardedMemory, p.sent*guardedMemory, p.cost*guardedMemory, p.missing*guardedMemory
		p.radioMissing *= guardedMemory
	}
	imposed := g.protects(Protection.setsParity)
	for i, packet := range f.Packets {
		p, size, grown := paths[one(f.partOf(i) == video.Enhancement)], float64(g.Header+packet.Size), 1.0
		if block := f.sends[i].block; block != nil {
			grown = block.code.growth()
		}
		p.sent, p.cost = p.sent+size*grown, p.cost+float64(g.Classes[packet.Class].Price.Of(g.Header+packet.Size))*grown
		if !packet.Parity || !imposed {
			p.planned += size
		}
		if packet.Bundle >= 0 {
			a, _ := f.sends[i].latest()
			p.missing, p.radioMissing = p.missing+size*f.chances[packet.Bundle].loss, p.radioMissing+size*a.radio.Loss
		}
	}
}
