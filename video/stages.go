package video

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/fec"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/picture"
)

// A shape is what is decided for a frame as a whole.
type shape struct {
	// bundles is how many groups the GOBs are sent in.
	bundles int
	// parity packets go by this one of the poser's ways. A spread frame's packets all do.
	parity, way int
}

// bundle returns the GOBs of a shape's i-th bundle.
func (s shape) bundle(i, gobs int) (first, end int) {
	return i * gobs / s.bundles, (i + 1) * gobs / s.bundles
}

// A poser turns the menus and a request into the optimizer's problem for a shape.
type poser struct {
	*candidates
	request   *Request
	parity    Parity
	frame     int
	frameRate picture.FrameRate

	problem  optimize.Problem
	window   sim.Time   // that the deadline leaves the problem's code
	mixtures []mixtures // for each bundle of the problem
	odds     fec.Odds
	plain    []optimize.Transport // one for each class and radio choice

	// With slices: how GOBs are expected to be cut, and what drafts have taken beyond that.
	forecast *forecast
	cutting  optimize.Cutting
	surplus  optimize.Load
}

// begin takes the request for a frame.
func (p *poser) begin(r *Request) {
	p.request, p.plain, p.window = r, p.plain[:0], sim.Never
	for class := range r.Classes {
		for radio := range max(1, len(r.Radios)) {
			p.plain = append(p.plain, r.transport(Way{Class: class, Radio: radio}))
		}
	}
}

// transport describes a way, with no parity, to the optimizer.
func (r *Request) transport(w Way) optimize.Transport {
	class := &r.Classes[w.Class]
	t := optimize.Transport{
		Class: w.Class, Rate: class.Rate, Price: class.Price, Header: r.Header, MTU: r.MTU,
		Transit: class.Transit, Loss: class.Missing, Unrepaired: class.Unrepaired, AirShare: airShare(r, 0),
	}
	if len(r.Radios) > 0 {
		t.Option, t.Radio = w.Radio, r.Radios[w.Radio]
	}
	return t
}

// airShare turns a time on the radios into the same share of the time that the
// wired side has left, once it has spent some on what the radios never see.
func airShare(r *Request, wiredOnly sim.Time) float64 {
	if r.AirTime == 0 {
		return 0
	}
	return float64(max(r.Time-wiredOnly, r.Time/8)) / float64(r.AirTime)
}

func wayOf(t *optimize.Transport) Way { return Way{Class: t.Class, Radio: t.Option} }

// pose builds the problem. A blind one has no drift and no loss.
func (p *poser) pose(s shape, blind bool) *optimize.Problem {
	r := p.request
	count := len(r.Repeats) + s.bundles
	p.problem = optimize.Problem{
		Stages:  slices.Grow(p.problem.Stages[:0], count)[:count],
		Classes: len(r.Classes), Free: r.Free, Time: r.Time, Goal: r.Goal,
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
	return &p.problem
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
func (p *poser) poseBundle(stage *optimize.Stage, mix *mixtures, first, end int, blind bool) {
	*stage = optimize.Stage{
		Candidates: stage.Candidates[:0], Transports: append(stage.Transports[:0], p.plain...),
		Concealed: append(stage.Concealed[:0], p.menus[first].concealed...),
		Ready:     p.request.Slots[end-1].Ready, Due: p.request.Slots[first].Due,
	}
	inherited := 0.0
	for gob := first; gob < end; gob++ {
		stage.Frozen, inherited = stage.Frozen+p.menus[gob].frozen, inherited+p.menus[gob].inherited
	}
	// An error that is new in this frame counts for less than drift, which will last.
	fleeting := 1 - 1/p.persistence
	if p.request.Goal.Enough > 0 { // which is this frame's own distortion
		fleeting = 0
	}
	for i := range stage.Concealed {
		stage.Concealed[i] += stage.Frozen - p.menus[first].frozen
	}
	newIfLost, frozen := max(0, slices.Min(stage.Concealed)-inherited), stage.Frozen
	for i, concealed := range stage.Concealed {
		stage.Concealed[i] -= fleeting * max(0, concealed-inherited)
	}
	stage.Frozen = stage.Concealed[0]
	weighed := func(r *recipe, blind bool) float64 {
		if blind {
			return r.blind
		}
		return r.Received - fleeting*r.coding
	}
	mix.list(p.menus[first:end], p.request.mostBytes(), func(r *recipe) float64 { return weighed(r, p.blindCoder) })
	for index := range mix.count() {
		var sum optimize.Candidate
		var received, coding float64
		for gob := range end - first {
			r := mix.recipe(index, gob)
			sum.Size, sum.Motion, sum.Received = sum.Size+r.Size, r.Motion, sum.Received+weighed(r, blind)
			received, coding = received+r.Received, coding+r.coding
		}
		sum.Gamble = fleeting * max(0, newIfLost-coding)
		if p.request.Allows != nil {
			sum.Barred = p.barred(Offer{
				Frame: p.frame, GOB: first, Size: sum.Size, IntraShare: mix.intraShare(index), Worth: frozen - received,
			})
		}
		stage.Candidates = append(stage.Candidates, sum)
	}
}

// mostBytes returns more than the frame has time for.
func (r *Request) mostBytes() sim.Size {
	fastest := sim.Rate(0)
	for _, class := range r.Classes {
		fastest = max(fastest, class.Rate)
	}
	return sim.Size(r.Time.Seconds() * float64(fastest) / 8)
}

// barred has a bit set for each class that the policy refuses a packet.
func (p *poser) barred(offer Offer) (classes uint64) {
	if p.request.Allows == nil {
		return 0
	}
	for class := range p.request.Classes {
		if !p.request.Allows(offer, class) {
			classes |= 1 << class
		}
	}
	return classes
}
