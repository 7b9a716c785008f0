package h263

// Coefficients is how many a macroblock has.
const Coefficients = allBlocks * 64

// A Census counts a macroblock's coefficients, INTRADC apart, by the test model's dead zones.
type Census struct {
	// For each quantizer: how many have a level, and the energy of the others.
	Levels [MaxQuantizer + 1]int
	Zeroed [MaxQuantizer + 1]float64
	// Energy is the sum of all their squares.
	Energy float64
}

// Census fills in that of a macroblock in a coded mode.
func (e *Encoder) Census(c *Census, block int, mode Mode) {
	mode = e.allowed(mode)
	deadZone := int32(2 * coefficientUnit)
	if mode == Inter {
		deadZone += coefficientUnit / 2
	}
	// These go by the coarsest quantizer that leaves a coefficient a level.
	var counts [MaxQuantizer + 1]int
	var energies [MaxQuantizer + 1]int64
	spectra := &e.transformed(block, mode).spectra
	for i := range spectra {
		for _, coefficient := range spectra[i][firstEvent(mode):] {
			magnitude := abs(int32(coefficient))
			coarsest := min(magnitude/deadZone, MaxQuantizer)
			counts[coarsest]++
			energies[coarsest] += int64(magnitude * magnitude)
		}
	}
	*c = Census{}
	levels := 0
	for q := range counts {
		levels += counts[MaxQuantizer-q]
		c.Levels[MaxQuantizer-q], c.Zeroed[q] = levels, c.Energy
		c.Energy += float64(energies[q]) / (coefficientUnit * coefficientUnit)
	}
}
