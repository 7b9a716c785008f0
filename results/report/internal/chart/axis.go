package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// An Axis says how to show a quantity. By default it spans the data, widened to round values.
type Axis struct {
	Label string
	// Include holds values to span besides the data, such as zero.
	Include []float64
	// Exact spans Include and no more. Data beyond it is cut off.
	Exact bool
	// Log spaces values by their ratio. Zero lies below the axis.
	Log bool
	// Whole keeps ticks on whole numbers.
	Whole bool
	// Names, unless empty, stand for the values 0, 1, 2 and so on.
	Names []string
}

// A span is the least and greatest of some numbers.
type span struct {
	low, high float64
	any       bool
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func (s *span) add(values ...float64) {
	for _, v := range values {
		switch {
		case !finite(v):
		case s.any:
			s.low, s.high = min(s.low, v), max(s.high, v)
		default:
			*s = span{v, v, true}
		}
	}
}

// apply sets the range and the ticks of an axis that has room for so many steps.
func (a *Axis) apply(axis *plot.Axis, values []float64, room vg.Length, steps int) {
	var s span
	if a.Exact {
		values = nil
	}
	for _, list := range [][]float64{a.Include, values} {
		for _, v := range list {
			if !a.Log || v > 0 {
				s.add(v)
			}
		}
	}
	var ticks plot.ConstantTicks
	switch {
	case len(a.Names) > 0:
		s, ticks = a.namedTicks(room)
	case a.Log:
		axis.Scale = logScale{}
		s, ticks = a.logTicks(s, steps)
	default:
		data := s
		for s, ticks = a.evenTicks(data, steps); steps > 2 && crowded(ticks, room); {
			steps--
			s, ticks = a.evenTicks(data, steps)
		}
	}
	axis.Min, axis.Max, axis.Tick.Marker = s.low, s.high, ticks
}

func crowded(ticks plot.ConstantTicks, room vg.Length) bool {
	const gap = 8
	return len(ticks) > 0 && (widthOf(ticks[len(ticks)-1].Label)+gap)*vg.Length(len(ticks)-1) > room
}

func (a *Axis) namedTicks(room vg.Length) (span, plot.ConstantTicks) {
	const narrowest = 14
	var ticks plot.ConstantTicks
	every := int(math.Ceil(float64(narrowest * vg.Length(len(a.Names)) / room)))
	for i := 0; i < len(a.Names); i += every {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: shorten(a.Names[i], room*vg.Length(every)/vg.Length(len(a.Names)))})
	}
	return span{-0.5, float64(len(a.Names)) - 0.5, true}, ticks
}

func (a *Axis) evenTicks(s span, steps int) (span, plot.ConstantTicks) {
	const rounding = 1e-9
	switch size := math.Abs(s.low); {
	case s.low == 0 && s.high == 0:
		s.high = 1
	case s.high-s.low <= size*1e-6:
		s.low, s.high = s.low-size/20, s.high+size/20
	}
	step := RoundStep((s.high - s.low) / float64(steps))
	if a.Whole {
		step = max(step, 1)
	}
	if !a.Exact {
		s.low, s.high = math.Floor(s.low/step+rounding)*step, math.Ceil(s.high/step-rounding)*step
	}
	var ticks plot.ConstantTicks
	decimals := max(0, -int(math.Floor(math.Log10(step)+rounding)))
	for i := math.Ceil(s.low/step - rounding); i <= s.high/step+rounding; i++ {
		ticks = append(ticks, plot.Tick{Value: min(max(i*step, s.low), s.high), Label: tickLabel(i*step, decimals)})
	}
	return s, ticks
}

// RoundStep returns the least of 1, 2 or 5 times a power of ten that is not below the step.
func RoundStep(step float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(step))))
	for _, factor := range []float64{1, 2, 5} {
		if step <= factor*power*(1+1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

func tickLabel(v float64, decimals int) string {
	label := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	if v < 0 {
		return "−" + label
	}
	return label
}

func (a *Axis) logTicks(s span, steps int) (span, plot.ConstantTicks) {
	const rounding = 1e-9
	if !s.any {
		s = span{1, 10, true}
	}
	first := int(math.Floor(math.Log10(s.low) + rounding))
	last := max(first+1, int(math.Ceil(math.Log10(s.high)-rounding)))
	if !a.Exact {
		s.low, s.high = math.Pow10(first), math.Pow10(last)
	}
	var ticks plot.ConstantTicks
	for power := first; power <= last; power++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 && (power-first)%((last-first+steps-1)/steps) == 0 || (digit == 2 || digit == 5) && 3*(last-first) <= steps+1 {
				tick.Label = tickLabel(tick.Value, max(0, -power))
			}
			if tick.Value >= s.low && tick.Value <= s.high {
				ticks = append(ticks, tick)
			}
		}
	}
	return s, ticks
}

// logScale puts far below the axis what gonum's would refuse.
type logScale struct{}

func (logScale) Normalize(low, high, v float64) float64 {
	const farBelow = -1000
	if v <= 0 {
		return farBelow
	}
	return math.Log(v/low) / math.Log(high/low)
}

func newPlot() *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Padding, axis.Tick.Length = 0, 3
		axis.LineStyle, axis.Tick.LineStyle = pen(faintInk, 0.5), pen(faintInk, 0.5)
		axis.Tick.Label.Font, axis.Tick.Label.Color = typeface, ink
	}
	return p
}

// labelRoom is kept for the label of an axis. Gonum's own labels squeeze a logarithmic axis.
const labelRoom vg.Length = 12

// labelX centres a label under a frame, as far as the sheet allows.
func labelX(sheet *draw.Canvas, f *frame, label string) {
	label = shorten(label, sheet.Max.X-sheet.Min.X)
	half := widthOf(label) / 2
	write(sheet, ink, text.XCenter, vg.Point{X: max(min(f.Center().X, sheet.Max.X-half), sheet.Min.X+half), Y: sheet.Min.Y + fontSize/2}, label)
}

func labelY(sheet *draw.Canvas, f *frame, label string) {
	sheet.Push()
	sheet.Translate(vg.Point{X: sheet.Min.X + fontSize/2, Y: f.Center().Y})
	sheet.Rotate(math.Pi / 2)
	write(sheet, ink, text.XCenter, vg.Point{}, shorten(label, 2*(sheet.Max.Y-f.Center().Y)))
	sheet.Pop()
}

func labelledTicks(axis *plot.Axis) (values []float64) {
	for _, tick := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
		if !tick.IsMinor() {
			values = append(values, tick.Value)
		}
	}
	return values
}

// A frame is the area inside a plot's axes.
type frame struct {
	draw.Canvas
	x, y func(float64) vg.Length
}

func frameOf(p *plot.Plot, c draw.Canvas) *frame {
	f := &frame{Canvas: p.DataCanvas(c)}
	f.x, f.y = p.Transforms(&f.Canvas)
	return f
}

func (f *frame) at(x, y float64) vg.Point { return vg.Point{X: f.x(x), Y: f.y(y)} }
