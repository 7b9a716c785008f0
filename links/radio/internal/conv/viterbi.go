package conv

import "slices"

//go:generate go run -C _generate . -out ../forward_amd64.s

// Soft holds the evidence for each output of one step: positive for 0, negative
// for 1, and zero for a bit that was not sent. None may exceed MostSoft in size.
type Soft [mostOutputs]int16

const (
	// MostSoft keeps the metrics of any two states less than 2¹⁵ apart, so that
	// they may wrap around and never need rescaling.
	MostSoft = 255
	// unreachable is the handicap of the states in which an encoder cannot start.
	unreachable = -8000
	// lanes is how many butterflies make a block, whose decisions fill a word.
	lanes = 16
)

// A Codec encodes and decodes terminated blocks of one family, a bit to a byte.
// What it returns holds until its next call of the same method.
type Codec struct {
	family  *Family
	outputs []uint8 // by register
	// signs holds, by block, generator and lane, what a butterfly's first branch sends: 1 for 0, -1 for 1.
	signs            []int16
	metrics          []int16
	decisions        []uint32
	encoded, decoded []uint8
}

// NewCodec returns a codec for the family's mother code.
func NewCodec(f *Family) *Codec {
	c := &Codec{family: f, metrics: make([]int16, 2*f.states())}
	for register := range uint(2 * f.states()) {
		c.outputs = append(c.outputs, uint8(f.output(register)))
	}
	for first := 0; first < f.states()/2; first += lanes {
		for generator := range mostOutputs {
			for state := first; state < first+lanes; state++ {
				c.signs = append(c.signs, 1-2*int16(c.outputs[2*state]>>generator&1))
			}
		}
	}
	return c
}

// Encode returns the outputs of each step, a bit for each generator, with
// Memory more steps that bring the encoder back to zero.
func (c *Codec) Encode(data []uint8) []uint8 {
	c.encoded = resize(c.encoded, len(data)+c.family.Memory)
	register := 0
	for i := range c.encoded {
		if register = register << 1 & (len(c.outputs) - 1); i < len(data) {
			register |= int(data[i])
		}
		c.encoded[i] = c.outputs[register]
	}
	return c.encoded
}

// Decode returns the data that most likely gave the evidence.
func (c *Codec) Decode(soft []Soft) []uint8 { return c.decodeWith(forward, soft) }

// A kernel runs the trellis. The two halves of metrics take turns as old and
// new, the first half being old at first.
type kernel func(soft []Soft, signs, metrics []int16, decisions []uint32)

func (c *Codec) decodeWith(forward kernel, soft []Soft) []uint8 {
	states := c.family.states()
	blocks := states / (2 * lanes)
	for state := range states {
		c.metrics[state] = unreachable
	}
	c.metrics[0] = 0
	c.decisions = resize(c.decisions, len(soft)*blocks)
	forward(soft, c.signs, c.metrics, c.decisions)

	c.decoded = resize(c.decoded, len(soft))
	state := 0
	for step := len(soft) - 1; step >= 0; step-- {
		butterfly, input := state>>1, state&1
		c.decoded[step] = uint8(input)
		fromUpper := c.decisions[step*blocks+butterfly/lanes] >> decisionBit(butterfly%lanes, input) & 1
		state = butterfly + int(fromUpper)*states/2
	}
	return c.decoded[:len(soft)-c.family.Memory]
}

// decisionBit follows the order in which AVX2 packs two vectors into one.
func decisionBit(lane, input int) uint { return uint(lane&7|input<<3|lane&8<<1) & 31 }

func forwardGo(soft []Soft, signs, metrics []int16, decisions []uint32) {
	states := len(metrics) / 2
	old, next := metrics[:states], metrics[states:]
	for _, s := range soft {
		for first := 0; first < states/2; first += lanes {
			decisions[0] = butterflies(s, (*[mostOutputs * lanes]int16)(signs[mostOutputs*first:]),
				(*[lanes]int16)(old[first:]), (*[lanes]int16)(old[first+states/2:]), (*[2 * lanes]int16)(next[2*first:]))
			decisions = decisions[1:]
		}
		old, next = next, old
	}
}

func butterflies(s Soft, signs *[mostOutputs * lanes]int16, lower, upper *[lanes]int16, next *[2 * lanes]int16) (decisions uint32) {
	for lane := range lanes {
		branch := s[0]*signs[lane] + s[1]*signs[lanes+lane] + s[2]*signs[2*lanes+lane] + s[3]*signs[3*lanes+lane]
		lead := lower[lane] - upper[lane]
		lead0, lead1 := lead+2*branch, lead-2*branch
		next[2*lane] = upper[lane] - branch + lead0&^(lead0>>15)
		next[2*lane+1] = upper[lane] + branch + lead1&^(lead1>>15)
		decisions |= uint32(uint16(lead0)>>15|uint16(lead1)>>15<<8) << decisionBit(lane, 0)
	}
	return decisions
}

func resize[T any](list []T, length int) []T { return slices.Grow(list[:0], length)[:length] }
