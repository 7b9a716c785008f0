package rope

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

const (
	testFrames = 4
	testGOBs   = 3
)

// A clip is a few coded frames, small enough to decode under every pattern of loss.
type clip struct {
	layout  h263.Layout
	window  *window
	sources []*picture.Picture
	gobs    [][][]byte
	loss    [][]float64
}

// newClip codes a drifting texture with random modes. Its pixels stay far from
// black and white, since the estimate does not model clipping exactly.
func newClip(t *testing.T, r *rand.Rand, halfPixel bool) *clip {
	t.Helper()
	layout, err := h263.NewLayout(picture.Size{Width: 64, Height: 16 * testGOBs})
	if err != nil {
		t.Fatal(err)
	}
	c := &clip{layout: layout, window: newWindow(layout)}
	codec := h263.NewEncoder(h263.Config{Layout: layout, FrameRate: picture.FrameRate{Frames: 30, Seconds: 1}, HalfPixel: halfPixel})
	for n := range testFrames {
		source := picture.New(layout.Size)
		for y := range layout.Size.Height {
			for x := range layout.Size.Width {
				u, v := float64(x)+1.6*float64(n), float64(y)-1.3*float64(n)
				source.Y.Row(y)[x] = uint8(128 + 18*math.Sin(u/4+math.Cos(v/5)) + 12*math.Sin(v/3) + 4*r.Float64())
			}
		}
		source.Pad()
		codec.Begin(source, 4)
		modes := make([]h263.Mode, layout.Columns*layout.Rows)
		for block := range modes {
			modes[block] = []h263.Mode{h263.Intra, h263.Skip, h263.Inter, h263.Inter, h263.Inter}[r.IntN(5)*min(n, 1)]
		}
		gobs, loss := make([][]byte, testGOBs), make([]float64, testGOBs)
		for gob := range gobs {
			first, end := layout.Blocks(gob)
			gobs[gob], loss[gob] = codec.Encode(nil, gob, 4, modes[first:end]), r.Float64()*0.4
		}
		c.window.Add(source, codec.Reconstruction(), modes, codec.Vectors())
		c.sources, c.gobs, c.loss = append(c.sources, source), append(c.gobs, gobs), append(c.loss, loss)
		for gob := range loss {
			c.setLoss(n, gob, loss[gob])
		}
	}
	return c
}

// trueMSE decodes under every pattern of loss, and weighs a frame's error by
// the pattern's probability.
func (c *clip) trueMSE(frame int) float64 {
	total, loss := 0.0, slices.Concat(c.loss[:frame+1]...)
	for pattern := range 1 << len(loss) {
		arrived, probability := slices.Concat(c.gobs[:frame+1]...), 1.0
		for i := range arrived {
			if pattern>>i&1 == 1 {
				arrived[i], probability = nil, probability*loss[i]
			} else {
				probability *= 1 - loss[i]
			}
		}
		if probability == 0 {
			continue
		}
		decoder := h263.NewDecoder(c.layout)
		var shown *picture.Picture
		for gobs := range slices.Chunk(arrived, testGOBs) {
			shown = decoder.Decode(gobs)
		}
		total += probability * picture.MSE(c.sources[frame], shown)
	}
	return total
}

func (c *clip) setLoss(frame, gob int, loss float64) {
	c.loss[frame][gob] = loss
	above := 1.0
	for gob, own := range c.loss[frame] {
		c.window.SetLoss(frame, gob, Loss{Own: own, Above: above})
		above = own
	}
}

func (c *clip) check(t *testing.T, tolerance float64) {
	t.Helper()
	if got, want := c.window.Latest().ExpectedMSE(), c.trueMSE(testFrames-1); !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("the estimate is %v, the mean over all patterns of loss %v", got, want)
	}
}

func TestEstimateIsExactForWholePixelMotion(t *testing.T) {
	for seed := range uint64(3) {
		newClip(t, rand.New(rand.NewPCG(seed, 1)), false).check(t, 1e-4)
	}
}

func TestEstimateIsCloseForHalfPixelMotion(t *testing.T) {
	newClip(t, rand.New(rand.NewPCG(1, 2)), true).check(t, 0.01)
}

func TestFeedbackRerunsTheEstimate(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	c := newClip(t, r, false)
	c.window.Latest()
	for frame := range testFrames {
		for gob := range testGOBs {
			c.setLoss(frame, gob, float64(r.IntN(2)))
		}
		c.window.Settle(frame)
		c.check(t, 1e-4)
	}
}

func TestArrivalGainOfTheLatestFrame(t *testing.T) {
	c := newClip(t, rand.New(rand.NewPCG(1, 4)), false)
	const frame = testFrames - 1
	for gob := range testGOBs {
		c.setLoss(0, gob, 0)
	}
	for gob := range testGOBs {
		// The gain counts once in its own frame, and once in the one to come.
		got := c.window.ArrivalGain(frame, gob, gob+1) / 2 / float64(c.layout.Size.Width*c.layout.Size.Height)
		before := c.loss[frame][gob]
		c.setLoss(frame, gob, 1)
		want := c.trueMSE(frame)
		c.setLoss(frame, gob, 0)
		want -= c.trueMSE(frame)
		c.setLoss(frame, gob, before)
		if !(math.Abs(got/want-1) <= 1e-3) {
			t.Errorf("GOB %d: the gain is put at %v, but decoding gives %v", gob, got, want)
		}
	}
}
