package rope

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// A layeredClip is a few frames of one GOB in two layers.
type layeredClip struct {
	layout  h263.Layout
	windows [2]*window
	source  *picture.Picture // of the last frame
	// These have the base layer's entry and then the enhancement layer's, frame by frame.
	gobs [][]byte
	loss []float64
}

func newLayeredClip(t *testing.T, r *rand.Rand, among ...h263.Mode) *layeredClip {
	layout, err := h263.NewLayout(picture.Size{Width: 96, Height: 16})
	if err != nil {
		t.Fatal(err)
	}
	c := &layeredClip{layout: layout, source: picture.New(layout.Size), windows: [2]*window{newWindow(layout)}}
	c.windows[1] = newEnhancedWindow(c.windows[0])
	config := h263.Config{Layout: layout, FrameRate: picture.FrameRate{Frames: 30, Seconds: 1}}
	base := h263.NewEncoder(config)
	enhancer := h263.NewEnhancer(config, base, 0)
	draw := func(from ...h263.Mode) (modes []h263.Mode) {
		for range layout.Columns {
			modes = append(modes, from[r.IntN(len(from))])
		}
		return modes
	}
	for n := range 5 {
		for y := range layout.Size.Height {
			for x := range layout.Size.Width {
				c.source.Y.Row(y)[x] = uint8(128 + 18*math.Sin(float64(x+2*n)/4+math.Cos(float64(y)/5)) + 12*math.Sin(float64(y)/3) + 4*r.Float64())
			}
		}
		c.source.Pad()
		base.Begin(c.source, 10)
		modes := draw(h263.Intra, h263.Skip, h263.Inter, h263.Inter, h263.Inter)
		c.gobs = append(c.gobs, base.Encode(nil, 0, 10, modes))
		c.windows[0].Add(c.source, base.Reconstruction(), modes, base.Vectors())
		enhancer.Begin(c.source, 2)
		modes = draw(among...)
		c.gobs = append(c.gobs, enhancer.Encode(nil, 0, 2, modes))
		c.windows[1].Add(c.source, enhancer.Reconstruction(), modes, enhancer.Vectors())
		c.loss = append(c.loss, 0, 0)
		c.setLoss(2*n, 0.3*r.Float64())
		c.setLoss(2*n+1, 0.5*r.Float64())
	}
	return c
}

func (c *layeredClip) setLoss(packet int, loss float64) {
	c.loss[packet] = loss
	c.windows[packet%2].SetLoss(packet/2, 0, Loss{Own: loss, Above: 1})
}

// trueMSE decodes under every pattern of loss.
func (c *layeredClip) trueMSE() (total float64) {
	for pattern := range 1 << len(c.loss) {
		arrived, probability := make([][]byte, len(c.gobs)), 1.0
		for i, loss := range c.loss {
			if pattern>>i&1 == 0 {
				arrived[i], loss = c.gobs[i], 1-loss
			}
			probability *= loss
		}
		base, enhanced, shown := h263.NewDecoder(c.layout), h263.NewEnhancedDecoder(c.layout), c.source
		for i := 0; i < len(arrived) && probability > 0; i += 2 {
			shown = enhanced.Decode(base.Decode(arrived[i:i+1]), arrived[i+1:i+2])
		}
		total += probability * picture.MSE(c.source, shown)
	}
	return total
}

func (c *layeredClip) check(t *testing.T, tolerance float64) {
	t.Helper()
	if got, want := c.windows[1].Latest().ExpectedMSE(), c.trueMSE(); !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("the estimate is %v, the mean over all patterns of loss %v", got, want)
	}
}

var oneWayModes = []h263.Mode{h263.Skip, h263.Inter, h263.Inter, h263.Intra, h263.Lifted, h263.Upward}

func TestTheLayeredEstimateIsExactWithoutBidirectionalBlocks(t *testing.T) {
	for seed := range uint64(3) {
		c := newLayeredClip(t, rand.New(rand.NewPCG(seed, 3)), oneWayModes...)
		c.check(t, 1e-4)
		c.setLoss(2, 1) // news of the base layer alone
		c.windows[1].Settle(1)
		c.windows[0].Settle(1)
		c.check(t, 1e-4)
	}
}

func TestTheLayeredEstimateIsCloseWithBidirectionalBlocks(t *testing.T) {
	for seed := range uint64(3) {
		newLayeredClip(t, rand.New(rand.NewPCG(seed, 4)), h263.Bidirectional, h263.Bidirectional, h263.Inter).check(t, 0.05)
	}
}

func TestArrivalGainOfTheEnhancementLayer(t *testing.T) {
	c := newLayeredClip(t, rand.New(rand.NewPCG(1, 5)), oneWayModes...)
	last := len(c.loss) - 1
	got := c.windows[1].ArrivalGain(last/2, 0, 1)
	c.loss[last] = 1
	want := c.trueMSE()
	c.loss[last] = 0
	// It counts in its own frame, and in the next.
	if want = 2 * (want - c.trueMSE()) * 96 * 16; !(math.Abs(got/want-1) <= 1e-3) {
		t.Errorf("the gain is %v, but decoding gives %v", got, want)
	}
}
