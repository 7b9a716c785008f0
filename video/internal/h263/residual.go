package h263

// transformed returns a macroblock's candidate, transforming it on first use.
func (e *Encoder) transformed(block int, mode Mode) *candidate {
	c := e.analyses[block].candidate(mode)
	if c.transformed {
		return c
	}
	c.transformed = true
	column, row := e.layout.position(block)
	if mode == Inter {
		predictMacroblock(e.prediction, e.frames.reference, column, row, e.search.vectors[block], false)
	}
	var samples [64]float32
	for i := range c.spectra {
		source := blockWindow(e.source, column, row, i)
		if mode == Inter {
			loadResidual(&samples, source, blockWindow(e.prediction, column, row, i))
		} else {
			loadPixels(&samples, source)
		}
		c.spectra[i].transform(&samples, mode)
	}
	return c
}

func loadPixels(dst *[64]float32, source window) {
	for y := range 8 {
		row, pixels := (*[8]float32)(dst[8*y:]), (*[8]uint8)(source.pixels[y*source.stride:])
		for x := range row {
			row[x] = float32(pixels[x])
		}
	}
}

func loadResidual(dst *[64]float32, source, prediction window) {
	for y := range 8 {
		row, pixels := (*[8]float32)(dst[8*y:]), (*[8]uint8)(source.pixels[y*source.stride:])
		predicted := (*[8]uint8)(prediction.pixels[y*prediction.stride:])
		for x := range row {
			row[x] = float32(int32(pixels[x]) - int32(predicted[x]))
		}
	}
}

func (e *Encoder) skipDistortion(block int) int {
	a := &e.analyses[block]
	if !a.skipMeasured {
		column, row := e.layout.position(block)
		a.skipMeasured = true
		a.skipDistortion = squaredError(blockWindow(e.source, column, row, 0), blockWindow(e.frames.reference, column, row, 0))
	}
	return a.skipDistortion
}

// squaredError compares two 16x16 squares.
func squaredError(a, b window) (total int) {
	for y := range 16 {
		rowA, rowB := (*[16]uint8)(a.pixels[y*a.stride:]), (*[16]uint8)(b.pixels[y*b.stride:])
		for x := range rowA {
			difference := int(rowA[x]) - int(rowB[x])
			total += difference * difference
		}
	}
	return total
}
