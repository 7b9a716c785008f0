// Package power shares energy among packets of which each is of use only if all
// before it arrive (Zhai 2004, section 7.4).
package power

import "math"

// A Packet is one of a sequence.
type Packet struct {
	// Gain is how far it lowers the distortion if it and all before it arrive. It may not be negative.
	Gain float64
	// Size is in any unit. The packet's energy is its size times its power.
	Size float64
}

// A law gives the chance that a packet arrives as exp(-(scale/power)^order).
// With an order of 1, it is the outage of Rayleigh fading (equation 7.18).
type law struct {
	scale, order float64
}

func (l law) arrives(power float64) float64 { return math.Exp(-math.Pow(l.scale/power, l.order)) }

const (
	// The powers are settled once a round moves none by this share of the largest.
	settled    = 1e-7
	mostRounds = 200
)

// balance returns the powers that meet equation 7.19 and spend the energy. That equation
// says that a packet's size times its squared power is in proportion to what is at stake
// with it: the expected gain of it and all that follow. Other orders change only the exponent.
//
// The dissertation bisects on the last power. But as that falls the total energy turns and
// rises again, so there are two solutions, or none. Applying the proportion over and
// over from equal powers finds the one that is a maximum, or else starves the last packets.
func (l law) balance(packets []Packet, energy float64) []float64 {
	powers, shares := make([]float64, len(packets)), make([]float64, len(packets))
	for i := range shares {
		shares[i] = 1
	}
	for range mostRounds {
		if moved := spend(powers, shares, packets, energy); moved < settled {
			break
		}
		stakes(shares, packets, func(i int) float64 { return l.arrives(powers[i]) })
		if shares[0] == 0 { // nothing can be gained
			break
		}
		for i, p := range packets {
			shares[i] = math.Pow(shares[i]/p.Size, 1/(l.order+1))
		}
	}
	return powers
}

// spend scales shares into powers that take the energy, and returns the largest change, beside the largest power.
func spend(powers, shares []float64, packets []Packet, energy float64) float64 {
	var total, moved, largest float64
	for i, p := range packets {
		total += p.Size * shares[i]
	}
	for i := range powers {
		next := energy * (shares[i] / total)
		powers[i], moved, largest = next, max(moved, math.Abs(next-powers[i])), max(largest, next)
	}
	return moved / largest
}

// stakes sets, for each packet, the expected gain of it and those after it. The first is equation 7.13.
func stakes(dst []float64, packets []Packet, arrives func(i int) float64) {
	reached := 1.0
	for i, p := range packets {
		reached *= arrives(i)
		dst[i] = reached * p.Gain
	}
	for i := len(packets) - 2; i >= 0; i-- {
		dst[i] += dst[i+1]
	}
}
