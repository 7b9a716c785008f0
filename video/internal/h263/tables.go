package h263

// Macroblock types (table 9).
const (
	typeInter = iota
	typeInterQuantizer
	typeInterFourVectors
	typeIntra
	typeIntraQuantizer
)

// intraTypeCodes is MCBPC in I pictures (table 7): a line for each type from
// typeIntra on, a column for each chroma pattern.
var intraTypeCodes = parseCodes(`
	1 001 010 011
	0001 000001 000010 000011`)

// interTypeCodes is MCBPC in P pictures (table 8), from typeInter on.
var interTypeCodes = parseCodes(`
	1 0011 0010 000101
	011 0000111 0000110 000000101
	010 0000101 0000100 00000101
	00011 00000100 00000011 0000011
	000100 000000100 000000011 000000010`)

// stuffingCode is the MCBPC that stands for no macroblock at all.
var stuffingCode = code{value: 1, length: 9}

// lumaPatternCodes is CBPY, by the pattern of an intra macroblock. Inter
// macroblocks use the code of the inverted pattern (5.3.5).
var lumaPatternCodes = parseCodes(`
	0011 00101 00100 1001 00011 0111 000010 1011
	00010 000011 0101 1010 0100 1000 0110 11`)

// quantizerSteps is DQUANT (5.3.6).
var quantizerSteps = [4]int{-1, -2, 1, 2}

// vectorCodes is MVD (5.3.7), by magnitude in half pixels. A sign bit follows
// all but the first.
var vectorCodes = parseCodes(`
	1 01 001 0001 000011 0000101 0000100 0000011
	000001011 000001010 000001001 0000010001 0000010000 0000001111 0000001110 0000001101
	0000001100 0000001011 0000001010 0000001001 0000001000 0000000111 0000000110 0000000101
	0000000100 00000000111 00000000110 00000000101 00000000100 00000000011 00000000010 000000000011
	000000000010`)

// eventCodes is TCOEF (5.4.2), by LAST, RUN and LEVEL-1. A sign bit follows.
var eventCodes = [2][][]code{
	{
		0:  parseCodes("10 1111 010101 0010111 00011111 000100101 000100100 0000100001 0000100000 00000000111 00000000110 00000100000"),
		1:  parseCodes("110 010100 00011110 0000001111 00000100001 000001010000"),
		2:  parseCodes("1110 00011101 0000001110 000001010001"),
		3:  parseCodes("01101 000100011 0000001101"),
		4:  parseCodes("01100 000100010 000001010010"),
		5:  parseCodes("01011 0000001100 000001010011"),
		6:  parseCodes("010011 0000001011 000001010100"),
		7:  parseCodes("010010 0000001010"),
		8:  parseCodes("010001 0000001001"),
		9:  parseCodes("010000 0000001000"),
		10: parseCodes("0010110 000001010101"),
		11: parseCodes("0010101"), 12: parseCodes("0010100"), 13: parseCodes("00011100"),
		14: parseCodes("00011011"), 15: parseCodes("000100001"), 16: parseCodes("000100000"),
		17: parseCodes("000011111"), 18: parseCodes("000011110"), 19: parseCodes("000011101"),
		20: parseCodes("000011100"), 21: parseCodes("000011011"), 22: parseCodes("000011010"),
		23: parseCodes("00000100010"), 24: parseCodes("00000100011"), 25: parseCodes("000001010110"),
		26: parseCodes("000001010111"),
	},
	{
		0: parseCodes("0111 000011001 00000000101"),
		1: parseCodes("001111 00000000100"),
		2: parseCodes("001110"), 3: parseCodes("001101"), 4: parseCodes("001100"),
		5: parseCodes("0010011"), 6: parseCodes("0010010"), 7: parseCodes("0010001"),
		8: parseCodes("0010000"), 9: parseCodes("00011010"), 10: parseCodes("00011001"),
		11: parseCodes("00011000"), 12: parseCodes("00010111"), 13: parseCodes("00010110"),
		14: parseCodes("00010101"), 15: parseCodes("00010100"), 16: parseCodes("00010011"),
		17: parseCodes("000011000"), 18: parseCodes("000010111"), 19: parseCodes("000010110"),
		20: parseCodes("000010101"), 21: parseCodes("000010100"), 22: parseCodes("000010011"),
		23: parseCodes("000010010"), 24: parseCodes("000010001"), 25: parseCodes("0000000111"),
		26: parseCodes("0000000110"), 27: parseCodes("0000000101"), 28: parseCodes("0000000100"),
		29: parseCodes("00000100100"), 30: parseCodes("00000100101"), 31: parseCodes("00000100110"),
		32: parseCodes("00000100111"), 33: parseCodes("000001011000"), 34: parseCodes("000001011001"),
		35: parseCodes("000001011010"), 36: parseCodes("000001011011"), 37: parseCodes("000001011100"),
		38: parseCodes("000001011101"), 39: parseCodes("000001011110"), 40: parseCodes("000001011111"),
	},
}

// escapeCode introduces an event that has no code of its own: LAST in 1 bit,
// RUN in 6 and LEVEL in 8.
var escapeCode = code{value: 0b0000011, length: 7}

const escapeBits = 7 + 1 + 6 + 8
