package results

import (
	"bufio"
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
)

func jsonNumber(value float64) string { return cmp.Or(number(value), "null") }

var jsonEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`)

func jsonString(text string) string { return `"` + escapeUnseen(jsonEscapes.Replace(text)) + `"` }

// escapeUnseen escapes more than RFC 8259 demands, because --json may print to
// a terminal. It leaves JSON's own white space alone.
func escapeUnseen(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) || r == '\n' || r == '\r' || r == '\t' {
			out.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&out, `\u%04x`, unit)
		}
	}
	return out.String()
}

// A jsonWriter places commas and indentation.
type jsonWriter struct {
	*bufio.Writer
	depth    int
	hasItems bool // in the innermost open list or object
}

// write drops the error, which the buffer keeps for Flush.
func (w *jsonWriter) write(text string) { _, _ = w.WriteString(text) }

func (w *jsonWriter) newLine() { w.write("\n" + strings.Repeat("  ", w.depth)) }

func (w *jsonWriter) item(text string) {
	if w.hasItems {
		w.write(",")
	}
	if w.depth > 0 {
		w.newLine()
	}
	w.write(text)
	w.hasItems = true
}

func (w *jsonWriter) nest(opening, closing string, fill func()) {
	w.item(opening)
	w.depth, w.hasItems = w.depth+1, false
	fill()
	w.depth--
	if w.hasItems {
		w.newLine()
	}
	w.write(closing)
	w.hasItems = true
}
