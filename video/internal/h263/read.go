package h263

// readMacroblock parses the macroblock layer (5.3) into m, whose quantizer is
// the one in force. It reports whether the syntax was legal.
func readMacroblock(r *bitReader, m *macroblock, predicted Vector, intraPicture bool) bool {
	skipStuffing(r, intraPicture)
	m.vector = Vector{}
	if !intraPicture && r.readFlag() { // COD
		m.mode = Skip
		return true
	}
	p, ok := readType(r, m, intraPicture)
	if !ok {
		return false
	}
	if m.mode == Inter {
		m.vector, ok = readVector(r, predicted)
	}
	return ok && readBlocks(r, m, p)
}

func readVector(r *bitReader, predicted Vector) (Vector, bool) {
	x, okX := readComponent(r, predicted.X)
	y, okY := readComponent(r, predicted.Y)
	return Vector{x, y}, okX && okY
}

func readBlocks(r *bitReader, m *macroblock, p pattern) bool {
	for i := range m.blocks {
		if !readBlock(r, &m.blocks[i], m.mode, p&patternBit(i) != 0) {
			return false
		}
	}
	return r.remaining() >= 0
}

// stuffingBits returns the length of stuffing, which in P pictures has a COD of 0 (5.3.2).
func stuffingBits(intraPicture bool) uint {
	if intraPicture {
		return uint(stuffingCode.length)
	}
	return uint(stuffingCode.length) + 1
}

func skipStuffing(r *bitReader, intraPicture bool) {
	for length := stuffingBits(intraPicture); r.peek(length) == uint32(stuffingCode.value); {
		r.skip(length)
	}
}

// readType parses MCBPC, CBPY and DQUANT, and sets m's mode and quantizer.
func readType(r *bitReader, m *macroblock, intraPicture bool) (pattern, bool) {
	book, firstType := interTypeBook, typeInter
	if intraPicture {
		book, firstType = intraTypeBook, typeIntra
	}
	index, okType := book.read(r)
	luma, okLuma := lumaPatternBook.read(r)
	kind := firstType + index/4
	if !okType || !okLuma || kind == typeInterFourVectors {
		return 0, false
	}
	m.mode = Intra
	if kind < typeIntra {
		m.mode, luma = Inter, luma^15
	}
	if kind == typeInterQuantizer || kind == typeIntraQuantizer {
		m.quantizer = min(max(m.quantizer+quantizerSteps[r.read(2)], 1), MaxQuantizer)
	}
	return pattern(luma<<2 | index%4), true
}

func readComponent(r *bitReader, predicted int8) (int8, bool) {
	difference, ok := vectorBook.read(r)
	if difference != 0 && r.readFlag() {
		difference = -difference
	}
	return wrap(predicted + int8(difference)), ok
}

// readBlock parses the block layer (5.4).
func readBlock(r *bitReader, block *levels, mode Mode, hasEvents bool) bool {
	block.present = 0
	if mode == Intra {
		dc := r.read(intraDCBits)
		switch dc {
		case 0, middleDC:
			return false
		case middleDCAlias:
			dc = middleDC
		}
		block.values[0] = int16(dc)
	}
	for position := firstEvent(mode); hasEvents; position++ {
		e, ok := readEvent(r)
		if position += int(e.run); !ok || position >= len(block.values) {
			return false
		}
		block.present |= 1 << position
		block.values[position] = e.level
		hasEvents = !e.last
	}
	return true
}

func readEvent(r *bitReader) (event, bool) {
	word := r.peek(32) // enough for the longest event
	entry := eventBook.entries[word>>(32-eventBook.longest)]
	if int(entry.index) == len(events) {
		r.skip(escapeBits)
		fields := word >> (32 - escapeBits)
		e := event{last: fields>>14&1 == 1, run: uint8(fields >> 8 & 63), level: int16(int8(fields))}
		return e, e.level != 0 && e.level >= -maxLevel
	}
	r.skip(uint(entry.length) + 1)
	e := events[entry.index]
	e.level *= int16(int32(word<<entry.length)>>31 | 1) // the sign bit
	return e, entry.length != 0
}
