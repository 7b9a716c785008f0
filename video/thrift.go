package video

import (
	"cmp"
	"math"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

// An error from loss that is never heard of counts lastingExtra more, and
// errorSurvival of it is left after each frame. The first may not exceed 1, or
// a packet could gain by being likelier to be lost.
const (
	lastingExtra  = 1.0
	errorSurvival = 0.7
)

// persistence returns how many times an error from loss counts beside one from
// coding. The next frame's residual corrects the second, while the first stays
// until the sender hears of it and pays for intra blocks.
func persistence(feedbackFrames float64) float64 {
	return 1 + lastingExtra*(1-math.Pow(errorSurvival, feedbackFrames))
}

const (
	// The price of time is steered so that this share of the backlog stays spare.
	// Each frame it moves by timeSteering times the shortfall, in logarithm, and
	// is timeResponse times that higher for the frame alone.
	usualSpareTime, timeSteering, timeResponse = 0.35, 0.15, 0.6
	// It stays within these multiples of what the quantizer says that a bit is worth.
	leastTimePrice, mostTimePrice = 0.05, 2.0

	thriftMemory = 0.05
)

// thrift has a frame leave time and money to later ones when it can buy less
// with them than frames lately have. It also keeps a goal in expected
// distortion true, though the optimizer weighs distortion in its own way.
type thrift struct {
	on bool
	// Running means of the quantizer, of what a unit of cost bought, and of the
	// optimizer's objective and the expected distortion that it stood for.
	quantizer, costWorth, objective, expected float64
	// timeLevel is the price of time, as a multiple of what the quantizer says.
	timeLevel float64

	timePrice, costPrice float64
}

func mean(old, sample float64) float64 {
	if old == 0 {
		return sample
	}
	return old + thriftMemory*(sample-old)
}

// begin sets a frame's prices. errorShare turns a squared coding error into the objective.
func (t *thrift) begin(r *Request, errorShare float64) {
	t.timePrice, t.costPrice = 0, r.Goal.leastWorth
	if !t.on || r.Goal.MinimiseCost || r.Goal.enough > 0 {
		return
	}
	shortfall := usualSpareTime - r.SpareTime
	t.timeLevel = min(max(t.timeLevel*math.Exp(timeSteering*shortfall), leastTimePrice), mostTimePrice)
	if r.SpareTime < 1 { // or else what is not spent is lost
		t.timePrice = t.timeLevel * math.Exp(timeResponse*shortfall) * h263.BitWorth(t.quantizer) * errorShare * float64(r.Classes[0].Rate)
	}
	t.costPrice = cmp.Or(r.Goal.leastWorth, (1-r.SpareCost)*t.costWorth)
}

func (t *thrift) apply(p *optimize.Problem) {
	p.TimeWorth, p.CostWorth = t.timePrice, t.costPrice
	if t.expected > 0 {
		p.Distortion *= t.objective / t.expected
		p.Enough *= t.objective / t.expected
	}
}

func (t *thrift) planned(plan *optimize.Plan, quantizer float64) {
	if !math.IsNaN(quantizer) {
		t.quantizer = mean(t.quantizer, quantizer)
	}
	t.costWorth = mean(t.costWorth, t.costPrice+plan.Multiplier)
	t.objective = mean(t.objective, plan.Distortion)
}

func (t *thrift) estimated(mse float64) { t.expected = mean(t.expected, mse) }
