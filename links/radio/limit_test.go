package radio

import (
	"fmt"
	"math"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

// Independent attempts that each fail with probability p lose p^n of packets, in (1 - p^n) / (1 - p) attempts.
func TestAPacketsLimitMatchesTheClosedForm(t *testing.T) {
	const size, snr = 40, sim.Decibels(5.5)
	p := 1 - math.Pow(1-q(math.Sqrt(2*snr.Ratio())), 8*size)
	for _, c := range []struct {
		retries, limit uint8
		most           float64
	}{{2, 0, 3}, {2, 1, 1}, {2, 2, 2}, {2, 6, 6}, {0, 4, 4}} {
		s := plain(awgn, snr).retrying(c.retries)
		s.RetryPause = sim.Millisecond
		r, name := newRig(t, s, size), fmt.Sprintf("%d retries, limit %d: ", c.retries, c.limit)
		r.limit = c.limit
		loss, outlook := math.Pow(p, c.most), r.outlook()
		attempts := (1 - loss) / (1 - p)
		expectNear(t, name+"loss", r.loss(200_000), loss, 0.01)
		expectNear(t, name+"attempts", r.attempts/r.sent, attempts, 0.005)
		expectNear(t, name+"forecast loss", outlook.Loss, loss, 0.005)
		expectNear(t, name+"forecast attempts", outlook.Attempts, attempts, 0.005)
		expectNear(t, name+"forecast air time", outlook.AirTime.Seconds(), attempts*8*size*1e-6+(attempts-1)*1e-3, 0.005)
		expectNear(t, name+"forecast burst", r.forecast().MeanBurst(size, 0, r.spacing), 1/(1-loss), 0.2)
	}
}

func TestAPacketsLimitActsAsTheRadiosOwnWould(t *testing.T) {
	high, middle := Fraction{4, 5}, Fraction{2, 3}
	for name, s := range map[string]Settings{
		"redundancy": plain(0, 0).coded(Memory6, high).retrying(1, middle, half),
		"by packet":  plain(0, -1).coded(Memory6, high).fading(PerPacket, 0).retrying(1, half),
		"Doppler":    plain(0, 2).coded(Memory6, half).fading(Held, 100).retrying(1),
	} {
		for _, limit := range []uint8{1, 3, 5} {
			s.RetryPause = sim.Millisecond
			chosen, own := newRig(t, s, 60), newRig(t, s.retrying(limit-1, s.Redundancy...), 60)
			chosen.limit = limit
			for range 10_000 {
				if chosen.send() != own.send() || chosen.airBits != own.airBits {
					t.Fatalf("%s, limit %d: packet %v fares differently", name, limit, own.sent)
				}
			}
			what, outlook := fmt.Sprintf("%s, limit %d: ", name, limit), chosen.outlook()
			expectNear(t, what+"loss", outlook.Loss, chosen.lost/chosen.sent, 0.2)
			expectNear(t, what+"attempts", outlook.Attempts, chosen.attempts/chosen.sent, 0.03)
			expectNear(t, what+"energy", float64(outlook.Energy), 1e-6*chosen.airBits/chosen.sent, 0.03)
			expectNear(t, what+"burst", chosen.forecast().MeanBurst(60, 0, sim.Millisecond), own.forecast().MeanBurst(60, 0, sim.Millisecond), 0)
		}
	}
}

func TestTheHighestLimitIsKept(t *testing.T) {
	r := newRig(t, plain(awgn, -20), 100)
	r.limit = math.MaxUint8
	r.send()
	expectNear(t, "attempts", r.attempts, 255, 0)
	expectNear(t, "forecast", r.outlook().Attempts, 255, 1e-9)
}
