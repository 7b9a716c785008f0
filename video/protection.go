package video

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

const (
	// MostBlockPackets is the longest that a Reed-Solomon code over bytes can be.
	MostBlockPackets = 256

	// A spread GOB is offered the strengths whose chance of failure lies between these.
	hopeless, overkill = 0.9, 1e-5
	mostStrengths      = 8
)

// protect adds the shape's parity to the bundles' transports, and sets time
// aside for their repeats (Zhai 2004, section 4.3.3).
//
// The packets' sizes and classes are still open, so it takes them to leave at
// an even pace, and a packet's fellows in the block to share its class.
func (p *poser) protect(s shape, bundles []optimize.Stage) {
	code := &p.request.Classes[s.class]
	p.problem.Together = code.Correlation
	if p.request.Unprotected {
		return
	}
	if p.parity.Scheme == SpreadGOBs {
		p.spread(s, bundles)
		return
	}
	p.problem.Parity = optimize.Parity{Packets: s.parity, Rate: code.Rate, Price: code.Price}
	sources := p.sourcePackets(s)
	for i := range bundles {
		stage, own := &bundles[i], (2*i+1)*sources/(2*len(bundles))
		for t := range stage.Transports {
			transport, class := &stage.Transports[t], &p.request.Classes[t]
			if s.parity > 0 {
				tolerated, place := p.fillBlock(class, code, sources, s.parity, own, stage.Due)
				failure := p.odds.Failure(tolerated, place)
				transport.Repaired = 1 - failure/p.odds.Miss[place]
				if i == len(bundles)/2 && t == s.class && place > 0 && failure > 0 {
					p.problem.Together = p.odds.Failure(tolerated, place, place-1) / failure
				}
			}
			slack := stage.Due - p.departure(own, sources, sources+s.parity)
			transport.Reserve = (1 - transport.Repaired) * class.repeats(slack)
		}
	}
}

// repeats returns how often a packet is expected to be sent again.
func (c *Class) repeats(slack sim.Time) float64 {
	missing := c.Missing.At(slack)
	if missing == 1 {
		return 0
	}
	return min(1, (missing-c.Unrepeated.At(slack))/(1-missing))
}

// framePackets returns how many full packets fit in the frame's time.
func (p *poser) framePackets(class int) float64 {
	r := p.request
	return min(r.Time, 2*p.period()).Seconds() * float64(r.Classes[class].Rate) / r.MTU.Bits()
}

func (p *poser) sourcePackets(s shape) int {
	return max(s.bundles, int(p.framePackets(s.class))-s.parity)
}

// departure guesses when the i-th of a frame's packets leaves.
func (p *poser) departure(i, sources, packets int) sim.Time {
	r := p.request
	each := min(r.Time, p.period()) / sim.Time(packets)
	ready := func(i int) sim.Time { return r.Slots[((i+1)*len(r.Slots)-1)/sources].Ready }
	last := min(i, sources-1)
	return max(max(r.Free, ready(0))+sim.Time(i+1)*each, ready(last)+sim.Time(i-last+1)*each)
}

func (p *poser) period() sim.Time { return p.frameRate.Start(1) }

// fillBlock sets the odds to those of the block that holds a source packet,
// and returns how many losses it tolerates and that packet's place in it.
func (p *poser) fillBlock(class, code *Class, sources, parity, own int, due sim.Time) (tolerated, place int) {
	blocks := (sources + parity + MostBlockPackets - 1) / MostBlockPackets
	p.odds.Miss, p.odds.Correlation = p.odds.Miss[:0], class.Correlation
	for i := 0; i < sources+parity; i += blocks {
		curve := class.Missing
		if i >= sources {
			curve = code.Missing
		} else {
			place = min(own, i) / blocks
		}
		p.odds.Miss = append(p.odds.Miss, curve.At(due-p.departure(i, sources, sources+parity)))
	}
	// What is wanted is the chance of failure given its loss, even where it has none.
	p.odds.Miss[place] = max(p.odds.Miss[place], overkill)
	return parity / blocks, place
}

// spreadPackets returns how many packets a spread frame has.
func (p *poser) spreadPackets(class int) int {
	if p.parity.Packets > 0 {
		return p.parity.Packets
	}
	return min(max(len(p.menus), int(p.framePackets(class))+1), MostBlockPackets)
}

// spread offers each GOB several strengths in place of packets of its own (4.2).
func (p *poser) spread(s shape, bundles []optimize.Stage) {
	class, packets := &p.request.Classes[s.class], p.spreadPackets(s.class)
	headers := p.request.Header * sim.Size(packets)
	p.problem.Overhead = optimize.Load{Time: class.Rate.TimeFor(headers), Cost: class.Price.Of(headers)}
	p.problem.Together = 0.5 // the GOB above is lost too unless it is the stronger
	for i := range bundles {
		stage := &bundles[i]
		p.odds.Miss, p.odds.Correlation = p.odds.Miss[:0], class.Correlation
		for j := range packets {
			p.odds.Miss = append(p.odds.Miss, class.Missing.At(stage.Due-p.departure(j, 1, packets)))
		}
		slack := stage.Due - p.departure(packets-1, 1, packets)
		unrepeated := 1.0
		if missing := class.Missing.At(slack); missing > 0 {
			unrepeated = class.Unrepeated.At(slack) / missing
		}
		stage.Transports = stage.Transports[:0]
		for needed, step := packets, max(1, packets/(2*mostStrengths)); needed > 0 && len(stage.Transports) < mostStrengths; needed -= step {
			failure := p.odds.Failure(packets - needed)
			if failure > hopeless && len(stage.Transports) > 0 {
				continue
			}
			transport := p.plain[s.class]
			transport.Spread = optimize.Spread{Packets: packets, Needed: needed, Loss: failure * unrepeated}
			transport.Reserve = failure * (1 - unrepeated) / float64(needed)
			if stage.Transports = append(stage.Transports, transport); failure < overkill {
				break
			}
		}
	}
}
