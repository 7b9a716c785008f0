package radio

import (
	"math/rand/v2"
	"slices"

	"github.com/vidsim/vidsim/links/radio/internal/conv"
)

// bitTrue is the receiver that is given every bit with its fade and noise. The
// bits are random, as a scrambler makes any packet's; errors pass through a
// descrambler unchanged.
type bitTrue struct {
	random *rand.Rand
	codec  *conv.Codec
	// These last from one stage of a codeword to the next.
	data, encoded []uint8
	soft          []conv.Soft

	wrong []uint8
}

func (b *bitTrue) passes(r *reception, flip func(bit int)) bool {
	if b.wrong = b.wrong[:0]; r.stage().sent == nil {
		b.detect(r)
	} else {
		b.decode(r)
	}
	if slices.Contains(b.wrong[:r.checkedBits], 1) {
		return false
	}
	for bit := r.checkedBits; bit < r.dataBits; bit++ {
		if b.wrong[bit] != 0 {
			flip(bit)
		}
	}
	return true
}

// hear returns the log-likelihood ratio in favour of the true value of one of the latest attempt's bits.
func (b *bitTrue) hear(r *reception, airBit int) float64 {
	p, m := &r.parts[len(r.parts)-1], r.way.model
	snr := r.partSNR(p, (float64(airBit)+0.5)/float64(p.airBits))
	if m.settings.Fades == Interleaved {
		snr *= m.rice.Draw(b.random)
	}
	return conv.Hear(snr, b.random.NormFloat64())
}

func (b *bitTrue) detect(r *reception) {
	for bit := range r.dataBits {
		if b.wrong = append(b.wrong, 0); b.hear(r, bit) < 0 {
			b.wrong[bit] = 1
		}
	}
}

func (b *bitTrue) decode(r *reception) {
	stage := r.stage()
	if len(r.parts) == 1 {
		b.encode(stage.real.Family, r.dataBits)
	}
	airBit := 0
	for step, outputs := range b.encoded {
		for generator, sent := 0, stage.sent[step%len(stage.sent)]; sent != 0; generator, sent = generator+1, sent>>1 {
			if sent&1 != 0 {
				b.soft[step][generator] = conv.Quantize(b.hear(r, airBit), outputs>>generator&1)
				airBit++
			}
		}
	}
	for i, bit := range b.codec.Decode(b.soft) {
		b.wrong = append(b.wrong, bit^b.data[i])
	}
}

func (b *bitTrue) encode(family *conv.Family, bits int) {
	if b.codec == nil {
		b.codec = conv.NewCodec(family)
	}
	b.data = b.data[:0]
	var word uint64
	for i := range bits {
		if i%64 == 0 {
			word = b.random.Uint64()
		}
		b.data = append(b.data, uint8(word>>(i%64)&1))
	}
	b.encoded = b.codec.Encode(b.data)
	b.soft = append(b.soft[:0], make([]conv.Soft, len(b.encoded))...)
}
