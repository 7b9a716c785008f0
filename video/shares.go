package video

import (
	"cmp"
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/picture"
)

const (
	// The base layer may save this share of a frame's bits, and keeps this share of them however much it owes.
	mostSaved, leastKept = 0.5, 0.75
	// Its share of the cost moves by this ratio with each frame, down to leastCostShare.
	costShareStep, leastCostShare = 1.03, 0.05
)

// shares divides what each frame may spend between its layers.
type shares struct {
	Layers
	period sim.Time
	// span is the part of a period that the base layer usually takes.
	span sim.Time
	// saved is the bits that the base rate still allows.
	saved float64
	// pace is the share of its fastest class's rate at which the base layer has lately
	// been sent. Slower classes, radios and time set aside for repeats lower it.
	pace float64
	// costShare is the base layer's part of the cost and energy.
	costShare float64
	tariff    tariff

	base, upper Request
	slots       []Slot
}

func newShares(l Layers, rate picture.FrameRate) shares {
	period := rate.Start(1)
	return shares{Layers: l, period: period, span: period / 2, pace: 1, costShare: 0.7}
}

// ofBase returns the base layer's request.
func (s *shares) ofBase(r *Request, intra bool) *Request {
	b := &s.base
	*b = *r
	s.tariff.begin(r, s.period)
	switch {
	case s.BaseRate > 0:
		b.Goal = s.tariff.goal(r.Goal)
		b.Goal.Cost, b.Goal.Energy = b.Goal.Cost*sim.Cost(s.costShare), b.Goal.Energy*sim.Energy(s.costShare)
		s.keepToRate(b, intra)
	case r.Goal.MinimiseCost:
		b.Goal.Distortion = s.BaseMSE
	default:
		b.Goal.enough = s.BaseMSE
	}
	b.AirTime, b.span = airTimeOf(r, b.Time), s.span
	return b
}

// keepToRate cuts a request's time to what the base rate allows (equation 7.1).
func (s *shares) keepToRate(b *Request, intra bool) {
	grant := float64(s.BaseRate) * s.period.Seconds()
	s.saved = min(s.saved, mostSaved*grant) + grant
	bits := max(s.saved, leastKept*grant)
	if intra { // which borrows, as a single layer's does
		bits = max(bits, float64(s.BaseRate)*b.Time.Seconds())
	}
	timeFor := func(bits float64, most sim.Time) sim.Time {
		return max(1, most.Scale(min(1, bits/(s.pace*fastestOnWire(b)*most.Seconds()))))
	}
	b.Time, s.span = timeFor(bits, b.Time), timeFor(grant, s.period)
	if s.span < s.period {
		b.SpareTime = min(max((s.saved-grant)/(mostSaved*grant), 0), 1)
	}
}

// fastestOnWire returns the highest rate of a request's classes, with the parity that the sender adds.
func fastestOnWire(r *Request) (rate float64) {
	for _, class := range r.Classes {
		rate = max(rate, float64(class.Rate)*(1+class.Added))
	}
	return rate
}

// airTimeOf returns as much of a request's time on the radios as some time is of its own.
func airTimeOf(r *Request, time sim.Time) sim.Time {
	if r.AirTime == 0 {
		return 0
	}
	return max(1, r.AirTime.Scale(float64(time)/float64(r.Time)))
}

// ofEnhancement takes the base layer's plan, and returns a request for what that leaves.
func (s *shares) ofEnhancement(r *Request, base *optimize.Plan, f *optimize.Forecast) *Request {
	s.spend(base, f)
	u := &s.upper
	*u = *r
	if u.EnhancementClasses != nil {
		u.Classes, u.Radios = u.EnhancementClasses, u.EnhancementRadios
	}
	u.Goal = s.tariff.goal(r.Goal)
	u.Time, u.Goal.Cost, u.Goal.Energy = max(1, r.Time-base.Time), u.Goal.Cost-base.Cost, u.Goal.Energy-base.Energy
	u.AirTime, u.Free, u.span = airTimeOf(r, u.Time), f.Start, max(s.period-s.span, s.period/8)
	s.slots = s.slots[:0]
	for _, slot := range r.Slots {
		s.slots = append(s.slots, Slot{Ready: max(slot.Ready, f.End), Due: slot.Due})
	}
	u.Slots = s.slots
	return u
}

func (s *shares) spend(base *optimize.Plan, f *optimize.Forecast) {
	if s.base.Unprotected { // a frame that crosses no link
		s.saved = 0
		return
	}
	bits := f.Size.Bits() * (1 + s.base.Classes[0].Added)
	s.saved -= bits
	s.pace = mean(s.pace, min(1, bits/(fastestOnWire(&s.base)*max(1, base.Time).Seconds())))
	if s.BaseRate == 0 {
		s.span = min(max(sim.Time(mean(float64(s.span), float64(base.Time))), s.period/8), s.period)
	}
}

// balance moves cost to the layer in which it buys more, so that the two come to share a multiplier (equation 7.12).
func (s *shares) balance(base, upper float64) {
	s.costShare = min(max(s.costShare*math.Pow(costShareStep, float64(cmp.Compare(base, upper))), leastCostShare), 1)
}
