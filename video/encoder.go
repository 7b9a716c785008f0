package video

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/picture"
)

// An encoder is the Coder of one layer of H.263. Each frame is decided, written as units, and added to the estimate.
type encoder struct {
	coding    Coding
	decider   decider
	writer    writer
	estimator *rope.Estimator

	decision decision
	plan     Plan
}

// A decider chooses how each GOB of a frame is coded and sent.
type decider interface {
	// typical returns a quantizer like those that it will choose, to guide the search for motion.
	typical() int
	// decide fills in the decision for a frame that the writer has begun.
	decide(d *decision, r *Request) error
	// It is then told what was written, and the distortion that is expected of that.
	written(p *Plan, r *Request)
	estimated(mse float64)
	// outlook describes the last frame, for a layer above it.
	outlook(p *Plan, r *Request) baseOutlook
}

// A writer lays a frame out in bytes.
type writer interface {
	// begin has the codec search for motion, with a quantizer as its hint.
	begin(d *decision, quantizer int)
	// write codes and reconstructs a decided frame, and fills in the plan's units, bundles
	// and quantizer. It leaves in the decision the modes that were really written.
	write(d *decision, p *Plan)
	Reconstruction() *picture.Picture
	Vectors() []h263.Vector
}

func (e *encoder) Encode(source *picture.Picture, r *Request) (*Plan, error) {
	d, p := &e.decision, &e.plan
	if err := d.begin(source, &e.coding); err != nil {
		return nil, err
	}
	e.writer.begin(d, e.decider.typical())
	if err := e.decider.decide(d, r); err != nil {
		return nil, err
	}
	*p = Plan{
		Bundles: p.Bundles[:0], Codes: p.Codes[:0],
		Intra: d.intra, Repeats: d.repeats, Spread: d.spread, OverBudget: d.overBudget, Skipped: d.skipped,
	}
	if e.writer.write(d, p); d.unsent {
		p.Units, p.Bundles = p.Units[:0], p.Bundles[:0]
	} else {
		p.Codes = append(p.Codes, d.code(len(p.Bundles)))
	}
	p.CodedMSE = picture.MSE(source, e.writer.Reconstruction())
	e.estimator.Add(rope.Coded{
		Source: source, Reconstruction: e.writer.Reconstruction(), Intra: d.intra,
		Modes: d.modes, Vectors: e.writer.Vectors(), Weights: d.weights, Carriers: d.carriers, Units: len(p.Units),
	})
	e.decider.written(p, r)
	d.frame++
	return p, nil
}

func (e *encoder) SetLoss(frame int, b Bundle, loss, lossAbove float64) {
	e.estimator.SetLoss(frame, b.First, b.End, rope.Loss{Own: loss, Above: lossAbove})
}

func (e *encoder) Worth(frame int, b Bundle) float64 { return e.estimator.Worth(frame, b.First, b.End) }

func (e *encoder) Estimate() float64 {
	mse := e.estimator.Latest().ExpectedMSE()
	e.decider.estimated(mse)
	return mse
}

func (e *encoder) Settle(frame int) { e.estimator.Settle(frame) }
