package schedule

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"pgregory.net/rapid"
)

var (
	cleanPath = path{0, 40 * sim.Millisecond, 10 * sim.Millisecond}
	lossyPath = path{0.1, 40 * sim.Millisecond, 10 * sim.Millisecond}
)

func TestHoldsTheRateAndBeatsTheRules(t *testing.T) {
	for _, deadline := range []sim.Time{400 * sim.Millisecond, sim.Second} {
		for _, rate := range []float64{0.9, 1.15} {
			tr := trial{path: lossyPath, frames: 900, deadline: deadline, rate: rate, seed: 1}
			radio, arq, once := tr.radio(), tr.arq(), tr.sendOnce()
			used := float64(radio.sent) / float64(radio.granted)
			t.Logf("deadline %v, rate %g: distortion %.3f using %.1f%% of the rate; ARQ %.3f; once %.3f",
				deadline, rate, radio.distortion, 100*used, arq.distortion, once.distortion)
			if radio.overspent || used < 0.95 {
				t.Error("the rate was not held")
			}
			if radio.distortion >= min(arq.distortion, once.distortion) {
				t.Error("a rule did as well")
			}
		}
	}
}

func TestCleanAmplePathCarriesEachUnitOnceAtOnce(t *testing.T) {
	for _, deadline := range []sim.Time{200 * sim.Millisecond, sim.Second, 5 * sim.Second} {
		o := trial{path: cleanPath, frames: 60, deadline: deadline, rate: 50}.radio()
		for i, u := range o.stream {
			if !slices.Equal(u.Sent, []sim.Time{u.released}) {
				t.Fatalf("deadline %v: unit %d, released at %v, was sent at %v", deadline, i, u.released, u.Sent)
			}
		}
	}
}

// sentOver offers a large valuable unit and, at each call, a small cheap one.
// It counts how often each kind is sent.
func sentOver(calls int, income, ceiling sim.Size) (large, small int) {
	var s Scheduler
	p := Problem{Interval: period, Channels: []Channel{cleanPath.channel()}}
	p.Units = []Unit{{Size: 1000, Gain: 1000, Due: sim.Second, Miss: 1, Reach: 1}}
	for range calls {
		p.Now, p.Allowance = p.Now+period, min(p.Allowance+income, ceiling)
		p.Units = append(p.Units, Unit{Size: 100, Gain: 1, Due: p.Now + sim.Second, Miss: 1, Reach: 1})
		for _, i := range s.Choose(&p) {
			p.Allowance -= p.Units[i].Size
			p.Units[i].Miss = 0
			if i == 0 {
				large++
			} else {
				small++
			}
		}
	}
	return large, small
}

func TestSavesUpForAUnitLargerThanTheAllowance(t *testing.T) {
	if large, small := sentOver(12, 100, 1100); large != 1 || small != 2 {
		t.Errorf("sent %d large and %d small units, want 1 and 2", large, small)
	}
}

func TestUnitThatCanNeverFitDoesNotBlockOthers(t *testing.T) {
	if large, small := sentOver(12, 100, 300); large != 0 || small == 0 {
		t.Errorf("sent %d large and %d small units, want only small ones", large, small)
	}
}

func TestSpareRateCarriesUnitsWithoutGainButNotUselessOnes(t *testing.T) {
	p := Problem{Interval: period, Channels: []Channel{cleanPath.channel()}, Allowance: 1000, Units: []Unit{
		{Size: 100, Due: sim.Second, Miss: 1, Reach: 1},
		{Size: 100, Due: sim.Second, Miss: 1, Reach: 0, Gain: 5},
		{Size: 100, Due: cleanPath.delay, Miss: 1, Reach: 1, Gain: 5},
		{Size: 100, Due: sim.Second, Miss: 1, Reach: 1, Gain: 5, Parents: []int{2}},
		{Size: 100, Due: sim.Second, Miss: 0, Reach: 1, Gain: 5},
	}}
	if got := new(Scheduler).Choose(&p); !slices.Equal(got, []int{0}) {
		t.Errorf("sent %v, want [0]", got)
	}
}

func TestChoiceIsValidAndRepeatableForAnyInput(t *testing.T) {
	odd := []float64{math.NaN(), math.Inf(1), -1, 0, 1e-320, 1e300}
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		var s, twin Scheduler
		for range 4 {
			p := randomProblem(random, 1+random.IntN(20), 40)
			p.Allowance, p.Interval = sim.Size(random.IntN(5000)), period*sim.Time(random.IntN(3))
			pick := func() *Unit { return &p.Units[random.IntN(len(p.Units))] }
			pick().Gain, pick().Miss, pick().Reach = odd[random.IntN(6)], odd[random.IntN(6)], odd[random.IntN(6)]
			pick().Due, pick().Due, pick().Size, pick().Channel, pick().Parents = sim.Never, -1, 0, 7, []int{-1, 99}
			chosen, left := s.Choose(p), p.Allowance
			for k, i := range chosen {
				if left -= p.Units[i].Size; left < 0 || slices.Contains(chosen[:k], i) || p.Units[i].Due < 0 {
					t.Fatalf("unit %d of %v is over the allowance, repeated or late", i, chosen)
				}
			}
			if again := twin.Choose(p); !slices.Equal(again, chosen) {
				t.Fatalf("chose %v, then %v", chosen, again)
			}
		}
	})
}

// BenchmarkChoose replays the calls of a stream that is short of rate. With a
// changing channel no call can use the hulls of another.
func BenchmarkChoose(b *testing.B) {
	for _, opportunities := range []sim.Time{30, 150} {
		var calls []Problem
		var recorder Scheduler
		trial{path: lossyPath, frames: 600, deadline: opportunities * period, rate: 1, seed: 1}.run(func(p *Problem) []int {
			calls = append(calls, *p)
			calls[len(calls)-1].Units = slices.Clone(p.Units)
			return recorder.Choose(p)
		})
		calls = calls[opportunities:600]
		for _, channel := range []string{"steady", "changing"} {
			b.Run(fmt.Sprintf("N=%d/%s", opportunities, channel), func(b *testing.B) {
				var s Scheduler
				for i := 0; b.Loop(); i++ {
					if channel == "changing" {
						clear(s.plan.hulls)
					}
					s.Choose(&calls[i%len(calls)])
				}
				b.ReportMetric(float64(len(calls[0].Units)), "units")
			})
		}
	}
}
