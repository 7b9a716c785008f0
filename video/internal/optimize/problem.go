// Package optimize chooses, for each packet of a frame, a way to code it and a
// way to send it. It solves the minimum-distortion and minimum-cost problems of
// Zhai (2004), chapter 6, with the repeats of section 4.3 as further packets.
package optimize

import "github.com/vidsim/vidsim/sim"

// A Candidate is one way to code a packet.
type Candidate struct {
	Size sim.Size // without headers
	// Received is the expected distortion if it arrives in time.
	Received float64
	// Motion selects from the next stage's Concealed: candidates that carry
	// different vectors hide the loss of the next packet differently.
	Motion int
	// Gamble, times the variance of its loss, is added to its distortion: the
	// harm of a loss that later frames are coded without knowing of.
	Gamble float64
	// Barred has a bit set for each class that may not carry it.
	Barred uint64
}

// A Stage is one packet to be decided. Packets leave a single buffer in the
// order of their stages.
type Stage struct {
	Candidates []Candidate
	Transports []Transport
	// The expected distortion if it is lost: Concealed, indexed by Motion, if
	// the packet before it arrived, and Frozen if not (equation 2.15).
	Concealed []float64
	Frozen    float64
	// It enters the buffer at Ready, and is lost unless it arrives by Due.
	Ready, Due sim.Time
	// Optional packets may be left unsent. Only they may have no candidates.
	Optional bool
	// ParityMiss is the chance that a parity packet misses Due, radios apart.
	ParityMiss float64
}

// A Goal says what to minimise, and within which limit.
type Goal struct {
	// MinimiseCost selects the least cost within Distortion (equation 6.6),
	// rather than the least distortion within Cost (equation 6.4).
	MinimiseCost bool
	Cost         sim.Cost
	Distortion   float64
	// Energy is a further limit, if LimitsEnergy is set.
	LimitsEnergy bool
	Energy       sim.Energy
	// Enough, unless zero, is a distortion to reach in the least time, within Cost
	// (equation 7.2). Where no plan reaches it, the least distortion is the goal.
	Enough float64
}

// A Problem is one frame's decision.
type Problem struct {
	Stages []Stage
	// Classes bounds the Class of the stages' transports.
	Classes int
	// The buffer is busy with earlier packets until Free. These may take Time.
	Free, Time sim.Time
	Goal

	// Overhead is spent whatever is chosen.
	Overhead Load
	// Parity follows the stages that are not optional.
	Parity Parity
	// Together is how far losses go together, from 0 if they are independent
	// to 1 if a lost packet's predecessor is always lost too.
	Together float64
	// A second and a unit of cost count as this much distortion, which is what
	// they are expected to buy in later frames.
	TimeWorth, CostWorth float64

	// energyIsCost has energy stand for cost. Otherwise a joule counts as energyWorth.
	energyIsCost bool
	energyWorth  float64
	// haste, unless nil, has time stand for cost.
	haste *haste
}

// Parity is some packets, each as long as the longest that they protect.
type Parity struct {
	Packets   int
	Transport Transport
	// Bursty says that the block's losses are not independent.
	Bursty bool
}

func (p *Parity) load(longest sim.Size) Load {
	if p.Packets == 0 {
		return Load{}
	}
	each := p.Transport.Load(longest)
	return Load{Time: each.Time * sim.Time(p.Packets), Cost: each.Cost * sim.Cost(p.Packets), Energy: each.Energy * sim.Energy(p.Packets)}
}

// Unsent is the Candidate and Transport of a packet that is not sent.
const Unsent = -1

// A Choice is the decision for one stage.
type Choice struct {
	Candidate, Transport int
}

// A Plan is a choice for every stage.
type Plan struct {
	Choices []Choice
	Outcome
	Energy sim.Energy
	// OverBudget says that no plan keeps the limits, and this one comes nearest.
	OverBudget bool
	// Multiplier is the distortion that the last unit of cost bought, or zero if cost was no limit.
	Multiplier float64
	// Suffices says that it reaches the goal's Enough.
	Suffices bool
	overtime sim.Time
}

// An Outcome is what a plan, or the first part of one, adds up to. Its
// distortion includes gambles, and the worth of the time and cost.
type Outcome struct {
	Distortion float64
	Cost       sim.Cost
	Time       sim.Time
}

// rounding forgives the error of adding the same terms in another order, so
// that a plan keeps a limit that was copied from it.
const rounding = 1 + 1e-9

func (g Goal) keptBy(o Outcome) bool {
	if g.MinimiseCost {
		return o.Distortion <= g.Distortion*rounding
	}
	return o.Cost <= g.Cost*rounding
}

// Prefers reports whether plan a is better than b, where their problems differ
// only in how the frame is packed and protected.
func (g Goal) Prefers(a, b *Plan) bool {
	switch {
	case a.Suffices || b.Suffices:
		return a.Suffices && (!b.Suffices || a.Time < b.Time)
	case a.OverBudget != b.OverBudget:
		return b.OverBudget
	case !a.OverBudget:
		return g.prefers(a.Outcome, b.Outcome)
	case a.overtime > 0 && b.overtime > 0 && (a.Distortion > 2*b.Distortion || b.Distortion > 2*a.Distortion):
		return a.Distortion < b.Distortion // a little time is not worth a frame that comes too late
	case a.overtime != b.overtime:
		return a.overtime < b.overtime
	}
	if !g.keepsEnergy(a) || !g.keepsEnergy(b) {
		return a.Energy < b.Energy
	}
	g.MinimiseCost = !g.MinimiseCost // come nearest to the limit
	return g.prefers(a.Outcome, b.Outcome)
}

// prefers breaks ties by the other resources, so that nothing is spent for nothing.
func (g Goal) prefers(a, b Outcome) bool {
	switch {
	case g.MinimiseCost && a.Cost != b.Cost, a.Distortion == b.Distortion && a.Cost != b.Cost:
		return a.Cost < b.Cost
	case a.Distortion != b.Distortion:
		return a.Distortion < b.Distortion
	}
	return a.Time < b.Time
}
