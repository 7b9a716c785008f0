package video

import (
	"errors"
	"math"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/picture"
)

// An Encoder codes frames, numbered from 0, for the least expected distortion
// at the receiver.
type Encoder struct {
	layout h263.Layout
	coding Coding
	codec  *h263.Encoder
	window *rope.Window
	// believed is a blind coder's estimate, which has only the losses that it has heard of; nil for any other.
	believed   *rope.Window
	quantizers quantizers
	shaper     *shaper

	plan  Plan
	modes []h263.Mode
}

// GOBs returns how many GOBs a picture of the given size has and how many rows
// of pixels each spans, or why the codec cannot take that size.
func GOBs(size picture.Size) (count, height int, err error) {
	layout, err := h263.NewLayout(size)
	if err != nil {
		return 0, 0, err
	}
	_, end := layout.Blocks(0)
	return layout.GOBs, end / layout.Columns * picture.Block, nil
}

// NewEncoder returns an encoder of H.263 pictures.
func NewEncoder(size picture.Size, rate picture.FrameRate, coding Coding) (*Encoder, error) {
	layout, err := h263.NewLayout(size)
	if err != nil {
		return nil, err
	}
	codec := h263.NewEncoder(h263.Config{Layout: layout, FrameRate: rate, HalfPixel: coding.HalfPixel, Optimize: coding.Modes == PerMacroblock})
	poser := &poser{candidates: newCandidates(layout, codec, coding.Modes), parity: coding.Parity, frameRate: rate}
	var believed *rope.Window
	if coding.Parity.Choice != Joint {
		believed = rope.NewWindow(layout)
	}
	return &Encoder{
		believed: believed, layout: layout, coding: coding, codec: codec, window: rope.NewWindow(layout),
		quantizers: newQuantizers(coding), shaper: newShaper(poser, coding),
		plan: Plan{Units: make([][]byte, layout.GOBs)}, modes: make([]h263.Mode, layout.Columns*layout.Rows),
	}, nil
}

// SetLoss gives the probability that the receiver will lack a bundle of an
// unsettled frame and, if it does, the GOB above it too. Until it is set, it is zero.
func (e *Encoder) SetLoss(frame int, b Bundle, loss, lossAbove float64) {
	for gob := b.First; gob < b.End; gob++ {
		e.window.SetLoss(frame, gob, rope.Loss{Own: loss, Above: lossAbove})
		if e.believed != nil {
			e.believed.SetLoss(frame, gob, rope.Loss{Own: math.Floor(loss), Above: math.Floor(lossAbove)})
		}
		lossAbove = 1
	}
}

// Settle says that nothing more will be learned of the frames up to and
// including the given one, so that their memory can be reused.
func (e *Encoder) Settle(frame int) {
	e.window.Settle(frame)
	if e.believed != nil {
		e.believed.Settle(frame)
	}
}

// Worth returns how much distortion the arrival of a bundle of an unsettled
// frame would remove, from that frame to the next to be coded (Zhai 2004, equation 4.5).
func (e *Encoder) Worth(frame int, b Bundle) float64 {
	return max(0, e.window.ArrivalGain(frame, b.First, b.End)) * e.shaper.perPixel
}

// Estimate returns the mean squared error that the receiver is expected to see
// in the last frame coded. Call it once for each frame, after setting its losses.
func (e *Encoder) Estimate() float64 {
	mse := e.window.Latest().ExpectedMSE()
	e.shaper.thrift.estimated(mse)
	return mse
}

// ErrBarred says that a request's Allows left no way to send some packet.
var ErrBarred = errors.New("the policy allows a packet no class, however it is coded")

// Encode codes the next frame, which must be padded, and plans how to send it.
func (e *Encoder) Encode(source *picture.Picture, r *Request) (*Plan, error) {
	s := e.shaper
	e.codec.Begin(source, e.quantizers.typical())
	s.begin(r)
	s.source, s.intraOnly, s.persistence = source, s.frame == 0, 1
	if e.coding.Modes == PerMacroblock {
		s.persistence = persistence(r.FeedbackFrames)
	}
	s.thrift.begin(r, s.perPixel/s.persistence)

	choice := e.coding.Parity.Choice
	e.list(choice != Joint)
	found := s.search(choice != Joint)
	for again := choice == Sequential; found && (e.reconsider(r) || again); again = false {
		e.list(choice == Blind)
		found = s.keep(choice == Blind)
	}
	if !found {
		return nil, ErrBarred
	}
	e.code(source, s.plan.Choices[len(r.Repeats):])
	e.plan.OverBudget = s.plan.OverBudget
	e.quantizers.follow(e.plan.Quantizer, 2*s.plan.Time < min(r.Time, s.period()))
	s.thrift.planned(&s.plan, e.plan.Quantizer)
	s.frame++
	return &e.plan, nil
}

func (e *Encoder) list(blind bool) {
	e.shaper.reference = e.window.Latest()
	var believed *rope.Frame
	if blind {
		believed = e.believed.Latest()
	}
	e.shaper.build(&e.quantizers, believed)
}

func (e *Encoder) reconsider(r *Request) bool {
	e.plan.Repeats = e.plan.Repeats[:0]
	for _, choice := range e.shaper.plan.Choices[:len(r.Repeats)] {
		way := Way{Class: optimize.Unsent}
		if choice.Transport != optimize.Unsent {
			way = wayOf(&e.shaper.plain[choice.Transport])
		}
		e.plan.Repeats = append(e.plan.Repeats, way)
	}
	return len(r.Repeats) > 0 && r.Reconsider != nil && r.Reconsider(e.plan.Repeats)
}

// code writes the chosen candidates, and adds the frame to the estimate.
func (e *Encoder) code(source *picture.Picture, choices []optimize.Choice) {
	s, p := e.shaper, &e.plan
	stages := s.pose(s.best, false).Stages[len(s.request.Repeats):]
	*p = Plan{
		Units: p.Units, Codes: p.Codes, Bundles: p.Bundles[:0], Repeats: p.Repeats, Intra: s.intraOnly,
	}
	p.Codes = append(p.Codes[:0], Code{End: len(choices), Parity: s.best.parity, Way: wayOf(&s.plain[s.best.way])})
	if s.request.Unprotected {
		p.Codes[0].Parity = 0
	}
	coded := 0
	for i, choice := range choices {
		first, end := s.best.bundle(i, e.layout.GOBs)
		transport := &stages[i].Transports[choice.Transport]
		p.Bundles = append(p.Bundles, Bundle{First: first, End: end, Way: wayOf(transport), Needed: transport.Spread.Needed})
		p.Spread = transport.Spread.Packets
		for gob := first; gob < end; gob++ {
			if r := s.mixtures[i].recipe(choice.Candidate, gob-first); e.write(gob, r) {
				p.Quantizer, coded = p.Quantizer+float64(r.quantizer), coded+1
			}
		}
	}
	if p.Quantizer /= float64(coded); coded == 0 {
		p.Quantizer = math.NaN()
	}
	p.CodedMSE = picture.MSE(source, e.codec.Reconstruction())
	e.window.Add(source, e.codec.Reconstruction(), e.modes, e.codec.Vectors())
	if e.believed != nil {
		e.believed.Add(source, e.codec.Reconstruction(), e.modes, e.codec.Vectors())
	}
}

// write codes one GOB, and reports whether any of it is not skipped.
func (e *Encoder) write(gob int, r *recipe) (coded bool) {
	first, end := e.layout.Blocks(gob)
	modes := e.modes[first:end]
	copy(modes, r.modes)
	e.plan.Units[gob] = e.codec.Encode(e.plan.Units[gob][:0], gob, r.quantizer, modes)
	for _, mode := range modes {
		switch mode {
		case h263.Intra:
			e.plan.IntraBlocks++
		case h263.Inter:
			e.plan.InterBlocks++
		case h263.Skip:
			e.plan.SkippedBlocks++
		}
		coded = coded || mode != h263.Skip
	}
	return coded
}
