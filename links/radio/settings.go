// Package radio models a fading wireless link: its signal-to-noise ratio,
// channel codes, energy, retries and incremental redundancy.
package radio

import (
	"errors"
	"math"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// Fades says how fading varies in time.
type Fades uint8

// The ways to fade.
const (
	// Interleaved gives each bit on the air an independent fade.
	Interleaved Fades = iota
	// PerPacket gives each attempt one independent fade.
	PerPacket
	// Held gives each attempt the fade of the Doppler process at its start.
	Held
	// Continuous gives each bit the fade of the Doppler process at its time.
	Continuous
)

// Settings describe a radio. From one phase of a schedule to the next, only
// Rate, SNR, Power, Doppler, ShadowPace and an Outage's numbers may differ.
type Settings struct {
	// Rate is that of the bits on the air.
	Rate sim.Rate
	// SNR is the energy of a bit on the air over the noise density: the mean
	// over fades, and the median over shadowing. With Gray coding and a known
	// channel, BPSK and QPSK differ in nothing else.
	SNR sim.Decibels
	// Power is what the transmitter spends to reach that SNR.
	Power sim.Power

	// RiceFactor is the steady power over the scattered: 0 for Rayleigh fading, infinite for none.
	RiceFactor float64
	Fades      Fades
	// Doppler is the greatest shift, in hertz.
	Doppler float64
	// Shadowing is the deviation of a log-normal gain, whose correlation over
	// t seconds is exp(-t × ShadowPace).
	Shadowing  sim.Decibels
	ShadowPace float64

	Coding Coding
	// Code is the radio's own. Senders may also choose from Codes, and from Powers relative to its own.
	Code   Fraction
	Codes  []Fraction
	Powers []sim.Decibels
	// BitTrue pushes every bit through the encoder, the channel and the decoder.
	BitTrue bool

	// Retries limits the attempts after the first, by class. Each follows a RetryPause.
	Retries    [links.CodePoints]uint8
	RetryPause sim.Time
	// Redundancy holds falling code rates. A retry sends only the bits that the
	// next of them adds, and once they run out it starts afresh.
	Redundancy []Fraction
}

// mostAttempts returns the limit that a packet has chosen, or else that of its class.
func (s *Settings) mostAttempts(chosen uint8, class links.DSCP) int {
	if chosen > 0 {
		return int(chosen)
	}
	return int(s.Retries[class]) + 1
}

func (s *Settings) check() error {
	_, convolutional := s.Coding.(Family)
	switch {
	case s.Coding == nil || s.Rate <= 0 || s.Power <= 0:
		return errors.New("a radio needs a coding, a rate and a power")
	case !convolutional && (s.BitTrue || len(s.Redundancy) > 0):
		return errors.New("the bit-true mode and incremental redundancy need a family of real codes")
	case len(s.Codes) > math.MaxUint8 || len(s.Powers) > math.MaxUint8:
		return errors.New("a radio can offer at most 255 codes and 255 powers")
	}
	for _, rate := range slices.Concat([]Fraction{s.Code}, s.Codes, s.Redundancy) {
		if rate.In < 1 || rate.Out < rate.In {
			return errors.New("a code rate must be above 0 and at most 1")
		}
		if err := s.Coding.Check(rate); err != nil {
			return err
		}
	}
	return nil
}
