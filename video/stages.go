package video

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/fec"
	"github.com/vidsim/vidsim/video/internal/menu"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/picture"
)

// A poser turns the menus and a request into the optimizer's problem for a shape.
type poser struct {
	parity    Parity
	frameRate picture.FrameRate

	// What is known of the frame in hand.
	frame   int
	request *Request
	// persistence is how many times an error from loss counts, beside one from coding.
	persistence float64
	menus       []menu.Menu
	// blind says that their recipes were chosen without regard to the chance of loss.
	blind bool

	problem  optimize.Problem
	window   sim.Time        // that the deadline leaves the problem's code
	mixtures []menu.Mixtures // for each bundle of the problem
	odds     fec.Odds
	plain    []optimize.Transport // one for each class and radio choice

	// With slices: how GOBs are expected to be cut, and what drafts have taken beyond that.
	forecast *sliceForecast
	cutting  optimize.Cutting
	surplus  optimize.Load
}

func (p *poser) begin(r *Request, frame int, persistence float64) {
	p.frame, p.persistence = frame, persistence
	p.request, p.plain, p.window = r, p.plain[:0], sim.Never
	for class := range r.Classes {
		for radio := range max(1, len(r.Radios)) {
			p.plain = append(p.plain, r.transport(Way{Class: class, Radio: radio}))
		}
	}
}

// pose builds the problem. A blind one has no drift and no loss.
func (p *poser) pose(s shape, blind bool) *optimize.Problem {
	r := p.request
	count := len(r.Repeats) + s.bundles
	p.problem = optimize.Problem{
		Stages:  slices.Grow(p.problem.Stages[:0], count)[:count],
		Classes: len(r.Classes), Free: r.Free, Time: r.Time, Goal: r.Goal.posed(),
	}
	for i := range r.Repeats {
		p.poseRepeat(&p.problem.Stages[i], &r.Repeats[i])
	}
	bundles := p.problem.Stages[len(r.Repeats):]
	p.mixtures = slices.Grow(p.mixtures[:0], s.bundles)[:s.bundles]
	for i := range bundles {
		first, end := s.bundle(i, len(p.menus))
		p.poseBundle(&bundles[i], &p.mixtures[i], first, end, blind)
	}
	p.protect(s, bundles)
	p.describePayloads(s, bundles, blind)
	return &p.problem
}

// describePayloads tells each bundle's transports how its bytes fare: as GOBs that bit errors
// spoil one by one, as the slices that they will become or, for a blind coder, unharmed.
func (p *poser) describePayloads(s shape, bundles []optimize.Stage, blind bool) {
	if p.forecast != nil {
		p.cutting = p.forecast.cutting(s.bundles)
		p.problem.Overhead.Add(p.surplus)
	}
	for i := range bundles {
		first, end := s.bundle(i, len(p.menus))
		for t := range bundles[i].Transports {
			transport := &bundles[i].Transports[t]
			if transport.Parts = end - first; p.forecast != nil {
				transport.Parts, transport.Cutting = 1, &p.cutting
			}
			if blind {
				transport.Repaired, transport.Parts = 1, math.MaxInt32
			}
		}
	}
}

func (p *poser) poseRepeat(stage *optimize.Stage, repeat *Repeat) {
	*stage = optimize.Stage{
		Candidates: stage.Candidates[:0], Transports: append(stage.Transports[:0], p.plain...),
		Concealed: append(stage.Concealed[:0], repeat.Worth), Frozen: repeat.Worth,
		Ready: repeat.Ready, Due: repeat.Due, Optional: true,
	}
	if !repeat.Withdrawn {
		stage.Candidates = append(stage.Candidates, optimize.Candidate{Size: repeat.Size, Barred: p.barred(repeat.Offer)})
	}
}

// poseBundle makes one stage of some GOBs. If they are lost, only the first
// has a GOB above that may have arrived.
func (p *poser) poseBundle(stage *optimize.Stage, mix *menu.Mixtures, first, end int, blind bool) {
	*stage = optimize.Stage{
		Candidates: stage.Candidates[:0], Transports: append(stage.Transports[:0], p.plain...),
		Concealed: append(stage.Concealed[:0], p.menus[first].Concealed...),
		Ready:     p.request.Slots[end-1].Ready, Due: p.request.Slots[first].Due,
	}
	inherited := 0.0
	for gob := first; gob < end; gob++ {
		stage.Frozen, inherited = stage.Frozen+p.menus[gob].Frozen, inherited+p.menus[gob].Inherited
	}
	// An error that is new in this frame counts for less than drift, which will last.
	fleeting := 1 - 1/p.persistence
	if p.request.Goal.enough > 0 { // which is this frame's own distortion
		fleeting = 0
	}
	for i := range stage.Concealed {
		stage.Concealed[i] += stage.Frozen - p.menus[first].Frozen
	}
	newIfLost, frozen := max(0, slices.Min(stage.Concealed)-inherited), stage.Frozen
	for i, concealed := range stage.Concealed {
		stage.Concealed[i] -= fleeting * max(0, concealed-inherited)
	}
	stage.Frozen = stage.Concealed[0]
	weighed := func(r *menu.Recipe, blind bool) float64 {
		if blind {
			return r.Blind
		}
		return r.Received - fleeting*r.Coding
	}
	mix.List(p.menus[first:end], p.request.mostBytes(), func(r *menu.Recipe) float64 { return weighed(r, p.blind) })
	for index := range mix.Count() {
		var sum optimize.Candidate
		var received, coding float64
		for gob := range end - first {
			r := mix.Recipe(index, gob)
			sum.Size, sum.Motion, sum.Received = sum.Size+r.Size, r.Motion, sum.Received+weighed(r, blind)
			received, coding = received+r.Received, coding+r.Coding
		}
		sum.Gamble = fleeting * max(0, newIfLost-coding)
		if p.request.Allows != nil {
			sum.Barred = p.barred(Offer{
				Frame: p.frame, GOB: first, Size: sum.Size, IntraShare: mix.IntraShare(index), Worth: frozen - received,
			})
		}
		stage.Candidates = append(stage.Candidates, sum)
	}
}

// barred has a bit set for each class that the policy refuses a packet.
func (p *poser) barred(offer Offer) (classes uint64) {
	for class := range p.request.Classes {
		if !p.request.allows(offer, class) {
			classes |= 1 << class
		}
	}
	return classes
}

// fixesPackets reports whether a frame has a set number of packets, of which parity is what its sources leave.
func (p *poser) fixesPackets() bool { return p.parity.Scheme == ParityPackets && p.parity.Packets > 0 }
