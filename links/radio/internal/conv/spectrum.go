package conv

import (
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
)

// A Spectrum counts a code's error events, the paths that leave the zero state
// and come back to it once, by how many of their sent bits are ones.
type Spectrum struct {
	// Events holds, for each weight, the mean number that start at a step.
	Events []float64

	family  *Family
	sent    Puncturing
	outputs []uint8
	// returns holds, by weight, step and state, the number of ways back to zero.
	returns []float64
}

const (
	uncounted     = -1
	beingCounted  = -2
	firstRegister = 1
)

// NewSpectrum counts the events up to a weight. It fails for a catastrophic code.
func NewSpectrum(f *Family, sent Puncturing, heaviest int) (*Spectrum, error) {
	s := &Spectrum{family: f, sent: sent, outputs: NewCodec(f).outputs, Events: make([]float64, heaviest+1)}
	s.returns = make([]float64, (heaviest+1)*f.Period*f.states())
	for i := range s.returns {
		s.returns[i] = uncounted
	}
	for weight := range s.Events {
		for step := range f.Period {
			s.Events[weight] += s.through(weight, step, firstRegister) / float64(f.Period)
		}
		if math.IsNaN(s.Events[weight]) {
			return nil, errors.New("the code is catastrophic: a loop of its states sends only zeros")
		}
	}
	return s, nil
}

// FreeDistance returns the least weight of an event, or 0 if none was counted.
func (s *Spectrum) FreeDistance() int {
	for weight, events := range s.Events {
		if events > 0 {
			return weight
		}
	}
	return 0
}

func (s *Spectrum) weigh(step, register int) int {
	return bits.OnesCount8(s.outputs[register] & s.sent[step])
}

// through counts the ways back to zero, of exactly some weight, that begin with a given branch.
func (s *Spectrum) through(weight, step, register int) float64 {
	weight -= s.weigh(step, register)
	state := register & (s.family.states() - 1)
	switch {
	case weight == 0 && state == 0:
		return 1
	case weight < 0 || state == 0:
		return 0
	}
	step = (step + 1) % len(s.sent)
	count := &s.returns[(weight*len(s.sent)+step)<<s.family.Memory+state]
	switch *count {
	case beingCounted:
		return math.NaN()
	case uncounted:
		*count = beingCounted
		*count = s.through(weight, step, 2*state) + s.through(weight, step, 2*state+1)
	}
	return *count
}

// Draw picks one of the events of a weight, all being equally likely. It returns
// the step of the period at which it starts, and its inputs up to the last 1.
func (s *Spectrum) Draw(weight int, random *rand.Rand) (start int, inputs []uint8) {
	for pick := random.Float64() * s.Events[weight] * float64(len(s.sent)); ; start = (start + 1) % len(s.sent) {
		if pick -= s.through(weight, start, firstRegister); pick < 0 {
			break
		}
	}
	for step, register := start, firstRegister; ; {
		inputs = append(inputs, uint8(register&1))
		weight -= s.weigh(step, register)
		if register &= s.family.states() - 1; register == 0 {
			return start, inputs[:len(inputs)-s.family.Memory]
		}
		step, register = (step+1)%len(s.sent), 2*register
		if zero, one := s.through(weight, step, register), s.through(weight, step, register+1); random.Float64()*(zero+one) >= zero {
			register++
		}
	}
}
