package schedule

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"pgregory.net/rapid"
)

func drawRandom(t *rapid.T) *rand.Rand {
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
}

// randomChance is often exactly zero or one.
func randomChance(random *rand.Rand) float64 { return min(max(1.4*random.Float64()-0.2, 0), 1) }

// randomChannel is either a path or a pair of arbitrary falling staircases.
func randomChannel(random *rand.Rand) Channel {
	if random.IntN(2) == 0 {
		return path{0.6 * randomChance(random), period.Scale(2 * random.Float64()), 1 + period.Scale(random.Float64())}.channel()
	}
	staircase := func() func(sim.Time) float64 {
		steps := make([]float64, 1+random.IntN(12))
		for i := range steps {
			steps[i] = -randomChance(random)
		}
		slices.Sort(steps)
		return func(t sim.Time) float64 { return -steps[min(int(t/period), len(steps)-1)] }
	}
	return Channel{Missing: staircase(), Unacknowledged: staircase()}
}

func randomPast(random *rand.Rand) (sent []sim.Time) {
	for range random.IntN(3) {
		sent = append(sent, -period.Scale(4*random.Float64()))
	}
	return sent
}

// evaluate applies the definitions to a policy that starts at time zero and
// has a bit for each opportunity.
func evaluate(c Channel, u *Unit, sends uint) (cost, miss float64) {
	miss = 1
	earlier := make([]sim.Time, 0, 32)
	for at := sim.Time(0); sends != 0; at, sends = at+period, sends>>1 {
		if sends&1 == 0 {
			continue
		}
		needed := 1.0
		for _, sent := range u.Sent {
			if c.Unacknowledged(-sent) > 0 {
				needed *= c.Unacknowledged(at-sent) / c.Unacknowledged(-sent)
			}
		}
		for _, sent := range earlier {
			needed *= c.Unacknowledged(at - sent)
		}
		cost, miss, earlier = cost+needed, miss*c.Missing(u.Due-at), append(earlier, at)
	}
	return cost, miss
}

func allPolicies(c Channel, u *Unit) []policy {
	all := make([]policy, 1<<((u.Due+period-1)/period))
	for sends := range all {
		all[sends].cost, all[sends].miss = evaluate(c, u, uint(sends))
	}
	return all
}

func leastAt(all []policy, price float64) float64 {
	least := math.Inf(1)
	for _, p := range all {
		least = min(least, p.miss+price*p.cost)
	}
	return least
}

func hullFor(c Channel, u *Unit) hull {
	sampled := sampledChannel{Channel: c, interval: period}
	t := sampled.trellis(u, sampled.opportunities(u.Due))
	return t.hull()
}

func TestBestPolicyEqualsBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := randomChannel(random)
		u := &Unit{Due: period.Scale(maxSlots * random.Float64()), Sent: randomPast(random)}
		h, all := hullFor(c, u), allPolicies(c, u)
		for price := leastBenefit; price < 2; price *= 1.3 {
			best := h.best(price)
			cost, miss := evaluate(c, u, uint(best.sends))
			if !(math.Abs(cost-best.cost) <= 1e-12) || !(math.Abs(miss-best.miss) <= 1e-12) {
				t.Fatalf("policy %+v really costs %g and misses %g", best, cost, miss)
			}
			if got, want := miss+price*cost, leastAt(all, price); got > want+1e-12 {
				t.Fatalf("at price %g, policy %b gives %g, and the best gives %g", price, best.sends, got, want)
			}
		}
	})
}

func TestSpacedSlotsComeNearBruteForce(t *testing.T) {
	c := path{0.2, 40 * sim.Millisecond, 10 * sim.Millisecond}.channel()
	u := &Unit{Due: 18 * period}
	h, all, worst := hullFor(c, u), allPolicies(c, u), 0.0
	for price := leastBenefit; price < 1; price *= 2 {
		best := h.best(price)
		excess := (best.miss+price*best.cost)/leastAt(all, price) - 1
		if excess < -1e-9 || excess > 0.1 {
			t.Errorf("at price %g the Lagrangian is %+.1f%% from the least", price, 100*excess)
		}
		worst = max(worst, excess)
	}
	t.Logf("at worst %.1f%% above the least", 100*worst)
}

// With acknowledgements that are prompt and sure, the best policy repeats until
// one comes, so the cost is a geometric series.
func TestPromptFeedbackGivesGeometricSeries(t *testing.T) {
	half := func(sim.Time) float64 { return 0.5 }
	best := hullFor(Channel{half, half}, &Unit{Due: 150 * period}).best(0.4)
	if miss := math.Pow(0.5, maxSlots); best.miss != miss || best.cost != 2*(1-miss) {
		t.Errorf("got %+v, want a miss of %g at a cost of %g", best, miss, 2*(1-miss))
	}
}
