// Package scene draws vidsim's built-in clips. Each is a flat scene of painted
// layers, filmed by a camera with a little blur and sensor noise. A frame
// depends on the clip's name, its size and the frame's number alone.
package scene

import (
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/vidsim/vidsim/video/picture"
)

// The rate and length of every clip.
const (
	FramesPerSecond = 30
	Frames          = FramesPerSecond * duration

	duration = 10 // seconds
)

const (
	// The camera sees this much of a scene, with the origin at the top left.
	viewWidth, viewHeight = 176, 144

	sharpness   = 1.5 // the width of a sharp edge, in pixels of the picture
	maxDensity  = 6   // scenery pixels to a unit; bounds memory at large sizes
	sensorNoise = 1.1 // standard deviation, in luma levels
)

// OwnSize is the size of a clip unless another is asked for.
var OwnSize = picture.Size{Width: viewWidth, Height: viewHeight}

// A script draws the moment at the given time in seconds.
type script func(frame canvas, seconds float64)

// scenes paint their scenery and return the script that moves it.
var scenes = map[string]func(studio) script{"talk": talk, "pan": pan, "action": action}

// Names lists the clips.
func Names() []string { return slices.Sorted(maps.Keys(scenes)) }

// A studio makes canvases fine enough for one size of picture.
type studio struct {
	zoom float64 // picture pixels to a unit
}

// canvas returns a clear canvas for part of a scene. It is finer than the
// picture, so that moving it by part of a pixel hardly changes its sharpness.
func (s studio) canvas(left, top, right, bottom float64) canvas {
	density := min(2*s.zoom, maxDensity)
	width, height := int(math.Ceil((right-left)*density))+1, int(math.Ceil((bottom-top)*density))+1
	return canvas{
		width: width, height: height, pixels: make([]colour, width*height),
		bounds: box{point{left, top}, point{right, bottom}},
		view:   placed(point{-left, -top}.times(density), 0, density),
		focus:  sharpness * max(1, density/s.zoom),
	}
}

// A Film is one clip at one size. It is safe for concurrent use.
type Film struct {
	script   func() script
	canvases sync.Pool
}

// New returns the named clip, if there is one. Nothing is painted until a frame
// is read. A size of another shape than OwnSize shows the middle of the view.
func New(name string, size picture.Size) (*Film, bool) {
	scene, ok := scenes[name]
	if !ok {
		return nil, false
	}
	width, height := float64(size.Width), float64(size.Height)
	zoom := max(width/viewWidth, height/viewHeight)
	view := placed(point{width - zoom*viewWidth, height - zoom*viewHeight}.times(0.5), 0, zoom)
	return &Film{
		script: sync.OnceValue(func() script { return scene(studio{zoom}) }),
		canvases: sync.Pool{New: func() any {
			return &canvas{width: size.Width, height: size.Height, pixels: make([]colour, size.Width*size.Height), view: view, focus: sharpness}
		}},
	}, true
}

// Read draws a frame into the visible part of a picture. It never fails.
func (f *Film) Read(frame int, into *picture.Picture) error {
	c := f.canvases.Get().(*canvas)
	defer f.canvases.Put(c)
	clear(c.pixels)
	f.script()(*c, float64(frame)/FramesPerSecond)
	c.exposeLuma(frame, &into.Y)
	c.exposeChroma(frame, &into.Cb, &into.Cr)
	return nil
}

// luminance and the levels below follow ITU-R BT.601.
func (c colour) luminance() float32 { return 0.299*c.r + 0.587*c.g + 0.114*c.b }

func (c *canvas) exposeLuma(frame int, luma *picture.Plane) {
	for y := range c.height {
		row := luma.Row(y)
		for x, pixel := range c.pixels[y*c.width:][:c.width] {
			row[x] = level(16 + 219*pixel.luminance() + sensorNoise*grain(3*frame, y*c.width+x))
		}
	}
}

func (c *canvas) exposeChroma(frame int, cb, cr *picture.Plane) {
	for y := range cb.Height {
		upper, lower := c.pixels[2*y*c.width:], c.pixels[min(2*y+1, c.height-1)*c.width:]
		for x := range cb.Width {
			left, right, at := 2*x, min(2*x+1, c.width-1), y*cb.Width+x
			mean := upper[left].plus(upper[right]).plus(lower[left]).plus(lower[right]).times(0.25)
			cb.Row(y)[x] = level(128 + 224/1.772*(mean.b-mean.luminance()) + sensorNoise/2*grain(3*frame+1, at))
			cr.Row(y)[x] = level(128 + 224/1.402*(mean.r-mean.luminance()) + sensorNoise/2*grain(3*frame+2, at))
		}
	}
}

// grain is nearly normal with unit variance: the sum of four random bytes.
func grain(plane, pixel int) float32 {
	const mean, deviation = 510, 147.8
	h := scramble(plane, pixel)
	return (float32(int(h>>56+h>>48&255+h>>40&255+h>>32&255)) - mean) * (1 / deviation)
}

// level rounds to the values that BT.601 allows in a signal.
func level(value float32) uint8 { return uint8(max(1, min(254, int32(value+0.5)))) }

// camera returns the pose that puts a point in the middle of the view.
func camera(target point, roll, zoom float64) pose {
	return shifted(-target.x, -target.y).then(placed(point{viewWidth / 2, viewHeight / 2}, roll, zoom))
}

// shake is how far a hand-held camera has strayed: a slow drift and a tremor.
func shake(seconds, amount float64) point {
	return point{
		wander(seconds, 2, 1) + 0.22*wander(seconds, 7, 2),
		0.7*wander(seconds, 2.3, 3) + 0.2*wander(seconds, 8, 4),
	}.times(amount)
}
