package h263file

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// A Clip supplies the pictures to encode.
type Clip interface {
	Size() picture.Size
	FrameRate() picture.FrameRate
	Read(n int, p *picture.Picture) error
}

// Settings say how to encode a clip.
type Settings struct {
	// Rate is that of the whole file. One that the quantizers cannot reach gives the nearest that they can.
	Rate   sim.Rate
	Frames int
	// KeyInterval is the number of frames from one I frame to the next. With zero, only the first is one.
	KeyInterval int
}

func (s Settings) check() error {
	switch {
	case !(s.Rate > 0) || math.IsInf(float64(s.Rate), 1):
		return fmt.Errorf("cannot encode at %g bit/s: the rate must be positive and finite", float64(s.Rate))
	case s.Frames < 1:
		return fmt.Errorf("cannot encode %d frames: there must be at least one", s.Frames)
	case s.KeyInterval < 0:
		return fmt.Errorf("the key interval is %d, but cannot be negative", s.KeyInterval)
	default:
		return nil
	}
}

func (s Settings) isKey(n int) bool { return n == 0 || s.KeyInterval > 0 && n%s.KeyInterval == 0 }

// Encode writes a clip as raw H.263, with no regard for loss. Its headers have
// a custom clock at every size, so that they state the frame rate.
func Encode(ctx context.Context, w io.Writer, clip Clip, s Settings) error {
	if err := s.check(); err != nil {
		return err
	}
	layout, err := h263.NewLayout(clip.Size())
	if err != nil {
		return err
	}
	e := newEncoder(layout, clip.FrameRate(), s)
	source := picture.New(layout.Size)
	var data []byte
	for n := range s.Frames {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := clip.Read(n, source); err != nil {
			return err
		}
		source.Pad()
		data = e.appendFrame(data[:0], n, source)
		if _, err := w.Write(data); err != nil {
			return err
		}
	}
	return nil
}

type encoder struct {
	layout  h263.Layout
	codec   *h263.Encoder
	control *rateControl
	modes   []h263.Mode // by macroblock
	// carry is what rounding has taken off the quantizers so far.
	carry float64
}

func newEncoder(layout h263.Layout, rate picture.FrameRate, s Settings) *encoder {
	return &encoder{
		layout:  layout,
		codec:   h263.NewEncoder(h263.Config{Layout: layout, FrameRate: rate, HalfPixel: true, Optimize: true, CustomClock: true}),
		control: newRateControl(s, rate),
		modes:   make([]h263.Mode, layout.BlockCount()),
	}
}

func (e *encoder) appendFrame(dst []byte, n int, source *picture.Picture) []byte {
	key := e.control.isKey(n)
	if key {
		e.codec.BeginIntra(source)
		e.control.foresee(e.intraSize)
	}
	coarseness := e.control.coarseness(n)
	if !key {
		e.codec.Begin(source, nearestQuantizer(coarseness))
	}
	start := len(dst)
	for gob := range e.layout.GOBs {
		wanted := min(coarseness, h263.MaxQuantizer) + e.carry
		quantizer := nearestQuantizer(wanted)
		e.carry = wanted - float64(quantizer)
		dst = e.codec.Encode(dst, gob, quantizer, e.chooseModes(gob, quantizer, coarseness))
	}
	e.control.spent(n, coarseness, sim.Size(len(dst)-start))
	return dst
}

func nearestQuantizer(q float64) int { return int(min(max(math.Round(q), 1), h263.MaxQuantizer)) }

// intraSize returns what the I picture in hand would take.
func (e *encoder) intraSize(quantizer int) (size sim.Size) {
	for gob := range e.layout.GOBs {
		size += sim.Size(e.codec.Size(gob, quantizer, e.modes)) // an I picture ignores the modes
	}
	return size
}

// chooseModes gives each macroblock of a GOB the mode with the least error plus
// the worth of its bits. A vector is priced against its left neighbour's.
func (e *encoder) chooseModes(gob, quantizer int, coarseness float64) []h263.Mode {
	bitWorth := h263.BitWorth(coarseness)
	first, end := e.layout.Blocks(gob)
	var left h263.Vector
	for block := first; block < end; block++ {
		vector, least := e.codec.Vectors()[block], math.Inf(1)
		for _, mode := range [...]h263.Mode{h263.Skip, h263.Inter, h263.Intra} {
			if mode == h263.Inter && e.codec.RefreshDue(block) {
				continue
			}
			trial := e.codec.Trial(block, mode, quantizer)
			if mode == h263.Inter {
				trial.Bits += h263.VectorBits(vector, left)
			}
			if cost := trial.Distortion + bitWorth*float64(trial.Bits); cost < least {
				e.modes[block], least = mode, cost
			}
		}
		if left = vector; e.modes[block] != h263.Inter || (block+1)%e.layout.Columns == 0 {
			left = h263.Vector{}
		}
	}
	return e.modes[first:end]
}
