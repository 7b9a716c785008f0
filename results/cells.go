package results

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/vidsim/vidsim/sim"
)

// A sheet writes a CSV file row by row.
type sheet struct {
	out *csv.Writer
}

func newSheet(w io.Writer, columns ...string) sheet {
	s := sheet{csv.NewWriter(w)}
	_ = s.row(columns...) // the buffer keeps the error for the next row, and for Flush
	return s
}

func (s sheet) row(cells ...string) error { return s.out.Write(cells) }

// Flush writes the rows that are still buffered.
func (s sheet) Flush() error {
	s.out.Flush()
	return s.out.Error()
}

// text keeps a spreadsheet from running a name as a formula, by putting an
// apostrophe before it. A name that starts with an apostrophe gets another, so
// that removing one always gives the name back.
func text(name string) string {
	if strings.IndexAny(strings.TrimLeftFunc(name, isBlank), "=+-@＝＋－＠") == 0 || strings.IndexAny(name, "'\t\r\n") == 0 {
		return "'" + name
	}
	return name
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) }

var negativeNumber = regexp.MustCompile(`^-\d+(\.\d+)?(e[-+]?\d+)?$`)

// sweptValue is text, unless it is a plain number.
func sweptValue(value string) string {
	if negativeNumber.MatchString(value) {
		return value
	}
	return text(value)
}

// number has the fewest digits that read back exactly. It is empty if undefined.
func number(value float64) string {
	switch size := math.Abs(value); {
	case !defined(value):
		return ""
	case size == 0:
		return "0"
	case size < 1e-6 || size >= 1e21:
		return strconv.FormatFloat(value, 'e', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func integer[T ~int | ~int64](value T) string { return strconv.FormatInt(int64(value), 10) }

func bit(isSet bool) string {
	if isSet {
		return "1"
	}
	return "0"
}

// index is empty for -1, which stands for none.
func index(value int) string {
	if value < 0 {
		return ""
	}
	return strconv.Itoa(value)
}

// milliseconds is exact to the nanosecond, and empty for Never.
func milliseconds(t sim.Time) string {
	if t >= sim.Never {
		return ""
	}
	return fmt.Sprintf("%d.%06d", int64(t/sim.Millisecond), int64(t%sim.Millisecond))
}
