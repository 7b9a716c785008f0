package video

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/bitplane"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/picture"
)

// MostFinePackets is how many pieces a fine layer can have. Each starts with a byte
// that counts them from 1, which tells them from GOBs, whose first byte is zero.
const MostFinePackets = 255

// A fineLayer is an enhancement layer of bit planes (Zhai 2004, section 7.1.2).
// Nothing is predicted from it, so a loss harms only its own frame.
type fineLayer struct {
	base    *encoder
	encoder *bitplane.Encoder
	decoder *bitplane.Decoder
	cutter  cutter
	repeats fineRepeats

	source *picture.Picture
	stream []byte
	coded  Plan
	// sent has the pieces of each unsettled frame.
	sent    sim.FIFO[[]piece]
	settled int
}

// A piece is a part of the stream, sent as a bundle.
type piece struct {
	// end is where it ends in the stream, and size includes its first byte.
	end  int
	size sim.Size
	// gain is how far it lowers the expected error, if it and all before it arrive. It leaves codedMSE if nothing is ever lost.
	gain, codedMSE float64
	rope.Loss
	Way
}

func newFineLayer(s setup, base *encoder) *fineLayer {
	l := &fineLayer{base: base, encoder: bitplane.NewEncoder(s.layout.Size), decoder: bitplane.NewDecoder(s.layout.Size)}
	l.cutter = cutter{Layers: s.Layers, measure: l.measure}
	return l
}

func (l *fineLayer) Encode(source *picture.Picture, r *Request) (*Plan, error) {
	p, reconstruction, left := &l.coded, l.base.writer.Reconstruction(), *r
	*p = Plan{Units: p.Units, Bundles: p.Bundles[:0], Codes: p.Codes[:0], Repeats: l.repeats.choose(&left), CodedMSE: l.base.plan.CodedMSE}
	var pieces []piece
	if !r.Unprotected { // a frame that is delivered beforehand is there to be predicted from
		l.source, l.stream = source, l.encoder.Encode(source, reconstruction, int(left.mostBytes()))
		pieces = l.cutter.cut(&left, l.settled+l.sent.Len(), len(l.stream))
	}
	l.write(pieces)
	l.repeats.follow(pieces)
	l.sent.Push(pieces)
	return p, nil
}

func (l *fineLayer) baseEstimate() float64 { return l.base.estimator.Latest().ExpectedMSE() }

// measure decodes the stream up to each piece's end, and lays that on what the receiver is expected to have of the base layer.
func (l *fineLayer) measure(pieces []piece) {
	ends := make([]int, len(pieces))
	for i := range pieces {
		ends[i] = pieces[i].end
	}
	base, before := l.base.estimator.Latest(), l.baseEstimate()
	l.decoder.Preview(l.base.writer.Reconstruction(), l.stream, ends, func(shown *picture.Picture) {
		after := base.ExpectedMSEOf(shown)
		pieces[0].gain, pieces[0].codedMSE = before-after, picture.MSE(l.source, shown)
		pieces, before = pieces[1:], after
	})
}

func (l *fineLayer) write(pieces []piece) {
	p, start := &l.coded, 0
	for i, piece := range pieces {
		if i == len(p.Units) {
			p.Units = append(p.Units, nil)
		}
		p.Units[i] = append(append(p.Units[i][:0], byte(i+1)), l.stream[start:piece.end]...)
		p.Bundles = append(p.Bundles, Bundle{First: i, End: i + 1, GOB: i, Way: piece.Way})
		p.CodedMSE, start = piece.codedMSE, piece.end
	}
	if len(pieces) > 0 {
		p.Codes = append(p.Codes, Code{End: len(pieces), Way: pieces[0].Way})
	}
}

func (l *fineLayer) pieces(frame int) []piece { return *l.sent.At(frame - l.settled) }

func (l *fineLayer) SetLoss(frame int, b Bundle, loss, lossAbove float64) {
	l.pieces(frame)[b.First].Loss = rope.Loss{Own: loss, Above: lossAbove}
}

// Worth takes it that the pieces before a bundle arrive, since their repeats go first.
func (l *fineLayer) Worth(frame int, b Bundle) float64 {
	pieces := l.pieces(frame)[b.First:]
	return max(0, pieces[0].gain+expectedGain(pieces[1:]))
}

func (l *fineLayer) Estimate() float64 {
	return max(0, l.baseEstimate()-expectedGain(*l.sent.At(l.sent.Len() - 1)))
}

func (l *fineLayer) Settle(frame int) {
	for ; l.settled <= frame; l.settled++ {
		l.sent.Pop()
	}
}

func (l *fineLayer) slope() float64 { return l.cutter.slope }

// expectedGain is equation 7.13, but lets each piece's loss go with that of the one before it.
func expectedGain(pieces []piece) (gain float64) {
	reached := 1.0
	for i, p := range pieces {
		loss := p.Own
		if i > 0 && pieces[i-1].Own < 1 && loss < 1 {
			loss = min(1, loss*(1-p.Above)/(1-pieces[i-1].Own))
		}
		reached *= 1 - loss
		gain += reached * p.gain
	}
	return gain
}
