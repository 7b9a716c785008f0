package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vidsim/vidsim/links/radio/internal/conv"
	"github.com/vidsim/vidsim/links/radio/internal/curves"
	"github.com/vidsim/vidsim/links/radio/internal/fading"
)

// A tally sums over bursts.
type tally struct{ bursts, span, flips int }

func (t *tally) add(wrong []uint8) {
	t.bursts++
	t.span += len(wrong)
	for _, bit := range wrong {
		t.flips += int(bit)
	}
}

func (t *tally) errors(rate float64) curves.Errors {
	return curves.Errors{Rate: rate, Span: float64(t.span) / float64(t.bursts), Flips: float64(t.flips) / float64(t.bursts)}
}

// transmit sends random data, and returns which of its bits were decoded wrong.
// ratio gives the log-likelihood ratio in favour of each bit that is sent.
func (b *bench) transmit(bits int, ratio func(step, generator int) float64) (wrong []uint8) {
	data := make([]uint8, bits)
	for i := range data {
		data[i] = uint8(b.random.Uint32() & 1)
	}
	encoded := b.codec.Encode(data)
	soft := make([]conv.Soft, len(encoded))
	for step, outputs := range encoded {
		sent := b.sent[step%len(b.sent)]
		for generator := range b.code.Generators {
			if sent>>generator&1 != 0 {
				soft[step][generator] = conv.Quantize(ratio(step, generator), outputs>>generator&1)
			}
		}
	}
	for i, bit := range b.codec.Decode(soft) {
		data[i] ^= bit
	}
	return data
}

// count measures errors that are common enough to wait for. It fits the rate
// and the shelter to the losses of packets of two lengths.
func (b *bench) count(channel fading.Rice, snr float64) (e curves.Errors, seen int) {
	ratio := func(int, int) float64 { return conv.Hear(snr*channel.Draw(b.random), b.random.NormFloat64()) }
	e = b.survey(ratio)
	usualShelter := float64(b.code.Memory) / (1 - b.code.Rate())
	long := math.Ceil(0.6/e.Rate + usualShelter*min(1, 0.02/e.Rate))
	short := math.Ceil(min(long/2, 1.5*usualShelter))
	longHazard, seen := b.hazard(int(long), b.enoughErrors, ratio)
	e.Shelter = b.shelter
	if e.Rate > 5e-4 { // or else short packets fail too seldom, and the previous point's will do
		shortHazard, _ := b.hazard(int(short), b.enoughErrors/2, ratio)
		e.Shelter = bisect(0, 1.5*usualShelter, func(shelter float64) bool {
			fit := curves.Errors{Shelter: shelter}
			return fit.AtRisk(short)/fit.AtRisk(long) > shortHazard/longHazard
		})
	}
	e.Rate = longHazard / e.AtRisk(long)
	return e, seen
}

// hazard returns minus the logarithm of the share of packets that arrive clean.
func (b *bench) hazard(bits, enough int, ratio func(step, generator int) float64) (hazard float64, bad int) {
	sent := 0
	for ; bad < enough && sent*bits < b.enoughBits; sent++ {
		if slices.Contains(b.transmit(bits, ratio), 1) {
			bad++
		}
	}
	return curves.RateOf(float64(bad)/float64(sent), 1), bad
}

// survey finds the shape of bursts, and a rough rate, in long blocks.
func (b *bench) survey(ratio func(step, generator int) float64) curves.Errors {
	const blockBits = 20000
	var seen tally
	chances := 0 // bits at which a burst could have started
	for seen.bursts < b.enoughErrors/8 && seen.span < 50*b.enoughErrors {
		wrong := b.transmit(blockBits, ratio)
		for i := 0; i < len(wrong); i++ {
			if chances++; wrong[i] != 0 {
				span := b.burstSpan(wrong[i:])
				seen.add(wrong[i : i+span])
				i += span + b.code.Memory - 1
			}
		}
	}
	return seen.errors(float64(seen.bursts) / float64(chances))
}

// burstSpan finds the last wrong bit before the decoder regains the right state.
func (b *bench) burstSpan(wrong []uint8) (span int) {
	for i := 0; i < len(wrong) && i < span+b.code.Memory; i++ {
		if wrong[i] != 0 {
			span = i + 1
		}
	}
	return span
}

// provoke measures rare bursts by importance sampling. It picks an error event
// in proportion to its term in the union bound, tilts the fades and noise of
// its bits until it rivals the right path, and sees whether the decoder picks
// that very event. The rate is the bound times the weighted share that it does.
func (b *bench) provoke(channel fading.Rice, snr float64) curves.Errors {
	// The right path may lead by this much and yet lose, once the evidence is quantized.
	const mostLead = 0.5
	bound, terms := 0.0, slices.Clone(b.spectrum.Events)
	for weight := range terms {
		terms[weight] *= math.Exp(-float64(weight) * channel.Exponent(snr))
		bound += terms[weight]
	}
	weights := distuv.NewCategorical(terms, b.random)
	tilted, mean := channel.Tilted(snr)
	var seen tally
	trials := 0
	for ; seen.bursts < b.enoughErrors; trials++ {
		lead, ratios := 0.0, make([]float64, int(weights.Rand()))
		for i := range ratios {
			ratios[i] = math.Sqrt(8*snr*mean*tilted.Draw(b.random)) * b.random.NormFloat64()
			lead += ratios[i]
		}
		if lead > mostLead || b.random.Float64() > math.Exp((lead-mostLead)/2) {
			continue
		}
		if start, event := b.spectrum.Draw(len(ratios), b.random); b.picks(start, event, ratios, channel, snr) {
			seen.add(event)
		}
	}
	e := seen.errors(bound * math.Exp(mostLead/2) * float64(seen.bursts) / float64(trials))
	e.Shelter = min(b.shelter, e.Span-1) // a lone event needs just its span to fit
	return e
}

// picks reports whether the decoder makes exactly one given error, when the
// bits in which that differs from the right path bring the given ratios.
func (b *bench) picks(start int, event []uint8, ratios []float64, channel fading.Rice, snr float64) bool {
	margin := 8 * b.code.Period
	start += margin
	pattern := make([]uint8, start+len(event)+margin)
	copy(pattern[start:], event)
	differs := slices.Clone(b.codec.Encode(pattern))
	wrong := b.transmit(len(pattern), func(step, generator int) (ratio float64) {
		if differs[step]>>generator&1 == 0 {
			return conv.Hear(snr*channel.Draw(b.random), b.random.NormFloat64())
		}
		ratio, ratios = ratios[0], ratios[1:]
		return ratio
	})
	from, to := start-b.code.Memory, start+len(event)+b.code.Memory
	return slices.Equal(wrong[from:to], pattern[from:to])
}
