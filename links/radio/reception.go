package radio

import (
	"math"

	"github.com/vidsim/vidsim/links/radio/internal/curves"
	"github.com/vidsim/vidsim/links/radio/internal/fading"
)

// A reception is what the channel did to the attempts that make up a codeword.
// Runs and forecasts both work out errors from it.
type reception struct {
	way *way
	// gain returns the fade after some Doppler cycles.
	gain func(cycles float64) complex128
	// dataBits is the packet's size, of which a checksum covers the first checkedBits.
	dataBits, checkedBits int
	parts                 []part
	// failed is the probability that every part so far has failed.
	failed float64
}

// sharedErrors is the share of a code's errors whose noise also defeats the higher
// rates of its family. Pairs of the (133, 171) codes, decoded bit by bit, give 0.7 to 0.9.
const sharedErrors = 0.83

// A part is one attempt.
type part struct {
	airBits int
	// snr includes shadowing, and any fade that holds for the whole attempt.
	snr float64
	// The attempt starts and lasts so many Doppler cycles.
	start, length float64
}

func (r *reception) stage() *stage { return &r.way.stages[len(r.parts)-1] }

// add notes an attempt, which starts afresh if it has no stage left to add.
// Its gain is that of shadowing and of any independent fade.
func (r *reception) add(gain, cycles float64) *part {
	if len(r.parts) == len(r.way.stages) {
		r.parts = r.parts[:0]
	}
	r.parts = append(r.parts, part{snr: r.way.snr * gain, start: cycles})
	p, settings := &r.parts[len(r.parts)-1], &r.way.model.settings
	p.airBits = r.stage().airBits(r.dataBits)
	switch settings.Fades {
	case Held:
		p.snr *= fading.Power(r.gain(cycles))
	case Continuous:
		p.length = float64(p.airBits) / float64(settings.Rate) * settings.Doppler
	}
	return p
}

// failure returns the probability that the latest attempt fails, given that those before it did.
func (r *reception) failure() float64 {
	const certain = 30
	hazard := 0.0
	r.stretches(0, float64(r.checkedBits), func(from, to float64, e curves.Errors) bool {
		hazard += (to - from) * e.Rate
		return hazard < certain
	})
	before, now := r.failed, -math.Expm1(-hazard)
	if r.failed = now; len(r.parts) == 1 || before == 0 {
		return now
	}
	r.failed = min(before, now*(sharedErrors+(1-sharedErrors)*before))
	return r.failed / before
}

// stretches visits, in order, the spans of data bits in which a burst can start, each with its errors.
func (r *reception) stretches(from, to float64, visit func(from, to float64, e curves.Errors) bool) {
	stage := r.stage()
	atRisk := func(from, to, snr float64) bool {
		e := stage.curve.At(snr)
		to = min(to, e.AtRisk(float64(r.dataBits)))
		return to <= from || visit(from, to, e)
	}
	if r.way.model.settings.Fades != Continuous {
		atRisk(from, to, r.snrAt(0))
		return
	}
	// Steps are short where the signal is weak, and elsewhere too short for it to fall so far unseen.
	speed := 0.0 // of the amplitude, for each bit
	for _, p := range r.parts {
		speed = max(speed, fading.TopSpeed*math.Sqrt(p.snr*float64(r.way.model.rice))*p.length/float64(r.dataBits))
	}
	for at := from; from < to; {
		snr := r.snrAround(at, speed)
		amplitude := math.Sqrt(snr)
		next := min(to, at+max(1, max(0.06, 0.12*amplitude, amplitude-stage.safeAmplitude)/speed))
		end := (at + next) / 2
		if amplitude < stage.safeAmplitude && !atRisk(from, end, snr) {
			return
		}
		from, at = end, next
	}
}

// snrAround averages over the length of a short error event, since a code rides out fades that are briefer.
func (r *reception) snrAround(bit, speed float64) float64 {
	bits, aside := float64(r.dataBits), 0.0
	if family := r.stage().real.Family; family != nil {
		aside = float64(family.Memory+1) / 2
	}
	if aside*speed < 0.1 {
		return r.snrAt(bit / bits)
	}
	return (r.snrAt(max(0, bit-aside)/bits) + r.snrAt((bit+aside)/bits)) / 2
}

// snrAt returns the SNR at a place from 0 to 1 in the packet. Where its parts
// differ, that is the one SNR with the same bound on errors.
func (r *reception) snrAt(place float64) float64 {
	if len(r.parts) == 1 {
		return r.partSNR(&r.parts[0], place)
	}
	interleaved := r.way.model.settings.Fades == Interleaved && r.way.model.rice != fading.Steady
	sum, bits := 0.0, 0.0
	for i := range r.parts {
		p := &r.parts[i]
		if bits += float64(p.airBits); interleaved {
			sum += float64(p.airBits) * math.Log(p.snr)
		} else {
			sum += float64(p.airBits) * math.Exp(-min(500, r.partSNR(p, place)))
		}
	}
	if interleaved {
		return math.Exp(sum / bits)
	}
	return -math.Log(sum / bits)
}

func (r *reception) partSNR(p *part, place float64) float64 {
	if r.way.model.settings.Fades != Continuous {
		return p.snr
	}
	return p.snr * fading.Power(r.gain(p.start+place*p.length))
}
