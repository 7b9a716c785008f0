package split

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

func evenPackets(count int, deadline sim.Time) (packets []packet) {
	for i := range count {
		at := sim.Time(i) * 10 * sim.Millisecond
		packets = append(packets, packet{size: 500, sent: at, due: at + deadline})
	}
	return packets
}

func lossy(failure float64) *path {
	return &path{attempt: func(sim.Size) float64 { return failure }, rate: sim.Gbps, retryDelay: 50 * sim.Millisecond}
}

var line = &model{lossless: 10, lost: [groups]float64{1000, 10}}

// These are the optima of Connie's figure 5.5.
func TestThePublishedFormulasGiveThePublishedOptima(t *testing.T) {
	for _, c := range []struct {
		loss, spare float64
		want        setting
	}{{0.1, 0.1, setting{255, 1}}, {0.2, 0.24, setting{255, 2}}, {0.3, 0.39, setting{222, 1}}, {0.4, 0.6, setting{198, 1}}} {
		got, _ := search([groups][]packet{evenPackets(1000, sim.Never)}, Settings{c.spare, 255, 3, true}, lossy(c.loss), line)
		if got[headers].setting != c.want {
			t.Errorf("at a loss of %v: %+v, want %+v", c.loss, got[headers], c.want)
		}
	}
}

func TestThePublishedOptimaNeedMoreThanTheirCapacity(t *testing.T) {
	for _, c := range []struct {
		loss  float64
		k     int
		extra float64
	}{{0.3, 222, 0.49}, {0.4, 198, 0.80}} {
		got := exactly(evenPackets(4*c.k, sim.Never), 255, setting{c.k, 1}, lossy(c.loss))
		if extra := got.bytes/float64(4*c.k*500) - 1; !(math.Abs(extra-c.extra) <= 0.005) {
			t.Errorf("k = %d takes %.3f more, want %v", c.k, extra, c.extra)
		}
	}
}

func TestAShortDeadlineTurnsTheSearchFromParityToRetries(t *testing.T) {
	s := Settings{Spare: 0.3, Block: 100, MostRetries: 1}
	patient, _ := search([groups][]packet{evenPackets(1000, 5*sim.Second)}, s, lossy(0.1), line)
	hasty := exactly(evenPackets(1000, 40*sim.Millisecond), 100, patient[headers].setting, lossy(0.1))
	if patient[headers].k == 100 || patient[headers].loss > 1e-6 || hasty.loss < 0.09 || hasty.loss > 0.1 {
		t.Errorf("%+v with time, and %+v with too little for a block or a retry", patient[headers], hasty)
	}
}

func TestTheFitFindsTheModelThatMadeTheSamples(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	points, _, _ := trialLosses(true)
	var samples []sample
	for _, l := range points {
		a, bc := l[headers], l[texture]
		samples = append(samples, sample{l, (1-a)*(1-bc)*12 + (1-a)*bc*300 + a*900 + random.NormFloat64()/10})
	}
	if m, err := fit(12, samples, groups); err != nil || !(math.Abs(m.lost[headers]-900) <= 3) || !(math.Abs(m.lost[texture]-300) <= 3) || m.explained < 0.999 {
		t.Errorf("%+v, %v", m, err)
	}
}
