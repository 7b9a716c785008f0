package scene

import (
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"

	"github.com/vidsim/vidsim/video/picture"
)

// A camera that strays past the scenery would show black gaps.
func TestSceneryFillsEveryFrame(t *testing.T) {
	for _, name := range Names() {
		film, _ := New(name, picture.Size{Width: 66, Height: 54})
		c := film.canvases.Get().(*canvas)
		for frame := range Frames {
			clear(c.pixels)
			film.script()(*c, float64(frame)/FramesPerSecond)
			for i, pixel := range c.pixels {
				if !(pixel.a > 0.99) {
					t.Errorf("%s, frame %d: gap at %d, %d", name, frame, i%c.width, i/c.width)
					break
				}
			}
		}
	}
}

// The levels are those of the standard's colour bars.
func TestExposureFollowsBT601(t *testing.T) {
	for hex, want := range map[uint32][3]float64{
		0x000000: {16, 128, 128}, 0xffffff: {235, 128, 128}, 0xff0000: {81.5, 90.2, 240}, 0x0000ff: {41, 240, 109.8},
	} {
		c, p := studio{zoom: 1}.canvas(0, 0, 50, 50), picture.New(picture.Size{Width: 101, Height: 101})
		c.fill(rectangle(-9, -9, 60, 60), rgb(hex))
		c.exposeLuma(0, &p.Y)
		c.exposeChroma(0, &p.Cb, &p.Cr)
		for i, plane := range p.Planes() {
			var levels []float64
			for at := range plane.Width * plane.Height {
				levels = append(levels, float64(plane.Row(at / plane.Width)[at%plane.Width]))
			}
			mean, deviation := stat.MeanStdDev(levels, nil)
			if !scalar.EqualWithinAbs(mean, want[i], 0.15) || i == 0 && !scalar.EqualWithinAbs(deviation, sensorNoise, 0.1) {
				t.Errorf("colour %06x, plane %d: mean %.2f with deviation %.2f, want %v", hex, i, mean, deviation, want[i])
			}
		}
	}
}
