package call

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/stream"
)

// A guarded planner imposes the flow's protections on the plans of a live one. It shows
// that one the path as they make it: with the rate, price and loss of recent frames.
type guarded struct {
	planner
	*session
	// known are the sender's radios.
	known *path.Radios
	// These say what the protections take out of the inner planner's hands.
	fixedClass, fixedParity bool

	request   video.Request
	radios    []int // the sender's index of each of the request's
	ladders   [][]int
	plan      video.Plan
	frameType stream.Type // of that plan
	// promoted is the share of the bytes of P frames to promote, and owed how many are due for that.
	promoted, owed float64
	// base has all that is not of an enhancement layer.
	base, enhancement guardedPath
}

func newGuarded(s *session, radios *path.Radios, live planner) (g *guarded, err error) {
	g = &guarded{planner: live, session: s, known: radios, fixedClass: s.protects(Protection.setsClass), fixedParity: s.protects(Protection.setsParity)}
	for range s.Classes {
		g.base.curves = append(g.base.curves, video.NewLossCurve(s.Horizon()+s.Grace))
		g.enhancement.curves = append(g.enhancement.curves, video.NewLossCurve(s.Horizon()+s.Grace))
	}
	usual := s.usualProtection()
	var offered []path.Radio
	for i, option := range radios.Options {
		if option.Choice.Attempts == orZero(usual.Attempts)[0] {
			g.radios, offered = append(g.radios, i), append(offered, option)
		}
	}
	g.ladders, g.base.radios = ladders(offered), g.radiosFor(usual, &g.base)
	if g.Coding.Layered() {
		g.enhancement.radios = g.radiosFor(&g.Protection.Of[stream.P][video.Enhancement], &g.enhancement)
	}
	g.promoted, err = s.promotedShare()
	return g, err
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
	*p, g.frameType = *planned, g.typeOf(frame, planned)
	p.Bundles, p.Codes = slices.Clone(p.Bundles), slices.Clone(p.Codes) // since runs may share a plan
	for i := range p.Bundles {
		b := &p.Bundles[i]
		b.Way = g.protectionOf(b).impose(g.outward(b.Way), g.known)
	}
	if g.fixedParity {
		g.addCodes()
		return p, nil
	}
	for i := range p.Codes {
		if code := &p.Codes[i]; code.End > 0 {
			code.Way = g.own(p.Bundles[code.End-1].Part).impose(g.outward(code.Way), g.known)
		}
	}
	return p, nil
}

func (g *guarded) own(part video.Part) *Protection {
	return &g.Protection.Of[g.frameType][part]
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
			p.Codes = append(p.Codes, video.Code{End: i + 1, Parity: orZero(own.Parity)[0].For(packets), Way: own.impose(b.Way, g.known)})
			packets = 0
		}
	}
}
