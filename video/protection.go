package video

import (
	"cmp"
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

const (
	// MostBlockPackets is the longest that a Reed-Solomon code over bytes can be.
	MostBlockPackets = 256

	// A spread GOB is offered the strengths whose chance of failure lies between these.
	hopeless, overkill = 0.9, 1e-5
	mostStrengths      = 8
	// slightCorrelation is as much as chance shows in a few seconds of independent losses.
	slightCorrelation = 0.1
	// longestToMean is about the ratio of a frame's longest packet to its mean.
	longestToMean = 1.25
)

// protect adds the shape's parity to the bundles' transports, and sets time
// aside for their repeats (Zhai 2004, section 4.3.3).
//
// The packets' sizes and ways are still open, so it takes them to be of one size
// and to leave at an even pace, and a packet's fellows in the block to go its way.
func (p *poser) protect(s shape, bundles []optimize.Stage) {
	code := &p.plain[s.way]
	p.problem.Together = p.request.Classes[code.Class].Correlation
	if p.request.Unprotected {
		return
	}
	if p.window = sim.Never; s.parity > 0 || p.parity.Scheme == SpreadGOBs {
		p.window = p.codeWindow(code, bundles, max(p.parity.Packets, p.units(s)+s.parity))
		p.problem.Time = min(p.problem.Time, p.window)
	}
	if p.parity.Scheme == SpreadGOBs {
		p.spread(code, bundles)
		return
	}
	p.problem.Parity = optimize.Parity{Packets: s.parity, Transport: *code, Bursty: p.problem.Together > slightCorrelation}
	b := block{sources: p.sourcePackets(s), parity: s.parity}
	if p.request.AirTime > 0 {
		p.problem.Parity.Transport.Radio = nil
	}
	b.code = p.typical(&p.problem.Parity.Transport, b.sources+b.parity)
	for t := range p.plain {
		b.own = p.typical(&p.plain[t], b.sources+b.parity)
		share := airShare(p.request, code.Rate.TimeFor(b.own.size*sim.Size(s.parity)).Scale(longestToMean))
		for i := range bundles {
			stage, place := &bundles[i], (2*i+1)*b.sources/(2*len(bundles))
			transport := &stage.Transports[t]
			if transport.AirShare = share; s.parity > 0 {
				transport.Repaired = p.repaired(&b, place, stage.Due, i == len(bundles)/2 && t == s.way)
				stage.ParityMiss = code.Loss.At(stage.Due - p.departure(b.sources+b.parity/2, b.sources, b.sources+b.parity))
			}
			transport.Reserve = (1 - transport.Repaired) * b.own.repeats(stage.Due-p.departure(place, b.sources, b.sources+b.parity))
		}
	}
}

// codeWindow returns how long a frame may take if the last packet of its code is
// to have any chance, or sim.Never if none has. The trellis sees to it that source
// packets are in time, but not the packets that follow them.
func (p *poser) codeWindow(code *optimize.Transport, bundles []optimize.Stage, packets int) sim.Time {
	first, last := &bundles[0], &bundles[len(bundles)-1]
	if p.parity.Scheme == SpreadGOBs {
		first = last
	}
	start := p.request.Free
	if len(p.request.Repeats) == 0 {
		start = max(start, first.Ready)
	}
	steps := slices.IndexFunc(code.Loss.Values, func(miss float64) bool { return miss < 1 })
	window := last.Due - start - sim.Time(steps+1)*code.Loss.Step()
	if steps < 0 || window <= 0 {
		return sim.Never
	}
	if code.Transit > 0 { // which the last packet's share of the bytes takes too
		return window.Scale(1 / (1 + longestToMean*float64(code.Rate/code.Transit)/float64(packets)))
	}
	return window
}

// A block is a frame's packets, as far as they can be foreseen.
type block struct {
	sources, parity int
	own, code       typicalPacket
}

// A typicalPacket is one of the mean size, sent in some way.
type typicalPacket struct {
	*optimize.Transport
	size  sim.Size
	radio RadioOutlook
}

func (p *poser) typical(t *optimize.Transport, packets int) typicalPacket {
	each := min(p.period(), p.window) / sim.Time(packets)
	packet := typicalPacket{Transport: t, size: min(max(sim.Size(each.Seconds()*float64(t.Rate)/8), t.Header+1), t.MTU)}
	if t.Radio == nil {
		return packet
	}
	if air := t.Radio.Outlook(packet.size, packet.size-t.Header, t.Class).AirTime; air > each {
		packet.size = max(sim.Size(float64(packet.size)*float64(each)/float64(air)), t.Header+1)
	}
	packet.radio = t.Radio.Outlook(packet.size, packet.size-t.Header, t.Class)
	return packet
}

func (t *typicalPacket) miss(slack sim.Time) float64 {
	miss := t.Loss.At(slack - t.radio.Delay)
	return miss + (1-miss)*t.radio.Loss
}

func (t *typicalPacket) unrepaired(slack sim.Time) float64 {
	if t.Unrepaired == nil {
		return 1
	}
	return t.Unrepaired.At(slack)
}

// repeats returns how often it is expected to be sent again.
func (t *typicalPacket) repeats(slack sim.Time) float64 {
	miss := t.miss(slack)
	if miss == 1 {
		return 0
	}
	return min(1, miss*(1-t.unrepaired(slack))/(1-miss))
}

// framePackets returns how many full packets fit in the frame's time.
func (p *poser) framePackets(t *optimize.Transport) int {
	return int(min(p.request.Time, 2*p.period(), p.window).Seconds() * float64(t.Rate) / t.MTU.Bits())
}

func (p *poser) sourcePackets(s shape) int {
	return max(p.units(s), p.framePackets(&p.plain[s.way])-s.parity)
}

// units returns how many source packets a shape has, apart from fragments.
func (p *poser) units(s shape) int {
	if p.forecast != nil {
		return p.forecast.packets()
	}
	return s.bundles
}

// departure guesses when the i-th of a frame's packets leaves.
func (p *poser) departure(i, sources, packets int) sim.Time {
	r := p.request
	each := min(r.Time, p.period(), p.window) / sim.Time(packets)
	ready := func(i int) sim.Time { return r.Slots[((i+1)*len(r.Slots)-1)/sources].Ready }
	last := min(i, sources-1)
	return max(max(r.Free, ready(0))+sim.Time(i+1)*each, ready(last)+sim.Time(i-last+1)*each)
}

// period returns the time that a frame, or its layer, usually takes.
func (p *poser) period() sim.Time { return cmp.Or(p.request.span, p.frameRate.Start(1)) }

// repaired returns the chance that parity rebuilds a source packet by due, if
// it is lost. With setsTogether, it also notes how its neighbour then fares.
func (p *poser) repaired(b *block, source int, due sim.Time, setsTogether bool) float64 {
	packets := b.sources + b.parity
	blocks, place := (packets+MostBlockPackets-1)/MostBlockPackets, 0
	p.odds.Miss, p.odds.Correlation = p.odds.Miss[:0], p.request.Classes[b.own.Class].Correlation
	for i := 0; i < packets; i += blocks {
		packet := &b.code
		if i < b.sources {
			packet, place = &b.own, min(source, i)/blocks
		}
		p.odds.Miss = append(p.odds.Miss, packet.miss(due-p.departure(i, b.sources, packets)))
	}
	// What is wanted is the chance of failure given its loss, even where it has none.
	p.odds.Miss[place] = max(p.odds.Miss[place], overkill)
	failure := p.odds.Failure(b.parity/blocks, place)
	if setsTogether && place > 0 && failure > 0 {
		p.problem.Together = p.odds.Failure(b.parity/blocks, place, place-1) / failure
	}
	// A proxy beyond the radio can make parity only if all the other sources reach it.
	made := math.Pow(1-b.own.radio.Unprotected, float64((b.sources-1)/blocks))
	return made * max(0, 1-failure/p.odds.Miss[place])
}

// spread offers each bundle several strengths in place of packets of its own (4.2).
func (p *poser) spread(way *optimize.Transport, bundles []optimize.Stage) {
	packets := p.parity.Packets
	if packets == 0 {
		packets = min(max(len(p.menus), p.framePackets(way)+1), MostBlockPackets)
	}
	column, transport := p.typical(way, packets), *way
	transport.Spread = optimize.Spread{Packets: packets, Typical: column.radio, TypicalSize: column.size}
	p.problem.Overhead = transport.SpreadLoad(p.request.Header * sim.Size(packets))
	transport.AirShare, transport.Spread.Share = airShare(p.request, p.problem.Overhead.Time), 1/float64(len(bundles))
	p.problem.Together = 0.5 // the GOB above is lost too unless it is the stronger
	for i := range bundles {
		stage := &bundles[i]
		p.odds.Miss, p.odds.Correlation = p.odds.Miss[:0], p.request.Classes[way.Class].Correlation
		for j := range packets {
			p.odds.Miss = append(p.odds.Miss, column.miss(stage.Due-p.departure(j, 1, packets)))
		}
		unrepaired := column.unrepaired(stage.Due - p.departure(packets-1, 1, packets))
		stage.Transports = stage.Transports[:0]
		for needed, step := packets, max(1, packets/(2*mostStrengths)); needed > 0 && len(stage.Transports) < mostStrengths; needed -= step {
			failure := p.odds.Failure(packets - needed)
			if failure > hopeless && len(stage.Transports) > 0 {
				continue
			}
			transport.Spread.Needed, transport.Spread.Loss = needed, failure*unrepaired
			transport.Reserve = failure * (1 - unrepaired) / float64(needed)
			if stage.Transports = append(stage.Transports, transport); failure < overkill {
				break
			}
		}
	}
}
