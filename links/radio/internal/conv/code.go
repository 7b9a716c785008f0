// Package conv holds rate-compatible punctured convolutional codes (Hagenauer
// 1988): their encoder, a soft Viterbi decoder and their distance spectra.
package conv

import (
	"fmt"
	"math/bits"
)

// mostOutputs is the most generators that a mother code can have.
const mostOutputs = 4

// A Family is a mother code and the order in which lower rates add its bits.
type Family struct {
	Name           string
	Memory, Period int
	// Generators have their top bit on the newest input. The decoder needs both end bits set in each.
	Generators []uint
	// joins holds, for each generator and each step of the period, how many bits
	// beyond Period the first code to send that bit has in a period.
	joins [][]int
}

// The families.
var (
	Memory6 = &Family{
		Name: "memory-6", Memory: 6, Period: 4, Generators: []uint{0o133, 0o171},
		joins: [][]int{
			{1, 1, 1, 1},
			{1, 4, 2, 3},
		},
	}
	Memory10 = &Family{
		Name: "memory-10", Memory: 10, Period: 8, Generators: []uint{0o2565, 0o2747, 0o3311, 0o3723},
		joins: [][]int{
			{1, 21, 19, 23, 20, 10, 18, 24},
			{9, 1, 2, 6, 13, 22, 11, 8},
			{17, 15, 12, 1, 4, 1, 1, 14},
			{3, 7, 1, 16, 1, 5, 1, 1},
		},
	}
	Families = []*Family{Memory6, Memory10}
)

// Codes returns the family's codes, from the highest rate to the mother code.
func (f *Family) Codes() []Code {
	codes := make([]Code, f.Period*(len(f.Generators)-1))
	for i := range codes {
		codes[i] = Code{f, i + 1}
	}
	return codes
}

func (f *Family) states() int { return 1 << f.Memory }

// output returns a bit for each generator, given the inputs with the newest in the lowest bit.
func (f *Family) output(register uint) (out uint) {
	newestOnTop := bits.Reverse(register) >> (bits.UintSize - f.Memory - 1)
	for i, generator := range f.Generators {
		out |= uint(bits.OnesCount(newestOnTop&generator)&1) << i
	}
	return out
}

// A Code sends Period + Extra bits for each Period that it is given.
type Code struct {
	*Family
	Extra int
}

// Rate returns the share of the bits sent that carry data.
func (c Code) Rate() float64 { return float64(c.Period) / float64(c.Period+c.Extra) }

func (c Code) String() string { return fmt.Sprintf("%d/%d", c.Period, c.Period+c.Extra) }

// A Puncturing holds, for each step of a period, a bit for each generator whose output is sent.
type Puncturing []uint8

// Beyond returns the bits that c sends and the code with the given Extra does
// not. Beyond(0) is all of them.
func (c Code) Beyond(extra int) Puncturing {
	sent := make(Puncturing, c.Period)
	for generator, row := range c.joins {
		for step, joins := range row {
			if extra < joins && joins <= c.Extra {
				sent[step] |= 1 << generator
			}
		}
	}
	return sent
}

// Count returns how many bits are sent in a number of steps.
func (p Puncturing) Count(steps int) (count int) {
	periods, rest := steps/len(p), steps%len(p)
	for step, sent := range p {
		if count += periods * bits.OnesCount8(sent); step < rest {
			count += bits.OnesCount8(sent)
		}
	}
	return count
}
