package radio

import (
	"math"

	"github.com/vidsim/vidsim/sim"
)

const (
	speedOfLight = 299_792_458 // metres a second
	// thermalNoise is the noise density at 290K, in joules.
	thermalNoise = 1.380649e-23 * 290
)

// DopplerShift returns the greatest shift of a carrier, in hertz, at a speed in metres a second.
func DopplerShift(speed, carrier float64) float64 { return speed * carrier / speedOfLight }

// FreeSpaceLoss returns the loss between isotropic antennas some metres apart (Friis 1946).
func FreeSpaceLoss(distance, carrier float64) sim.Decibels {
	return 2 * sim.ToDecibels(4*math.Pi*distance*carrier/speedOfLight)
}

// A Path is the log-distance model of what lies between two antennas.
type Path struct {
	// Loss is that at the Reference distance, in metres. It grows as distance to the Exponent.
	Loss                sim.Decibels
	Reference, Exponent float64
	NoiseFigure         sim.Decibels
}

// SNR returns the value for Settings.SNR.
func (p Path) SNR(power sim.Power, distance float64, rate sim.Rate) sim.Decibels {
	loss := p.Loss + sim.Decibels(p.Exponent)*sim.ToDecibels(distance/p.Reference)
	return sim.ToDecibels(float64(power)/float64(rate)/thermalNoise) - loss - p.NoiseFigure
}
