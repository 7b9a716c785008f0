package video

import (
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/picture"
)

// An enhancement is the Coder of an enhancement layer, which is given each frame after the
// base layer. Its plan has no bundles if it sends nothing, as it must where it cannot keep its limits.
type enhancement interface {
	Coder
	// slope says what more cost would have bought in the last frame, as for an optimizer.
	slope() float64
}

// A layered coder solves the base layer's problem, and then the enhancement
// layer's with what that leaves (equations 7.7 and 7.11).
type layered struct {
	base   *encoder
	upper  enhancement
	shares shares

	repeats  repeatsByLayer
	forecast optimize.Forecast
	plan     Plan
	// sent has, for each unsettled frame, the layers' own bundles in the order of its units.
	sent    sim.FIFO[[]Bundle]
	settled int // how many frames are
}

func newLayered(s setup, base *encoder, upper enhancement) *layered {
	return &layered{base: base, upper: upper, shares: newShares(s.Layers, s.rate)}
}

func (l *layered) Encode(source *picture.Picture, r *Request) (*Plan, error) {
	l.repeats.begin(r)
	request := l.shares.ofBase(r, l.base.coding.IsIntra(l.base.decision.frame))
	l.repeats.offer(request, Whole)
	base, err := l.base.Encode(source, request)
	if err != nil {
		return nil, err
	}
	l.repeats.take(base.Repeats)
	outlook := l.foresee(base, request)

	request = l.shares.ofEnhancement(r, outlook.plan, &l.forecast)
	l.repeats.offer(request, Enhancement)
	upper, err := l.upper.Encode(source, request)
	if err != nil {
		return nil, err
	}
	l.repeats.take(upper.Repeats)
	if outlook.flexible {
		l.shares.balance(outlook.slope, l.upper.slope())
	}
	l.join(base, upper)
	l.plan.OverBudget = outlook.overBudget || l.shares.tariff.failing()
	return &l.plan, nil
}

// foresee gives the base layer the losses that its plan expects, since the
// enhancement layer is coded before the sender can say.
func (l *layered) foresee(base *Plan, r *Request) baseOutlook {
	o := l.base.decider.outlook(base, r)
	o.problem.Forecast(&l.forecast, o.plan.Choices)
	above := 1.0
	for i, loss := range l.forecast.Losses {
		l.base.SetLoss(l.base.decision.frame-1, base.Bundles[i], loss, above)
		above = loss + o.problem.Together*(1-loss)
	}
	return o
}

// join makes one plan of the layers', with a unit for each bundle.
func (l *layered) join(base, upper *Plan) {
	p := &l.plan
	units, bundles, codes := p.Units[:0], p.Bundles[:0], p.Codes[:0]
	*p = *base
	p.Units, p.Bundles, p.Codes, p.Stream, p.Repeats = units, bundles, codes, base.Units, l.repeats.ways
	p.CodedMSE = upper.CodedMSE
	p.addLayer(base, Whole)
	p.addLayer(upper, Enhancement)
	l.sent.Push(slices.Concat(base.Bundles, upper.Bundles))
}

func (p *Plan) addLayer(layer *Plan, part Part) {
	for _, code := range layer.Codes {
		code.End += len(p.Bundles)
		p.Codes = append(p.Codes, code)
	}
	for _, b := range layer.Bundles {
		n := len(p.Units)
		p.Units = slices.Grow(p.Units, 1)[:n+1]
		p.Units[n] = p.Units[n][:0]
		for _, unit := range layer.Units[b.First:b.End] {
			p.Units[n] = append(p.Units[n], unit...)
		}
		p.Bundles = append(p.Bundles, Bundle{First: n, End: n + 1, GOB: b.GOB, Part: part, Way: b.Way})
	}
}

// locate returns the layer that a bundle is of, and the bundle as that layer knows it.
func (l *layered) locate(frame int, b Bundle) (Coder, Bundle) {
	own := (*l.sent.At(frame - l.settled))[b.First]
	if b.Part == Enhancement {
		return l.upper, own
	}
	return l.base, own
}

func (l *layered) SetLoss(frame int, b Bundle, loss, lossAbove float64) {
	layer, own := l.locate(frame, b)
	layer.SetLoss(frame, own, loss, lossAbove)
}

func (l *layered) Worth(frame int, b Bundle) float64 {
	layer, own := l.locate(frame, b)
	return layer.Worth(frame, own)
}

func (l *layered) Estimate() float64 {
	l.base.Estimate()
	mse := l.upper.Estimate()
	l.shares.tariff.estimated(mse)
	return mse
}

func (l *layered) Settle(frame int) {
	l.upper.Settle(frame)
	l.base.Settle(frame)
	for ; l.settled <= frame; l.settled++ {
		l.sent.Pop()
	}
}
