package chart

import (
	"image"
	"image/color"
	"math"
	"math/cmplx"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Chart can be drawn at any width, and chooses its height.
type Chart interface {
	Draw(width vg.Length) *Sheet
}

// A Sheet is a finished drawing. It takes the place of gonum's own canvases,
// whose PDF holds the time, a whole font and nothing beyond ASCII, and whose
// SVG names a font that few readers have.
type Sheet struct {
	size   vg.Point
	shapes []shape
	// clock is where time runs across the sheet, if it does.
	clock *clock

	state
	saved []state
}

type state struct {
	colour color.RGBA
	width  vg.Length
	dashes []vg.Length
	group  string
	// Points are multiplied by turn, and then moved by shift.
	turn, shift complex128
}

// A shape is text at its one point, or else an outline. Its points run down from the top left.
type shape struct {
	state
	filled bool
	lines  [][]vg.Point
	text   string
}

type clock struct {
	area     vg.Rectangle
	from, to float64
}

// newSheet also returns the part of the sheet inside its margins.
func newSheet(width, height vg.Length) (*Sheet, draw.Canvas) {
	s := &Sheet{size: vg.Point{X: width, Y: height}, state: state{turn: 1}}
	return s, draw.Crop(draw.NewCanvas(canvas{s}, width, height), margin, -margin, margin, -margin)
}

func (s *Sheet) place(p vg.Point) vg.Point {
	z := complex(float64(p.X), float64(p.Y))*s.turn + s.shift
	return vg.Point{X: vg.Length(real(z)), Y: s.size.Y - vg.Length(imag(z))}
}

// outline takes paths of straight lines, which are all that these charts have.
// It leaves out points too close to the one before to be seen.
func (s *Sheet) outline(path vg.Path, filled bool) {
	const unseen = 0.1
	if len(path) == 0 {
		return
	}
	var lines [][]vg.Point
	for _, step := range path {
		p := s.place(step.Pos)
		if step.Type == vg.MoveComp {
			lines = append(lines, []vg.Point{p})
			continue
		}
		line := &lines[len(lines)-1]
		if step.Type == vg.CloseComp {
			p = (*line)[0]
		}
		if gap := p.Sub((*line)[len(*line)-1]); gap.Dot(gap) > unseen*unseen {
			*line = append(*line, p)
		}
	}
	s.shapes = append(s.shapes, shape{state: s.state, filled: filled, lines: lines})
}

func (s *shape) degrees() float64 { return math.Round(cmplx.Phase(s.turn) * 180 / math.Pi) }

// canvas is the side of a sheet that gonum draws on.
type canvas struct{ *Sheet }

func (c canvas) SetLineWidth(width vg.Length)                { c.width = width }
func (c canvas) SetLineDash(dashes []vg.Length, _ vg.Length) { c.dashes = dashes }
func (c canvas) SetColor(colour color.Color)                 { c.colour = color.RGBAModel.Convert(colour).(color.RGBA) }
func (c canvas) Rotate(angle float64)                        { c.turn *= cmplx.Rect(1, angle) }
func (c canvas) Translate(p vg.Point)                        { c.shift += c.turn * complex(float64(p.X), float64(p.Y)) }
func (c canvas) Push()                                       { c.saved = append(c.saved, c.state) }
func (c canvas) Fill(path vg.Path)                           { c.outline(path, true) }
func (c canvas) Scale(float64, float64)                      { panic("no chart scales its canvas") }
func (c canvas) DrawImage(vg.Rectangle, image.Image)         { panic("no chart holds an image") }

func (c canvas) Pop() {
	last := len(c.saved) - 1
	c.state, c.saved = c.saved[last], c.saved[:last]
}

func (c canvas) Stroke(path vg.Path) {
	if c.width > 0 {
		c.outline(path, false)
	}
}

func (c canvas) FillString(_ font.Face, at vg.Point, text string) {
	if text != "" {
		c.shapes = append(c.shapes, shape{state: c.state, lines: [][]vg.Point{{c.place(at)}}, text: text})
	}
}
