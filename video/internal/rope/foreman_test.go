package rope

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source"
)

// codeForeman codes the clip with half-pixel motion and so little intra that
// errors are averaged many times over, which is hardest on the estimate.
func codeForeman(t *testing.T, frames int, loss float64) (c *clip, expectedMSE float64) {
	t.Helper()
	const quantizer, refreshPeriod = 8, 29
	foreman, err := source.Open(t.Context(), source.Spec{Name: simtest.Clip(t, "foreman", "176x144")})
	if err != nil {
		t.Fatal(err)
	}
	defer foreman.Close()
	layout, _ := h263.NewLayout(foreman.Size())
	c = &clip{layout: layout, window: newWindow(layout)}
	codec := h263.NewEncoder(h263.Config{Layout: layout, FrameRate: foreman.FrameRate(), HalfPixel: true})
	for n := range frames {
		frame, modes := picture.New(layout.Size), slices.Repeat([]h263.Mode{h263.Inter}, layout.Columns*layout.Rows)
		if err := foreman.Read(n, frame); err != nil {
			t.Fatal(err)
		}
		for block := 7 * n % refreshPeriod; block < len(modes); block += refreshPeriod {
			modes[block] = h263.Intra
		}
		codec.Begin(frame, quantizer)
		gobs := make([][]byte, layout.GOBs)
		for gob := range gobs {
			first, end := layout.Blocks(gob)
			gobs[gob] = codec.Encode(nil, gob, quantizer, modes[first:end])
		}
		c.window.Add(frame, codec.Reconstruction(), modes, codec.Vectors())
		for gob := range len(gobs) * min(n, 1) { // the first frame arrives
			c.window.SetLoss(n, gob, Loss{Own: loss, Above: loss})
		}
		c.window.Settle(n)
		c.sources, c.gobs = append(c.sources, frame), append(c.gobs, gobs)
		expectedMSE += c.window.Latest().ExpectedMSE() / float64(frames)
	}
	return c, expectedMSE
}

// sampledMSE decodes many times. Each GOB is lost in just its share of the runs,
// drawn apart from the others, which takes most of the noise out of the mean.
func (c *clip) sampledMSE(r *rand.Rand, runs, losses int) (mse float64) {
	decoders := make([]*h263.Decoder, runs)
	for run := range decoders {
		decoders[run] = h263.NewDecoder(c.layout)
	}
	for n, frame := range c.sources {
		arrived := make([][][]byte, runs)
		for _, gob := range c.gobs[n] {
			for rank, run := range r.Perm(runs) {
				if arrived[run] = append(arrived[run], gob); n > 0 && rank < losses {
					arrived[run][len(arrived[run])-1] = nil
				}
			}
		}
		for run, decoder := range decoders {
			mse += picture.MSE(frame, decoder.Decode(arrived[run])) / float64(runs*len(c.sources))
		}
	}
	return mse
}

func TestEstimateForHalfPixelMotionOnForeman(t *testing.T) {
	const frames, runs = 60, 50
	for _, losses := range []int{1, 10} {
		loss := float64(losses) / runs
		c, expected := codeForeman(t, frames, loss)
		measured := c.sampledMSE(rand.New(rand.NewPCG(1, 6)), runs, losses)
		off := 10 * math.Log10(expected/measured)
		if t.Logf("at a loss of %v the estimate is %.1f and the decoders' mean %.1f: %+.2f dB", loss, expected, measured, off); !(math.Abs(off) <= 0.25) {
			t.Error("want them within 0.25 dB")
		}
	}
}
