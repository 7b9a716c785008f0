package stream

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

// descendants finds frame n's the slow way, and includes it.
func descendants(frames []Frame, n int) map[int]bool {
	found := map[int]bool{n: true}
	for m := n + 1; m < len(frames); m++ {
		for _, back := range frames[m].Parents {
			if found[m-back] {
				found[m] = true
			}
		}
	}
	return found
}

func TestGainsAreRecoveredFromAdditiveHarms(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		frames, gains := make([]Frame, 1+random.IntN(40)), []float64{}
		for n := range frames {
			for range min(n, random.IntN(3)) {
				frames[n].Parents = append(frames[n].Parents, 1+random.IntN(min(n, 6)))
			}
			gains = append(gains, 1+9*random.Float64())
		}
		family, harms := lineageOf(frames), make([]float64, len(frames))
		for n := range frames {
			found := descendants(frames, n)
			if family.reach(n) != len(found) {
				t.Fatalf("frame %d reaches %d, want %d", n, family.reach(n), len(found))
			}
			for m := range found {
				harms[n] += gains[m]
			}
		}
		for n, gain := range fitGains(harms, family) {
			if !(math.Abs(gain-gains[n]) <= 1e-6) {
				t.Fatalf("frame %d gains %v, want %v", n, gain, gains[n])
			}
		}
	}
}

// No positive gains give a parent less harm than its child, and the closest sums are the mean of the two.
func TestGainsSplitAConflict(t *testing.T) {
	gains := fitGains([]float64{10, 30}, lineageOf([]Frame{{}, {Parents: []int{1}}}))
	if gains[0] <= 0 || gains[0] > 0.01 || !(math.Abs(gains[1]-20) <= 0.01) {
		t.Errorf("the gains are %v", gains)
	}
}

func TestImportanceWithoutPictures(t *testing.T) {
	all, err := mustOpen(t, specOf(writeFile(t, "st", []byte(testTrace)))).Importance(t.Context())
	must(t, err)
	for n, harm := range []float64{3, 2, 1, 2, 1} {
		if all[0][n] != (Importance{Harm: harm, Gain: 1}) {
			t.Errorf("frame %d has %+v", n, all[0][n])
		}
	}
}

// harmAlone loses each frame in a pass of its own, with a clean pass between.
func harmAlone(t *testing.T, s *Stream) []float64 {
	length := s.Len()
	v := watch(t, s, 2*length*length, losing(func(n int) bool { return n == n/(2*length)*(2*length+1) }))
	harms := make([]float64, length)
	for n := range harms {
		harms[n] = max(0, total(v.errors[2*n*length:][:length])-total(v.errors[length:][:length]))
	}
	return harms
}

func TestHarmIsThatOfLosingTheFrameAlone(t *testing.T) {
	for name, spec := range map[string]func(t *testing.T) Spec{
		"H.264": func(t *testing.T) Spec {
			return scored(makeFile(t, "a.264", pyramid+" -s 64x48"), makeFile(t, "a.y4m", moving+" -s 64x48"))
		},
		"H.263":     func(*testing.T) Spec { return h263Spec(sim.Second, 8) },
		"all intra": func(*testing.T) Spec { return h263Spec(sim.Second/4, 1) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := mustOpen(t, spec(t))
			all, err := s.Importance(t.Context())
			must(t, err)
			for n, want := range harmAlone(t, s) {
				if got := all[0][n]; !(math.Abs(got.Harm-want) <= 1e-6) || got.Gain <= 0 {
					t.Errorf("frame %d has %+v, want a harm of %v", n, got, want)
				}
			}
		})
	}
}

// In a long group most harms are estimates, which must beat counting descendants at its best scale.
func TestHarmInALongGroup(t *testing.T) {
	t.Parallel()
	s := mustOpen(t, h263Spec(3*sim.Second, 1000))
	all, err := s.Importance(t.Context())
	must(t, err)
	want := harmAlone(t, s)[1:]
	scale := total(want) / float64(len(want)*(len(want)+1)/2)
	var estimated, counted float64
	for i, harm := range want {
		estimated += math.Abs(all[0][i+1].Harm - harm)
		counted += math.Abs(scale*float64(len(want)-i) - harm)
	}
	t.Logf("estimates are off by %.2f of the total, and counts by %.2f", estimated/total(want), counted/total(want))
	if estimated == 0 || estimated >= counted {
		t.Errorf("estimates are off by %v, and counts by %v", estimated, counted)
	}
}
