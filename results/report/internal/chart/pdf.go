package chart

import (
	"bytes"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
)

// A Printer makes PDF files. It is safe for concurrent use.
type Printer struct {
	// font has only the letters that are needed, since fpdf reads it anew for each file.
	font []byte
}

// NewPrinter returns a printer for the given sheets.
func NewPrinter(sheets []*Sheet) *Printer {
	letters := map[rune]bool{}
	for _, sheet := range sheets {
		for _, shape := range sheet.shapes {
			for _, r := range shape.text {
				letters[r] = true
			}
		}
	}
	return &Printer{font: fpdf.UTF8CutFont(liberationsansregular.TTF, settable(" ?"+string(slices.Sorted(maps.Keys(letters)))))}
}

// settable puts a question mark for each letter that the font lacks.
func settable(text string) string {
	face := font.DefaultCache.Lookup(typeface, fontSize).Face
	return strings.Map(func(r rune) rune {
		if r >= ' ' && r <= '~' {
			return r
		}
		if glyph, err := face.GlyphIndex(nil, r); err != nil || glyph == 0 || r > math.MaxUint16 {
			return '?'
		}
		return r
	}, text)
}

// PDF returns a file of one page, the size of the sheet, with its font embedded.
func (p *Printer) PDF(s *Sheet) ([]byte, error) {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: float64(s.size.X), Ht: float64(s.size.Y)}})
	doc.SetCatalogSort(true)
	doc.AddUTF8FontFromBytes("LiberationSans", "", bytes.Clone(p.font)) // fpdf writes into it
	doc.AddPage()
	doc.SetFont("LiberationSans", "", float64(fontSize))
	doc.SetLineJoinStyle("round")
	for i := range s.shapes {
		if shape := &s.shapes[i]; shape.text != "" {
			shape.printText(doc)
		} else {
			shape.printPath(doc, float64(s.size.Y))
		}
	}
	var file bytes.Buffer
	if err := doc.Output(&file); err != nil {
		return nil, err
	}
	return undated(file.Bytes()), nil
}

func (s *shape) printText(doc *fpdf.Fpdf) {
	x, y := float64(s.lines[0][0].X), float64(s.lines[0][0].Y)
	doc.TransformBegin()
	if degrees := s.degrees(); degrees != 0 {
		doc.TransformRotate(degrees, x, y)
	}
	doc.SetFillColor(int(s.colour.R), int(s.colour.G), int(s.colour.B))
	doc.SetTextColor(int(s.colour.R), int(s.colour.G), int(s.colour.B))
	doc.Text(x, y, settable(s.text))
	doc.TransformEnd()
}

// printPath writes the operators itself (ISO 32000-1, 8.5.2), since fpdf's calls take several times as long.
func (s *shape) printPath(doc *fpdf.Fpdf, height float64) {
	var path []byte
	for _, line := range s.lines {
		operator := " m "
		for _, p := range line {
			path = append(strconv.AppendFloat(path, math.Round(100*float64(p.X))/100, 'f', -1, 64), ' ')
			path = append(strconv.AppendFloat(path, math.Round(100*(height-float64(p.Y)))/100, 'f', -1, 64), operator...)
			operator = " l "
		}
	}
	if s.filled {
		doc.SetFillColor(int(s.colour.R), int(s.colour.G), int(s.colour.B))
		doc.RawWriteStr(string(path) + "f")
		return
	}
	pattern := make([]float64, len(s.dashes))
	for i, dash := range s.dashes {
		pattern[i] = float64(dash)
	}
	doc.SetDrawColor(int(s.colour.R), int(s.colour.G), int(s.colour.B))
	doc.SetLineWidth(float64(s.width))
	doc.SetDashPattern(pattern, 0)
	doc.RawWriteStr(string(path) + "S")
}

var dates = regexp.MustCompile(`^/CreationDate \(D:\d+\)\n/ModDate \(D:\d+\)`)

// undated blanks the dates, which fpdf cannot leave out. Spaces keep the file's offsets true.
func undated(file []byte) []byte {
	tail := file[max(0, bytes.LastIndex(file, []byte("/CreationDate"))):]
	copy(tail, bytes.Repeat([]byte(" "), len(dates.Find(tail))))
	return file
}
