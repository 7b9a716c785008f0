package radio

import (
	"math"
	"math/rand/v2"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/radio/internal/fading"
	"github.com/vidsim/vidsim/sim"
)

// A receiver decides what becomes of the latest attempt.
type receiver interface {
	// passes reports whether the checked bits are right, and then calls flip for each other bit that is wrong.
	passes(r *reception, flip func(bit int)) bool
}

// radio is a Model at work in one run.
type radio struct {
	reception
	receiver    receiver
	packetFades *packetFades
	shadow      *fading.Shadow
	packet      *links.Packet
	flipBit     func(bit int)
}

// NewRadio returns a radio that must only be given the models that follow from m.
func (m *Model) NewRadio(stream func(purpose string) *rand.Rand) links.Radio {
	r := &radio{receiver: &drawn{random: stream("errors")}}
	r.flipBit = r.flip
	if m.settings.BitTrue {
		r.receiver = &bitTrue{random: stream("errors")}
	}
	if m.settings.Fades == PerPacket {
		r.packetFades = newPacketFades(stream("fades"))
	} else if m.followsDoppler() {
		doppler := fading.NewDoppler(stream("fades"))
		r.gain = func(cycles float64) complex128 { return m.rice.Gain(doppler.At(cycles)) }
	}
	if m.settings.Shadowing > 0 {
		r.shadow = fading.NewShadow(stream("shadowing"))
	}
	return r
}

func (r *radio) Send(settings links.RadioModel, p *links.Packet, attempt int, now sim.Time) links.RadioAttempt {
	m := settings.(*Model)
	if r.way = m.wayFor(p.Radio); attempt == 0 {
		r.parts, r.dataBits, r.checkedBits = r.parts[:0], int(p.Size.Bits()), checkedBits(p.Size, p.Exposed)
	}
	cycles, lengths := m.travelled(now)
	gain := 1.0
	if r.shadow != nil {
		gain = math.Exp(r.shadow.At(lengths) * m.shadowNepers())
	}
	if r.packetFades != nil {
		gain *= r.packetFades.at(now, m.rice)
	}
	bits := r.add(gain, cycles).airBits
	return links.RadioAttempt{
		Bits: bits, Energy: sim.Energy(float64(bits) * r.way.joulesPerBit),
		Pause: m.settings.RetryPause, Last: attempt+1 >= m.settings.mostAttempts(p.Radio.Attempts, p.DSCP),
	}
}

func checkedBits(size sim.Size, exposed int) int { return 8 * max(0, int(size)-max(0, exposed)) }

func (m *Model) shadowNepers() float64 { return float64(m.settings.Shadowing) * math.Ln10 / 10 }

func (r *radio) Receive(p *links.Packet, cut bool) bool {
	if cut {
		r.parts = r.parts[:0]
		return false
	}
	r.packet = p
	return r.receiver.passes(&r.reception, r.flipBit)
}

// flip counts bits from the packet's start, the highest of each byte first.
func (r *radio) flip(bit int) {
	p := r.packet
	p.Damaged = true
	if at := bit/8 - (int(p.Size) - len(p.Payload)); at >= 0 {
		p.Payload[at] ^= 0x80 >> (bit % 8)
	}
}

// packetFades are independent, yet fixed by the time at which an attempt
// starts, so that what was sent before makes no difference.
type packetFades struct {
	key    uint64
	source rand.PCG
	random *rand.Rand
	last   sim.Time
}

func newPacketFades(random *rand.Rand) *packetFades {
	f := &packetFades{key: random.Uint64(), last: -1}
	f.random = rand.New(&f.source)
	return f
}

// at draws on from the same seed for attempts that a capacity trace starts at one instant.
func (f *packetFades) at(now sim.Time, rice fading.Rice) float64 {
	if now != f.last {
		f.source.Seed(f.key, uint64(now))
		f.source.Seed(f.source.Uint64(), f.source.Uint64()) // near times give near seeds
		f.last = now
	}
	return rice.Draw(f.random)
}
