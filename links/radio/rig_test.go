package radio

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

var (
	awgn = math.Inf(1)
	half = Fraction{1, 2}
)

// plain returns the settings of an uncoded radio of 1Mbps and 1W.
func plain(riceFactor float64, snr sim.Decibels) Settings {
	return Settings{Rate: sim.Mbps, Power: 1, SNR: snr, RiceFactor: riceFactor, Coding: Memory6, Code: NoCode}
}

func (s Settings) coded(coding Coding, code Fraction) Settings {
	s.Coding, s.Code = coding, code
	return s
}

func (s Settings) fading(fades Fades, doppler float64) Settings {
	s.Fades, s.Doppler = fades, doppler
	return s
}

func (s Settings) retrying(retries uint8, redundancy ...Fraction) Settings {
	s.Retries[0], s.Redundancy = retries, redundancy
	return s
}

func (s Settings) bitTrue() Settings {
	s.BitTrue = true
	return s
}

func model(t testing.TB, s Settings) *Model {
	t.Helper()
	m, err := New(s)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// A rig sends packets over a radio with no link around it.
type rig struct {
	model   *Model
	radio   links.Radio
	size    sim.Size
	exposed int
	limit   uint8
	// Packets start this far apart, or later if the previous one is not done.
	spacing sim.Time
	now     sim.Time
	packet  links.Packet

	sent, lost, bursts, damaged, attempts, airBits float64
	wasLost                                        bool
}

func newRig(t testing.TB, s Settings, size sim.Size) *rig {
	m := model(t, s)
	return &rig{model: m, radio: m.NewRadio(sim.NewEngine(1, 0).Stream), size: size, spacing: 37 * sim.Millisecond}
}

// send reports whether the packet arrived. Its payload was all zeros.
func (r *rig) send() (arrived bool) {
	p := &r.packet
	*p = links.Packet{Size: r.size, Exposed: r.exposed, Radio: links.RadioChoice{Attempts: r.limit}, Payload: append(p.Payload[:0], make([]byte, r.exposed)...)}
	next := r.now + r.spacing
	for attempt := 0; !arrived; attempt++ {
		sent := r.radio.Send(r.model, p, attempt, r.now)
		r.attempts, r.airBits = r.attempts+1, r.airBits+float64(sent.Bits)
		r.now += sim.Seconds(float64(sent.Bits)/float64(r.model.settings.Rate)) + sent.Pause
		if arrived = r.radio.Receive(p, false); sent.Last {
			break
		}
	}
	r.now, r.sent = max(r.now, next), r.sent+1
	r.lost += oneIf(!arrived)
	r.bursts += oneIf(!arrived && !r.wasLost)
	r.damaged += oneIf(p.Damaged)
	r.wasLost = !arrived
	return arrived
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// loss sends until enough packets are lost, or 200 times as many are sent.
func (r *rig) loss(enough float64) float64 {
	for r.lost < enough && r.sent < 200*enough {
		r.send()
	}
	return r.lost / r.sent
}

func (r *rig) forecast() links.RadioForecast { return r.model.Options()[0].WithAttempts(r.limit) }

func (r *rig) outlook() links.RadioOutlook { return r.forecast().Outlook(r.size, r.exposed, 0) }

func expectNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	t.Logf("%s: %.4g against %.4g (%+.1f%%)", what, got, want, 100*(got/want-1))
	if !(math.Abs(got-want) <= tolerance*want) {
		t.Errorf("%s is %.4g, not within %g%% of %.4g", what, got, 100*tolerance, want)
	}
}
