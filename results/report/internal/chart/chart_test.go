package chart

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"math"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/sim/simtest"
)

// A picture is an SVG file as another program reads it.
type picture struct {
	Texts []struct {
		X    float64 `xml:"x,attr"`
		Text string  `xml:",chardata"`
	} `xml:"text"`
	Paths []struct {
		Data   string `xml:"d,attr"`
		Fill   string `xml:"fill,attr"`
		Stroke string `xml:"stroke,attr"`
	} `xml:"path"`
}

func read(t rapid.TB, s *Sheet) (p picture) {
	t.Helper()
	if err := xml.Unmarshal(s.SVG("title"), &p); err != nil {
		t.Fatal(err)
	}
	return p
}

// extent returns what the last path of a colour spans, in the units of the ticks' labels.
func (p picture) extent(t rapid.TB, fill, stroke string) (low, high, tolerance float64) {
	var values, places []float64
	for _, text := range p.Texts {
		if value, err := strconv.ParseFloat(strings.Replace(text.Text, "−", "-", 1), 64); err == nil {
			values, places = append(values, value), append(places, text.X+float64(widthOf(text.Text))/2)
		}
	}
	last := len(values) - 1
	if last < 1 {
		t.Fatalf("the ticks are %v", values)
	}
	scale := (values[last] - values[0]) / (places[last] - places[0])
	var xs []float64
	for _, path := range p.Paths {
		if path.Fill == fill && path.Stroke == stroke {
			xs = nil
			for pair := range slices.Chunk(strings.Fields(strings.ReplaceAll(path.Data, "M", " ")), 2) {
				x, _ := strconv.ParseFloat(pair[0], 64)
				xs = append(xs, values[0]+(x-places[0])*scale)
			}
		}
	}
	return slices.Min(xs), slices.Max(xs), 0.3 * scale
}

func TestAnIntervalLiesWhereItsAxisSays(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scale := math.Pow10(rapid.IntRange(-4, 5).Draw(t, "power"))
		mean, half := scale*rapid.Float64Range(-50, 50).Draw(t, "mean"), scale*rapid.Float64Range(0.1, 20).Draw(t, "half")
		rows := &Rows{Rows: []Row{{Name: "a", Mean: mean, Error: half}}}
		low, high, tolerance := read(t, rows.Draw(Page)).extent(t, "", css(blue))
		if !(math.Abs(low-(mean-half)) <= tolerance) || !(math.Abs(high-(mean+half)) <= tolerance) {
			t.Fatalf("%v ± %v reads as %v to %v", mean, half, low, high)
		}
	})
}

func TestPartsStackAwayFromZero(t *testing.T) {
	rows := &Rows{Parts: []string{"a", "b", "c"}, Rows: []Row{{Name: "r", Values: []float64{3, -2, 4}}}, Format: func(float64) string { return "" }}
	p := read(t, rows.Draw(Column))
	for part, want := range [][2]float64{{0, 3}, {-2, 0}, {3, 7}} {
		if low, high, tolerance := p.extent(t, css(fillColours[part]), ""); !(math.Abs(low-want[0]) <= tolerance) || !(math.Abs(high-want[1]) <= tolerance) {
			t.Errorf("part %d runs from %v to %v, not %v", part, low, high, want)
		}
	}
}

func TestAnyDataStaysOnTheSheet(t *testing.T) {
	value := rapid.OneOf(rapid.SampledFrom([]float64{0, 1, 100, math.NaN()}), rapid.Float64Range(1e-3, 1e6), rapid.Float64Range(-100, -1e-3))
	rapid.Check(t, func(t *rapid.T) {
		xy := &XY{Y: Axis{Label: strings.Repeat("long ", rapid.IntRange(0, 30).Draw(t, "words"))}}
		for style := range rapid.IntRange(0, 8).Draw(t, "series") {
			s := Series{Name: "name", Style: style, Kind: rapid.SampledFrom([]Kind{Line, Trace, Curve, Dots, Shadow, Limit, Rug}).Draw(t, "kind")}
			for x := range rapid.IntRange(0, 4).Draw(t, "points") {
				s.Points = append(s.Points, Point{float64(x), value.Draw(t, "y"), math.Abs(value.Draw(t, "error"))})
			}
			xy.Series = append(xy.Series, s)
		}
		checkOnSheet(t, xy.Draw(Column))
	})
}

func TestAnyNetworkStaysOnTheSheet(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := &Graph{Nodes: []GraphNode{{Name: "first", Sends: true}}}
		for i := range rapid.SampledFrom([]int{1, 3, 6, 12, 25, 70}).Draw(t, "nodes") {
			g.Nodes = append(g.Nodes, GraphNode{Name: "node" + strconv.Itoa(i), Sends: rapid.Bool().Draw(t, "sends")})
			g.Edges = append(g.Edges, GraphEdge{From: rapid.IntRange(0, i).Draw(t, "from"), To: i + 1, Name: "link"})
		}
		checkOnSheet(t, g.Draw(Screen))
		checkOnSheet(t, g.Draw(Column))
	})
}

func checkOnSheet(t *rapid.T, s *Sheet) {
	for _, shape := range s.shapes {
		for _, p := range slices.Concat(shape.lines...) {
			if inside := p.X > -1 && p.X < s.size.X+1 && p.Y > -1 && p.Y < s.size.Y+1; !inside {
				t.Fatalf("%+v is off a sheet of %v", shape, s.size)
			}
		}
	}
}

func TestColoursDifferInGrey(t *testing.T) {
	for _, colours := range [][]color.RGBA{lineColours[:], fillColours[:]} {
		for i, a := range colours {
			for _, b := range colours[:i] {
				if gap := int(color.GrayModel.Convert(a).(color.Gray).Y) - int(color.GrayModel.Convert(b).(color.Gray).Y); max(gap, -gap) < 15 {
					t.Errorf("%s and %s are %d greys apart", css(a), css(b), gap)
				}
			}
		}
	}
}

func named(name string) *Sheet {
	return (&Rows{Axis: Axis{Label: "PSNR (dB)"}, Rows: []Row{{Name: name, Mean: 31, Error: 1, Note: "31 ± 1"}}}).Draw(Screen)
}

func TestNamesStayTextInSVG(t *testing.T) {
	const name = `</text><script>"&amp;']]>`
	if p := read(t, named(name+"\x01")); p.Texts[0].Text != name+`\x01` {
		t.Errorf("the name reads %q", p.Texts[0].Text)
	}
}

func TestPopplerReadsThePDF(t *testing.T) {
	pdfOf := func() []byte {
		sheet := named(`(é\) Ωж 日😀`)
		printer, err := NewPrinter([]*Sheet{sheet})
		if err != nil {
			t.Fatal(err)
		}
		return printer.PDF(sheet)
	}
	file := pdfOf()
	if !bytes.Equal(file, pdfOf()) || bytes.Contains(file, []byte("Date")) {
		t.Error("the file is not the same each time")
	}
	for _, c := range []struct{ command, want string }{
		{"pdftotext - -", `(é\) Ωж ??`}, {"pdftotext - -", "31 ± 1"}, {"pdffonts -", "Identity-H yes yes yes"}, {"pdfinfo -", "Pages: 1 "},
	} {
		words := strings.Fields(c.command)
		command, complaints := exec.Command(simtest.Tool(t, words[0]), words[1:]...), new(bytes.Buffer)
		command.Stdin, command.Stderr = bytes.NewReader(file), complaints
		output, err := command.Output()
		if err != nil || complaints.Len() > 0 || !strings.Contains(strings.Join(strings.Fields(string(output)), " "), c.want) {
			t.Errorf("%s does not print %q: %v\n%s%s", c.command, c.want, err, complaints, output)
		}
	}
}
