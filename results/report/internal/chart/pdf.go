package chart

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
)

// A Printer makes PDF files (ISO 32000-1), one at a time. They hold no date.
// It prepares the font once for all of them, which is most of a library's time for each.
type Printer struct {
	font    *pdfFont
	streams streamer
}

// NewPrinter returns a printer for the given sheets.
func NewPrinter(sheets []*Sheet) (*Printer, error) {
	letters := map[rune]bool{'?': true}
	for _, sheet := range sheets {
		for _, shape := range sheet.shapes {
			for _, r := range shape.text {
				letters[r] = true
			}
		}
	}
	p := new(Printer)
	var err error
	if p.font, err = newPDFFont(slices.Sorted(maps.Keys(letters)), &p.streams); err != nil {
		return nil, fmt.Errorf("the charts' font: %w", err)
	}
	return p, nil
}

// PDF returns a file of one page, the size of the sheet, with its font embedded.
func (p *Printer) PDF(s *Sheet) []byte {
	content := []byte("1 j\n") // round joins
	for i := range s.shapes {
		if shape := &s.shapes[i]; shape.text != "" {
			content = p.appendText(content, shape, float64(s.size.Y))
		} else {
			content = shape.appendOperators(content, float64(s.size.Y))
		}
	}
	n := len(p.font.objects)
	return assemble(slices.Concat(p.font.objects, [][]byte{
		p.streams.stream("", content),
		fmt.Appendf(nil, "<</Type/Page/Parent %d 0 R/MediaBox[0 0 %.2f %.2f]/Resources<</Font<</F 1 0 R>>>>/Contents %d 0 R>>", n+3, s.size.X, s.size.Y, n+1),
		fmt.Appendf(nil, "<</Type/Pages/Kids[%d 0 R]/Count 1>>", n+2),
		fmt.Appendf(nil, "<</Type/Catalog/Pages %d 0 R>>", n+3),
	}))
}

// assemble numbers the objects from 1, and takes the last for the catalog (7.5).
func assemble(objects [][]byte) []byte {
	file := []byte("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	index := fmt.Appendf(nil, "xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		index = fmt.Appendf(index, "%010d 00000 n \n", len(file))
		file = fmt.Appendf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Appendf(file, "%strailer\n<</Size %d/Root %d 0 R>>\nstartxref\n%d\n%%%%EOF\n", index, len(objects)+1, len(objects), len(file))
}

// operation appends an operator after its operands.
func operation(out []byte, operator string, operands ...float64) []byte {
	for _, v := range operands {
		out = append(strconv.AppendFloat(out, math.Round(1000*v)/1000, 'f', -1, 64), ' ')
	}
	return append(append(out, operator...), '\n')
}

func (s *shape) appendColour(out []byte, operator string) []byte {
	return operation(out, operator, float64(s.colour.R)/255, float64(s.colour.G)/255, float64(s.colour.B)/255)
}

func (p *Printer) appendText(out []byte, s *shape, height float64) []byte {
	at, cos, sin := s.lines[0][0], real(s.turn), imag(s.turn)
	out = operation(append(s.appendColour(out, "rg"), "BT /F "...), "Tf", float64(fontSize))
	out = operation(out, "Tm", cos, sin, -sin, cos, float64(at.X), height-float64(at.Y))
	return append(p.font.appendText(out, s.text), " Tj ET\n"...)
}

func (s *shape) appendOperators(out []byte, height float64) []byte {
	paint := "f"
	if s.filled {
		out = s.appendColour(out, "rg")
	} else {
		paint, out = "S", append(operation(s.appendColour(out, "RG"), "w", float64(s.width)), '[')
		for _, dash := range s.dashes {
			out = operation(out, "", float64(dash))
		}
		out = append(out, "] 0 d\n"...)
	}
	for _, line := range s.lines {
		operator := "m"
		for _, p := range line {
			out, operator = operation(out, operator, float64(p.X), height-float64(p.Y)), "l"
		}
	}
	return operation(out, paint)
}

// A streamer reuses its compressor, which is large.
type streamer struct{ compressor *zlib.Writer }

// stream returns a stream object, with more entries in its dictionary. Writes to memory cannot fail.
func (s *streamer) stream(entries string, data []byte) []byte {
	var packed bytes.Buffer
	if s.compressor == nil {
		s.compressor, _ = zlib.NewWriterLevel(&packed, zlib.BestSpeed)
	}
	s.compressor.Reset(&packed)
	_, _ = s.compressor.Write(data)
	_ = s.compressor.Close()
	return fmt.Appendf(nil, "<</Filter/FlateDecode/Length %d%s>>\nstream\n%s\nendstream", packed.Len(), entries, packed.Bytes())
}
