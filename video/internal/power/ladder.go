package power

import (
	"cmp"
	"math"
	"slices"
)

// A Rung is one of the powers that a radio offers, with its forecast.
type Rung struct {
	// Option is the caller's number for it.
	Option      int
	Power, Loss float64
}

// A Ladder has at least one rung, and each has more power and less loss than the one before.
type Ladder []Rung

// NewLadder orders some rungs, and leaves out those that cost more than another and are no better.
func NewLadder(rungs []Rung) (l Ladder) {
	slices.SortStableFunc(rungs, func(a, b Rung) int { return cmp.Or(cmp.Compare(a.Power, b.Power), cmp.Compare(a.Loss, b.Loss)) })
	for _, rung := range rungs {
		if len(l) == 0 || rung.Loss < l[len(l)-1].Loss {
			l = append(l, rung)
		}
	}
	return l
}

// below returns the highest rung within a power, or else the lowest.
func (l Ladder) below(power float64) int {
	rung := 0
	for rung+1 < len(l) && l[rung+1].Power <= power {
		rung++
	}
	return rung
}

// Equal returns one rung for all packets: the highest that the energy allows. If
// it does not allow the lowest, the last packets get none, and are not to be sent.
func (l Ladder) Equal(packets []Packet, energy float64) []int {
	rungs := slices.Repeat([]int{l.below(energy / totalSize(packets))}, len(packets))
	for len(rungs) > 0 && l.energy(packets, rungs) > energy*rounding {
		rungs = rungs[:len(rungs)-1]
	}
	return rungs
}

// rounding forgives the error of adding the same terms in another order.
const rounding = 1 + 1e-9

// Best returns a rung for each of the first packets, for the most expected gain within the energy, which
// may be infinite. Equation 7.19 takes it that all are sent, but fewer and louder ones may gain more.
func (l Ladder) Best(packets []Packet, energy float64) (best []int) {
	if top := l.Equal(packets, energy); len(top) == len(packets) && (len(top) == 0 || top[0] == len(l)-1) {
		return top
	}
	most := 0.0
	for sent := packets; len(sent) > 0 && totalGain(sent) > most; sent = sent[:len(sent)-1] {
		if l[0].Power*totalSize(sent) > energy*rounding {
			continue
		}
		rungs := make([]int, len(sent))
		for i, power := range l.lawAt(energy/totalSize(sent)).balance(sent, energy) {
			rungs[i] = l.below(power)
		}
		if gain := l.fit(sent, rungs, energy); gain > most {
			best, most = rungs, gain
		}
	}
	return best
}

// lawAt fits a law to the two rungs around a power. It is exact for Rayleigh outages.
func (l Ladder) lawAt(power float64) law {
	const leastOrder, leastLoss = 0.25, 1e-12
	hazard := func(r Rung) float64 { return -math.Log1p(-min(max(r.Loss, leastLoss), 1-leastLoss)) }
	if len(l) == 1 {
		return law{scale: l[0].Power * hazard(l[0]), order: 1}
	}
	at := min(l.below(power), len(l)-2)
	low, high := l[at], l[at+1]
	order := max(leastOrder, math.Log(hazard(low)/hazard(high))/math.Log(high.Power/low.Power))
	return law{scale: low.Power * math.Pow(hazard(low), 1/order), order: order}
}

// fit moves packets one rung at a time: down while they overspend, which they do if some wanted less than
// the lowest rung, and then up while energy is left. It goes by the forecasts, and returns the expected gain.
func (l Ladder) fit(packets []Packet, rungs []int, energy float64) float64 {
	atStake := make([]float64, len(packets))
	for _, step := range [...]int{-1, 1} {
		for {
			stakes(atStake, packets, func(i int) float64 { return max(1-l[rungs[i]].Loss, leastChance) })
			spare := energy*rounding - l.energy(packets, rungs)
			if step < 0 && spare >= 0 {
				break
			}
			mover := l.bestMove(packets, rungs, atStake, step, spare)
			if mover < 0 {
				break
			}
			rungs[mover] += step
		}
	}
	return atStake[0]
}

// leastChance lets a packet that is sure to be lost show what it would gain from a higher rung.
const leastChance = 1e-12

// bestMove returns the packet that gains most, or loses least, for each joule of a step; -1 if none can take it.
func (l Ladder) bestMove(packets []Packet, rungs []int, atStake []float64, step int, spare float64) int {
	mover, most := -1, math.Inf(-1)
	for i, rung := range rungs {
		if rung+step < 0 || rung+step >= len(l) {
			continue
		}
		from, to := l[rung], l[rung+step]
		cost := packets[i].Size * (to.Power - from.Power)
		if gain := atStake[i] * (from.Loss - to.Loss) / max(1-from.Loss, leastChance) / math.Abs(cost); gain > most && cost <= max(spare, 0) {
			mover, most = i, gain
		}
	}
	return mover
}

func (l Ladder) energy(packets []Packet, rungs []int) (energy float64) {
	for i, rung := range rungs {
		energy += packets[i].Size * l[rung].Power
	}
	return energy
}

func totalSize(packets []Packet) (size float64) {
	for _, p := range packets {
		size += p.Size
	}
	return size
}

func totalGain(packets []Packet) (gain float64) {
	for _, p := range packets {
		gain += p.Gain
	}
	return gain
}
