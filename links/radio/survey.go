package radio

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/vidsim/vidsim/links/radio/internal/fading"
	"github.com/vidsim/vidsim/sim"
)

// A survey averages a packet's failures over shadowing and fades. It takes both
// on grids that favour the rare, bad values, and weighs them by their probability.
// Its other random numbers are always the same, so that ways compare fairly.
type survey struct {
	reception
	model    *Model
	attempts int
	// spacing, unless zero, asks about a second packet that starts so much later.
	spacing sim.Time

	random  *rand.Rand
	doppler *fading.Doppler
	// The Doppler process is bent to pass through a chosen gain at the time pinned.
	pinned float64
	bend   complex128
}

func newSurvey(w *way, dataBits, checkedBits, attempts int) *survey {
	s := &survey{model: w.model, attempts: attempts, random: rand.New(rand.NewPCG(1, 2))}
	s.reception = reception{way: w, dataBits: dataBits, checkedBits: checkedBits, gain: s.bentGain}
	if s.model.followsDoppler() {
		s.doppler = fading.NewDoppler(s.random)
	}
	return s
}

// bentGain is distributed as the gain is, given its value at the time pinned, because the process is Gaussian.
func (s *survey) bentGain(cycles float64) complex128 {
	return s.model.rice.Gain(s.doppler.At(cycles)) + s.bend*complex(math.J0(2*math.Pi*(cycles-s.pinned)), 0)
}

// run returns the probability that the first attempt fails, the first two, and
// so on; and that two packets are both lost, under the same shadowing.
func (s *survey) run() (failures []float64, both float64) {
	const (
		samples                = 2048
		leastShadow, allShadow = -5, 9 // in deviations
	)
	shadows, fades := 1, 1
	if s.model.settings.Fades != Interleaved {
		fades = samples
	}
	if s.model.settings.Shadowing > 0 {
		shadows, fades = 256, 1
		if s.model.settings.Fades != Interleaved {
			shadows, fades = 32, samples/16
		}
	}
	failures, total := make([]float64, s.attempts), 0.0
	for i := range shadows {
		deviations := leastShadow + allShadow*(float64(i)+0.5)/float64(shadows)
		weight := math.Exp(-deviations * deviations / 2)
		given, givenBoth := s.overFades(math.Exp(deviations*s.model.shadowNepers()), fades)
		floats.AddScaled(failures, weight, given)
		both, total = both+weight*givenBoth, total+weight
	}
	floats.Scale(1/total, failures)
	return failures, both / total
}

func (s *survey) overFades(shadow float64, samples int) (failures []float64, both float64) {
	linked := s.attempts // how many attempts in a row depend on each other
	if s.doppler == nil {
		linked = min(linked, len(s.way.stages))
	}
	failures = make([]float64, s.attempts)
	first, second, total := make([]float64, linked), make([]float64, linked), 0.0
	for i := range samples {
		amplitude, weight := 1.0, 1.0
		if s.model.settings.Fades != Interleaved {
			amplitude, weight = s.model.rice.Stratum((float64(i) + 0.5) / float64(samples))
		}
		start := 0.0
		if s.doppler != nil {
			start, weight = s.pin(i, amplitude, weight)
		}
		s.follow(first, shadow, amplitude, start)
		floats.AddScaled(failures[:linked], weight, first)
		if total += weight; s.doppler != nil && s.spacing > 0 {
			s.follow(second, shadow, amplitude, start+s.spacing.Seconds()*s.model.settings.Doppler)
			both += weight * first[linked-1] * second[linked-1]
		}
	}
	floats.Scale(1/total, failures)
	for i := linked; i < s.attempts; i++ {
		failures[i] = failures[i-linked] * failures[linked-1]
	}
	if s.doppler == nil {
		return failures, failures[s.attempts-1] * failures[s.attempts-1]
	}
	return failures, both / total
}

// pin moves on to a fresh stretch of the Doppler process, and gives it an
// amplitude in the middle of the first attempt's checked bits.
func (s *survey) pin(sample int, amplitude, weight float64) (start, newWeight float64) {
	settings := &s.model.settings
	if start = s.pinned + 0.5 + s.random.Float64(); settings.Fades == Held {
		s.pinned = start
	} else {
		s.pinned = start + float64(s.checkedBits)/s.way.stages[0].rate.Value()/float64(settings.Rate)*settings.Doppler/2
	}
	_, place := math.Modf(float64(sample) * math.Phi)
	angle, angleWeight := s.model.rice.Angle(amplitude, place)
	s.bend = cmplx.Rect(amplitude, angle) - s.model.rice.Gain(s.doppler.At(s.pinned))
	return start, weight * angleWeight
}

// follow sets the probability that a packet fails its first attempt, its first two, and so on.
func (s *survey) follow(failures []float64, shadow, amplitude, cycles float64) {
	settings := &s.model.settings
	clear(failures)
	s.parts = s.parts[:0]
	for attempt, reached := 0, 1.0; attempt < len(failures) && reached > 1e-30; attempt++ {
		gain := shadow
		if settings.Fades == PerPacket {
			if gain *= amplitude * amplitude; attempt > 0 {
				gain = shadow * s.model.rice.Draw(s.random)
			}
		}
		airBits := s.add(gain, cycles).airBits
		reached *= s.failure()
		failures[attempt] = reached
		cycles += (float64(airBits)/float64(settings.Rate) + settings.RetryPause.Seconds()) * settings.Doppler
	}
}
