package h263

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
)

var (
	qcif = picture.Size{Width: 176, Height: 144}
	fps  = picture.FrameRate{Frames: 30, Seconds: 1}
)

func mustLayout(t testing.TB, size picture.Size) Layout {
	t.Helper()
	layout, err := NewLayout(size)
	if err != nil {
		t.Fatal(err)
	}
	return layout
}

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 263)) }

// foreman returns the first frames of that reference clip, in QCIF.
func foreman(t testing.TB, frames int) []*picture.Picture {
	t.Helper()
	return scaled(t, simtest.Clip(t, "foreman", qcif.String()), qcif, frames)
}

func scaled(t testing.TB, path string, size picture.Size, frames int) []*picture.Picture {
	t.Helper()
	return videotest.SplitRaw(t, size, videotest.FFmpeg(t, nil, "-i", path, "-frames:v", strconv.Itoa(frames), "-s", size.String(), "-f", "rawvideo"))
}

// ffmpegDecode asks for each picture once. Left to itself, ffmpeg times the first
// pictures of any raw stream at 25 fps, then repeats or drops some to catch up.
func ffmpegDecode(t testing.TB, stream []byte, size picture.Size, rate picture.FrameRate) []*picture.Picture {
	t.Helper()
	fraction := fmt.Sprintf("%d/%d", rate.Frames, rate.Seconds)
	return videotest.SplitRaw(t, size, videotest.FFmpeg(t, stream, "-f", "h263", "-r", fraction, "-i", "-", "-fps_mode", "passthrough", "-f", "rawvideo"))
}

func ffmpegEncode(t testing.TB, sources []*picture.Picture, options ...string) []byte {
	t.Helper()
	var raw []byte
	for _, source := range sources {
		for _, plane := range source.Planes() {
			for y := range plane.Height {
				raw = append(raw, plane.Row(y)...)
			}
		}
	}
	input := []string{"-f", "rawvideo", "-s", sources[0].Size().String(), "-r", "30", "-i", "-", "-threads", "1"}
	return videotest.FFmpeg(t, raw, slices.Concat(input, options, []string{"-f", "h263"})...)
}

// moving returns noisy waves whose bands slide at different speeds.
func moving(size picture.Size, frames int, seed uint64) (pictures []*picture.Picture) {
	random := newRandom(seed)
	for n := range frames {
		p := picture.New(size)
		for _, plane := range p.Planes() {
			for y := range plane.Height {
				for x := range plane.Width {
					u, v := float64(x)+float64(n*(y/24%5-2))*1.3, float64(y)+float64(n*(x/40%3-1))*0.8
					wave := 50*math.Sin(u/5+math.Sin(v/7)) + 40*math.Cos(v/3.1+u/17)
					plane.Row(y)[x] = uint8(125 + wave + float64(random.IntN(7)))
				}
			}
		}
		p.Pad()
		pictures = append(pictures, p)
	}
	return pictures
}

// noise returns a picture of pixels drawn from values.
func noise(size picture.Size, random *rand.Rand, values ...uint8) *picture.Picture {
	p := picture.New(size)
	for _, plane := range p.Planes() {
		for i := range plane.Pixels {
			if plane.Pixels[i] = uint8(random.Uint32()); len(values) > 0 {
				plane.Pixels[i] = values[random.IntN(len(values))]
			}
		}
	}
	return p
}

// A policy chooses a GOB's quantizer, and fills in its modes.
type policy func(e *Encoder, first int, modes []Mode) (quantizer int)

// plainInter codes everything inter, but for forced updates.
func plainInter(quantizer int) policy {
	return func(e *Encoder, first int, modes []Mode) int {
		for i := range modes {
			if modes[i] = Inter; e.RefreshDue(first + i) {
				modes[i] = Intra
			}
		}
		return quantizer
	}
}

func randomChoices(seed uint64) policy {
	random := newRandom(seed)
	return func(_ *Encoder, _ int, modes []Mode) int {
		for i := range modes {
			modes[i] = [...]Mode{Skip, Intra, Inter, Inter, Inter}[random.IntN(5)]
		}
		return 1 + random.IntN(MaxQuantizer)
	}
}

// A coding is everything an encoder made, by picture.
type coding struct {
	gobs            [][][]byte
	vectors         [][]Vector // as sent
	reconstructions []*picture.Picture
}

func (c coding) stream() []byte { return slices.Concat(slices.Concat(c.gobs...)...) }

// encode codes a clip, and checks each GOB's Size on the way.
func encode(t testing.TB, config Config, sources []*picture.Picture, hint int, choose policy) (c coding) {
	t.Helper()
	e := NewEncoder(config)
	for n, source := range sources {
		e.Begin(source, hint)
		gobs, vectors := make([][]byte, config.Layout.GOBs), slices.Clone(e.Vectors())
		for gob := range gobs {
			first, end := config.Layout.Blocks(gob)
			modes := make([]Mode, end-first)
			quantizer := choose(e, first, modes)
			size := e.Size(gob, quantizer, modes)
			if gobs[gob] = e.Encode(nil, gob, quantizer, modes); len(gobs[gob]) != size {
				t.Fatalf("picture %d, GOB %d: Size is %d, but Encode wrote %d bytes", n, gob, size, len(gobs[gob]))
			}
			for i, mode := range modes {
				if mode != Inter {
					vectors[first+i] = Vector{}
				}
			}
		}
		c.gobs, c.vectors = append(c.gobs, gobs), append(c.vectors, vectors)
		c.reconstructions = append(c.reconstructions, videotest.Clone(e.Reconstruction()))
	}
	return c
}
