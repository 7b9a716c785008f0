package chart

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
)

// A PDF measures glyphs in thousandths of the font's size.
var thousandths = fixed.I(1000)

// A pdfFont is the letters of Liberation Sans that some sheets need, as a
// composite font (ISO 32000-1, 9.7) whose codes are the glyphs' numbers.
type pdfFont struct {
	glyphs map[rune]sfnt.GlyphIndex
	// objects are numbered from 1, and the first is the font.
	objects [][]byte
}

// newPDFFont takes letters in order. It leaves out those that the typeface lacks.
func newPDFFont(letters []rune, streams *streamer) (*pdfFont, error) {
	whole := font.DefaultCache.Lookup(typeface, fontSize).Face
	letters = slices.DeleteFunc(letters, func(r rune) bool {
		glyph, err := whole.GlyphIndex(nil, r)
		return err != nil || glyph == 0 || r > math.MaxUint16
	})
	// The cutter pads tables in place, and other reports may be reading the original.
	file := fpdf.UTF8CutFont(bytes.Clone(liberationsansregular.TTF), string(letters))
	cut, err := sfnt.Parse(file)
	if err != nil {
		return nil, err
	}
	f := &pdfFont{glyphs: map[rune]sfnt.GlyphIndex{}}
	var widths, meanings []byte
	for _, r := range letters {
		glyph, errGlyph := cut.GlyphIndex(nil, r)
		width, errWidth := cut.GlyphAdvance(nil, glyph, thousandths, xfont.HintingNone)
		if err := errors.Join(errGlyph, errWidth); err != nil {
			return nil, err
		}
		f.glyphs[r] = glyph
		widths = fmt.Appendf(widths, "%d [%d] ", glyph, width.Round())
		meanings = fmt.Appendf(meanings, "1 beginbfchar <%04x> <%04x> endbfchar\n", glyph, r)
	}
	name := subsetName(file)
	descriptor, err := describeFont(whole, name)
	f.objects = [][]byte{
		fmt.Appendf(nil, "<</Type/Font/Subtype/Type0/BaseFont/%s/Encoding/Identity-H/DescendantFonts[2 0 R]/ToUnicode 5 0 R>>", name),
		fmt.Appendf(nil, "<</Type/Font/Subtype/CIDFontType2/BaseFont/%s/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>"+
			"/FontDescriptor 3 0 R/CIDToGIDMap/Identity/W[%s]>>", name, widths),
		descriptor,
		streams.stream(fmt.Sprintf("/Length1 %d", len(file)), file),
		streams.stream("", fmt.Appendf(nil, toUnicode, meanings)),
	}
	return f, err
}

// toUnicode lets readers search and copy the text (9.10.3).
const toUnicode = `/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def /CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <ffff> endcodespacerange
%sendcmap CMapName currentdict /CMap defineresource pop end end`

// subsetName starts with six capitals that tell this subset from others (9.6.4).
func subsetName(file []byte) string {
	tag := sha256.Sum256(file)
	for i := range tag {
		tag[i] = 'A' + tag[i]%26
	}
	return string(tag[:6]) + "+LiberationSans"
}

// describeFont turns sfnt's measures, which run downwards, the other way up.
func describeFont(face *sfnt.Font, name string) ([]byte, error) {
	metrics, errMetrics := face.Metrics(nil, thousandths, xfont.HintingNone)
	bounds, errBounds := face.Bounds(nil, thousandths, xfont.HintingNone)
	capitals := max(metrics.CapHeight, -metrics.CapHeight)
	return fmt.Appendf(nil, "<</Type/FontDescriptor/FontName/%s/Flags 4/FontBBox[%d %d %d %d]/ItalicAngle 0/Ascent %d/Descent %d/CapHeight %d/StemV 80/FontFile2 4 0 R>>",
		name, bounds.Min.X.Round(), -bounds.Max.Y.Round(), bounds.Max.X.Round(), -bounds.Min.Y.Round(),
		metrics.Ascent.Round(), -metrics.Descent.Round(), capitals.Round()), errors.Join(errMetrics, errBounds)
}

// appendText puts a question mark for each letter that the font lacks.
func (f *pdfFont) appendText(out []byte, text string) []byte {
	out = append(out, '<')
	for _, r := range text {
		glyph, ok := f.glyphs[r]
		if !ok {
			glyph = f.glyphs['?']
		}
		out = fmt.Appendf(out, "%04x", glyph)
	}
	return append(out, '>')
}
