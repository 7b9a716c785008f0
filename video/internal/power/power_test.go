package power

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"
)

// randomPackets have gains that mostly fall, as those of bit planes do.
func randomPackets(random *rand.Rand, most int) (packets []Packet) {
	for i := range 2 + random.IntN(most-1) {
		packets = append(packets, Packet{Gain: (0.5 + random.Float64()) * math.Pow(0.8, float64(i)), Size: 0.5 + random.Float64()})
	}
	return packets
}

// expectedGain is equation 7.13, for as many packets as have powers.
func expectedGain(packets []Packet, powers []float64, arrives func(power float64) float64) (gain float64) {
	for i := len(powers) - 1; i >= 0; i-- {
		gain = arrives(powers[i]) * (packets[i].Gain + gain)
	}
	return gain
}

func outage(power float64) float64 { return math.Exp(-1 / power) }

// searched lets gonum share out the energy, knowing nothing of the problem.
func searched(t *testing.T, packets []Packet, energy float64, arrives func(float64) float64) []float64 {
	powers := func(x []float64) (powers []float64) {
		x = append([]float64{0}, x...)
		for i, p := range packets {
			powers = append(powers, energy*math.Exp(x[i]-floats.LogSumExp(x))/p.Size)
		}
		return powers
	}
	problem := optimize.Problem{Func: func(x []float64) float64 { return -expectedGain(packets, powers(x), arrives) }}
	settings := &optimize.Settings{Converger: &optimize.FunctionConverge{Absolute: 1e-14, Iterations: 100}}
	found, err := optimize.Minimize(problem, make([]float64, len(packets)-1), settings, &optimize.NelderMead{SimplexSize: 0.3})
	if err != nil {
		t.Fatal(err)
	}
	return powers(found.X)
}

func TestPowersMatchANumericalOptimum(t *testing.T) {
	random, worst := rand.New(rand.NewPCG(1, 1)), 0.0
	for trial := range 60 {
		packets, l := randomPackets(random, 8), law{scale: 1, order: float64(1 + trial%3)}
		energy := totalSize(packets) * (10 + 90*random.Float64())
		if l.order > 1 {
			energy = totalSize(packets) * (3 + 3*random.Float64())
		}
		got, want := l.balance(packets, energy), searched(t, packets, energy, l.arrives)
		for i := range got {
			worst = max(worst, math.Abs(got[i]/want[i]-1))
		}
	}
	if t.Logf("the powers differ by at most %.1e", worst); worst > 1e-4 {
		t.Errorf("a power differs from the optimum by %v of itself", worst)
	}
}

// printed is equation 7.19 as it stands, with k = 1.
func printed(packets []Packet, lastPower float64) (powers []float64, energy float64) {
	last := len(packets) - 1
	powers = make([]float64, last+1)
	powers[last], energy = lastPower, lastPower*packets[last].Size
	for j := last - 1; j >= 0; j-- {
		sum := 1.0
		for l := j + 1; l <= last; l++ {
			product := packets[l-1].Gain / packets[last].Gain
			for i := l; i <= last; i++ {
				product *= math.Exp(1 / powers[i])
			}
			sum += product
		}
		powers[j] = lastPower * math.Sqrt(packets[last].Size/packets[j].Size*sum)
		energy += powers[j] * packets[j].Size
	}
	return powers, energy
}

func TestPowersMeetThePrintedEquation(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	for range 100 {
		packets := randomPackets(random, 12)
		want, energy := printed(packets, 2+30*random.Float64())
		if got := (law{1, 1}).balance(packets, energy); !floats.EqualApprox(got, want, 1e-5) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestThePrintedEquationHasAFalseSolution(t *testing.T) {
	packets := []Packet{{1, 1}, {1, 1}}
	trap, energy := printed(packets, 0.12)
	got := law{1, 1}.balance(packets, energy)
	if again, _ := printed(packets, got[1]); !floats.EqualApprox(got, again, 1e-5) {
		t.Errorf("%v is no solution", got)
	}
	if good, bad := expectedGain(packets, got, outage), expectedGain(packets, trap, outage); good < 1.4*bad {
		t.Errorf("%v gains %v, and %v, with the same energy, %v", got, good, trap, bad)
	}
}

func ladderOf(from, to, step float64, arrives func(float64) float64) Ladder {
	var rungs []Rung
	for decibels := to; decibels >= from; decibels -= step {
		power := math.Pow(10, decibels/10)
		rungs = append(rungs, Rung{Power: power, Loss: 1 - arrives(power)})
	}
	return NewLadder(rungs)
}

func (l Ladder) powers(rungs []int) (powers []float64) {
	for _, rung := range rungs {
		powers = append(powers, l[rung].Power)
	}
	return powers
}

func TestWhatALadderCosts(t *testing.T) {
	for step, allowed := range map[float64]float64{1: 0.005, 2: 0.015, 3: 0.03} {
		random, ladder := rand.New(rand.NewPCG(3, 1)), ladderOf(-3, 27, step, outage)
		var costs []float64
		for range 200 {
			packets, ideal := randomPackets(random, 12), 0.0
			energy := totalSize(packets) * math.Pow(10, 0.3+1.5*random.Float64())
			for sent := range packets {
				ideal = max(ideal, expectedGain(packets, law{1, 1}.balance(packets[:sent+1], energy), outage))
			}
			costs = append(costs, 1-expectedGain(packets, ladder.powers(ladder.Best(packets, energy)), outage)/ideal)
		}
		mean := stat.Mean(costs, nil)
		if t.Logf("steps of %v dB lose %.2f%% of the gain, and at most %.2f%%", step, 100*mean, 100*slices.Max(costs)); mean > allowed || slices.Min(costs) < -1e-9 {
			t.Errorf("steps of %v dB lose %v of the gain, and at least %v", step, mean, slices.Min(costs))
		}
	}
}

// tryAll returns the most that any choice of rungs gains.
func tryAll(l Ladder, packets []Packet, powers []float64, energy float64, arrives func(float64) float64) float64 {
	most := expectedGain(packets, powers, arrives)
	for i := 0; len(powers) < len(packets) && i < len(l); i++ {
		if left := energy - l[i].Power*packets[len(powers)].Size; left >= 0 {
			most = max(most, tryAll(l, packets, append(powers, l[i].Power), left, arrives))
		}
	}
	return most
}

func TestOtherRadiosComeNearTheBestOfAllRungs(t *testing.T) {
	for name, arrives := range map[string]func(float64) float64{
		"outage":          outage,
		"BPSK in noise":   func(snr float64) float64 { return math.Pow(1-math.Erfc(math.Sqrt(snr))/2, 1000) },
		"BPSK in fading":  func(snr float64) float64 { return math.Pow(0.5+0.5*math.Sqrt(100*snr/(1+100*snr)), 1000) },
		"sharp threshold": func(snr float64) float64 { return min(1, math.Floor(snr/5)) },
	} {
		random, ladder := rand.New(rand.NewPCG(4, 1)), ladderOf(0, 14, 1, arrives)
		var got, equal, best float64
		for range 60 {
			packets := randomPackets(random, 4)
			energy := totalSize(packets) * math.Pow(10, 1.6*random.Float64()-0.2)
			rungs, level := ladder.Best(packets, energy), ladder.Equal(packets, energy)
			if spent := max(ladder.energy(packets, rungs), ladder.energy(packets, level)); spent > energy*rounding {
				t.Fatalf("%s: spends %v of %v", name, spent, energy)
			}
			got += expectedGain(packets, ladder.powers(rungs), arrives)
			equal += expectedGain(packets, ladder.powers(level), arrives)
			best += tryAll(ladder, packets, nil, energy, arrives)
		}
		if t.Logf("%s: %.2f%% of the best gain, and equal power %.1f%%", name, 100*got/best, 100*equal/best); got < 0.99*best {
			t.Errorf("%s: gains %v of %v", name, got, best)
		}
	}
}

func TestNoEnergyAndNoLimit(t *testing.T) {
	ladder, packets := ladderOf(0, 2, 1, outage), []Packet{{2, 1}, {0, 1}, {1, 1}}
	for _, share := range []func([]Packet, float64) []int{ladder.Best, ladder.Equal} {
		for energy, want := range map[float64][]int{-1: nil, 0: nil, 1: {0}, math.Inf(1): {2, 2, 2}} {
			if got := share(packets, energy); !slices.Equal(got, want) {
				t.Errorf("with %v: got %v, want %v", energy, got, want)
			}
		}
	}
}
