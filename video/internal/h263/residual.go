package h263

import "github.com/vidsim/vidsim/video/internal/kernels"

// transformed returns a macroblock's candidate, transforming it on first use.
func (e *Encoder) transformed(block int, mode Mode) *candidate {
	c := e.analyses[block].candidate(mode)
	if c.transformed {
		return c
	}
	c.transformed = true
	column, row := e.layout.position(block)
	if mode == Inter {
		predictMacroblock(e.prediction, e.frames.reference, column, row, e.search.vectors[block])
	}
	var black [8]uint8
	for i := range c.spectra {
		prediction := window{Pixels: black[:]}
		if mode == Inter {
			prediction = blockWindow(e.prediction, column, row, i)
		}
		kernels.TransformResidual(&c.spectra[i], blockWindow(e.source, column, row, i), prediction)
	}
	return c
}

func (e *Encoder) skipDistortion(block int) int {
	a := &e.analyses[block]
	if !a.skipMeasured {
		column, row := e.layout.position(block)
		a.skipMeasured = true
		a.skipDistortion = kernels.SquaredError(blockWindow(e.source, column, row, 0), blockWindow(e.frames.reference, column, row, 0))
	}
	return a.skipDistortion
}
