package video

import (
	"slices"

	"github.com/vidsim/vidsim/video/fec"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/picture"
)

// A shape is what is decided for a frame as a whole.
type shape struct {
	// bundles is how many groups the GOBs are sent in.
	bundles int
	// parity packets are sent in class. A spread frame's packets all are.
	parity, class int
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
	perfect   *LossCurve

	problem optimize.Problem
	odds    fec.Odds
	plain   []optimize.Transport // one for each class
}

// pose builds the problem. A blind one has no drift and no loss.
func (p *poser) pose(s shape, blind bool) *optimize.Problem {
	r := p.request
	p.plain = p.plain[:0]
	for i, class := range r.Classes {
		p.plain = append(p.plain, optimize.Transport{
			Class: i, Rate: class.Rate, Price: class.Price, Header: r.Header, MTU: r.MTU, Transit: class.Transit, Loss: class.Unrepeated,
		})
	}
	count := len(r.Repeats) + s.bundles
	p.problem = optimize.Problem{
		Stages:  slices.Grow(p.problem.Stages[:0], count)[:count],
		Classes: len(r.Classes), Free: r.Free, Time: r.Time, Goal: r.Goal,
	}
	for i := range r.Repeats {
		p.poseRepeat(&p.problem.Stages[i], &r.Repeats[i])
	}
	bundles := p.problem.Stages[len(r.Repeats):]
	for i := range bundles {
		first, end := s.bundle(i, len(p.menus))
		p.poseBundle(&bundles[i], first, end, blind)
	}
	p.protect(s, bundles)
	for i := range bundles {
		for t := range bundles[i].Transports {
			if transport := &bundles[i].Transports[t]; blind {
				transport.Loss = p.perfect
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
func (p *poser) poseBundle(stage *optimize.Stage, first, end int, blind bool) {
	*stage = optimize.Stage{
		Candidates: stage.Candidates[:0], Transports: append(stage.Transports[:0], p.plain...),
		Concealed: append(stage.Concealed[:0], p.menus[first].concealed...),
		Ready:     p.request.Slots[end-1].Ready, Due: p.request.Slots[first].Due,
	}
	for gob := first; gob < end; gob++ {
		stage.Frozen += p.menus[gob].frozen
	}
	for i := range stage.Concealed {
		stage.Concealed[i] += stage.Frozen - p.menus[first].frozen
	}
	for index := range p.mixtures(first, end) {
		var sum optimize.Candidate
		for gob := first; gob < end; gob++ {
			r := p.recipe(index, gob, first, end)
			sum.Size, sum.Motion = sum.Size+r.Size, r.Motion
			if blind {
				sum.Received += r.blind
			} else {
				sum.Received, sum.Discount = sum.Received+r.Received, sum.Discount+r.Discount
			}
		}
		if p.request.Allows != nil {
			sum.Barred = p.barred(Offer{
				Frame: p.frame, GOB: first, Size: sum.Size, IntraShare: p.intraShare(index, first, end), Worth: stage.Frozen - sum.Received,
			})
		}
		stage.Candidates = append(stage.Candidates, sum)
	}
}

// mixtures returns how many candidates a bundle has. Its GOBs all take the same
// recipe or, for finer steps in size, its halves take neighbouring ones.
func (c *candidates) mixtures(first, end int) int {
	recipes := len(c.menus[first].recipes)
	if end-first == 1 {
		return recipes
	}
	return 2*recipes - 1
}

// recipe returns what a bundle's candidate means for one of its GOBs.
func (c *candidates) recipe(candidate, gob, first, end int) *recipe {
	recipes := c.menus[gob].recipes
	if candidate >= len(recipes) {
		if candidate -= len(recipes); 2*gob >= first+end {
			candidate++
		}
	}
	return &recipes[candidate]
}

func (c *candidates) intraShare(candidate, first, end int) float64 {
	intra, all := 0, 0
	for gob := first; gob < end; gob++ {
		for _, mode := range c.recipe(candidate, gob, first, end).modes {
			if all++; mode == h263.Intra {
				intra++
			}
		}
	}
	return float64(intra) / float64(all)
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
