package frametrace

import (
	"fmt"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

const (
	maxRows      = 5_000_000
	maxFrameSize = 64 << 20
	maxNumber    = 1<<31 - 1
	maxSeconds   = 4e9
)

// A row is a line of columns. It keeps the first mistake that is found in them.
type row struct {
	line    int
	columns []string
	// offset is where the line starts in the text.
	offset int
	err    error
}

// failedCell is what follows # where a spreadsheet has no value. Taken for a comment, its row would vanish.
var failedCell = regexp.MustCompile(`^(N/A|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)`)

// rows passes over comments, blank lines, and headings above the first row.
func rows(text string) iter.Seq[*row] {
	return func(yield func(*row) bool) {
		number, offset, started := 0, 0, false
		for line := range strings.Lines(text) {
			content, comment, found := strings.Cut(line, "#")
			if found && failedCell.MatchString(comment) {
				content = line
			}
			number++
			r := &row{line: number, columns: strings.Fields(content), offset: offset}
			offset += len(line)
			if len(r.columns) == 0 || !started && isHeading(r.columns) {
				continue
			}
			if started = true; !yield(r) {
				return
			}
		}
	}
}

// isHeading takes a line of words, but not a row with a mistake in its first column.
func isHeading(columns []string) bool {
	numbers := 0
	for _, column := range columns {
		if isNumber(column) {
			numbers++
		}
	}
	return !strings.ContainsAny(columns[0][:1], "0123456789") && 2*numbers < len(columns)
}

func firstRow(text string) (*row, bool) {
	for r := range rows(text) {
		return r, true
	}
	return nil, false
}

// eachRow stops at the first row with a mistake, or with other columns than the first.
func eachRow(text string, visit func(*row)) error {
	count, width := 0, 0
	for r := range rows(text) {
		if count++; count == 1 {
			width = len(r.columns)
		}
		if count > maxRows {
			return r.errorf("it has more rows than the limit of %d", maxRows)
		}
		if len(r.columns) != width {
			return r.errorf("the first row has %d columns, but this has %d", width, len(r.columns))
		}
		if visit(r); r.err != nil {
			return r.err
		}
	}
	return nil
}

func (r *row) errorf(format string, values ...any) error {
	return fmt.Errorf("line %d: %s", r.line, fmt.Sprintf(format, values...))
}

func (r *row) failf(format string, values ...any) {
	if r.err == nil {
		r.err = r.errorf(format, values...)
	}
}

func (r *row) whole(column int, name string, least, most int) int {
	value, err := strconv.Atoi(r.columns[column])
	if err != nil || value < least || value > most {
		r.failf("the %s is %.40q, but must be a whole number from %d to %d", name, r.columns[column], least, most)
		return least
	}
	return value
}

func (r *row) decimal(column int, name string, most float64) float64 {
	value, err := strconv.ParseFloat(r.columns[column], 64)
	if err != nil || !(value >= 0 && value <= most) {
		r.failf("the %s is %.40q, but must be a number from 0 to %.0f, with a point for decimals", name, r.columns[column], most)
		return 0
	}
	return value
}

// frameType also says whether the frame is an IDR frame, across which nothing is predicted.
func (r *row) frameType(column int) (kind coded.Type, idr bool) {
	switch name := strings.ToUpper(r.columns[column]); name {
	case "I", "H", "IDR":
		return coded.I, name == "IDR"
	case "P":
		return coded.P, false
	case "B":
		return coded.B, false
	case "X", "A":
		r.failf("the type is %s, which mp4trace gives to audio and to frames it cannot tell; remove the audio, or stream the video itself", name)
	default:
		r.failf("the type is %.40q, but must be I, IDR, H, P or B", r.columns[column])
	}
	return coded.I, false
}

type format int

const (
	unknown format = iota
	senderFrames
	senderPackets
	verbose
	terse
)

var (
	isNumber = regexp.MustCompile(`^[-+]?[\d.,]*\d[\d.,]*([eE][-+]?\d+)?$`).MatchString
	isType   = regexp.MustCompile(`^(?i:[HIPBXA]|IDR)$`).MatchString
)

// isLossless takes the PSNR of a frame without error, such as a black one.
func isLossless(psnr string) bool { return strings.EqualFold(psnr, "inf") }

// formatOf is lenient about numbers, so that a mistake in one is named as such.
func formatOf(first *row) format {
	switch columns := first.columns; {
	case len(columns) < 2 || !isNumber(columns[0]):
	case len(columns) == 5 && isType(columns[1]):
		return senderFrames
	case len(columns) == 6 && isType(columns[1]):
		return senderPackets
	case len(columns) >= 4 && isType(columns[2]):
		return verbose
	case len(columns) == 2 && (isNumber(columns[1]) || isLossless(columns[1])):
		return terse
	}
	return unknown
}
