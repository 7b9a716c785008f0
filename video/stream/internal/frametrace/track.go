// Package frametrace reads traces that give the size of each frame of a video
// but not its content: those of EvalVid's mp4trace, and the verbose and terse
// ones of Arizona State University.
package frametrace

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// Options give what a trace does not say.
type Options struct {
	// Pattern has the frame types of a terse trace in display order, such as "IBBPBB". It is repeated.
	Pattern string
}

// A Track is a trace, whose frames are made of zeros.
type Track struct {
	index coded.Index
	// sent, unless nil, gives the sizes of the payloads that the trace has for a frame.
	sent func(frame int) []int32
}

var _ coded.Track = (*Track)(nil)

// Sniff says whether a file's first bytes look like a frame trace.
func Sniff(head []byte) bool {
	text, err := decode(head)
	if err != nil {
		return false
	}
	first, found := firstRow(text)
	return found && formatOf(first) != unknown
}

// Mismatch says why Sniff does not take the start of a file for a trace.
func Mismatch(head []byte) error {
	text, err := decode(head)
	if err != nil {
		return err
	}
	first, found := firstRow(text)
	if !found {
		return errors.New("no line near its start is a row of numbers")
	}
	line := strings.Join(first.columns, " ")
	if strings.ContainsAny(line, ",;") {
		return first.errorf("%.60q has commas or semicolons; part the columns with spaces or tabs", line)
	}
	return first.errorf(`%.60q is not like "1 H 15003 15 0.034", "0 0.0 I 120024" or "120024 41.5"`, line)
}

// Read reads a whole trace. Errors leave it to the caller to name the file.
func Read(r io.Reader, options Options) (*Track, error) {
	text, err := readText(r)
	if err != nil {
		return nil, err
	}
	first, found := firstRow(text)
	if !found {
		return nil, errors.New("it has no frames")
	}
	switch kind := formatOf(first); {
	case kind == unknown:
		return nil, first.errorf("it is not a row of an EvalVid sender trace (number, type, bytes, packets, seconds), " +
			"a verbose trace (number, milliseconds, type, bits) or a terse trace (bits, PSNR), with spaces or tabs between the columns")
	case kind == terse:
		return readTerse(text, options.Pattern)
	case options.Pattern != "":
		return nil, errors.New("it gives the type of each frame, so the key `pattern` must be left out")
	case kind == verbose:
		return readVerbose(text)
	case kind == senderPackets:
		return readSenderPackets(text)
	}
	return readSenderFrames(text)
}

// Index describes the frames.
func (t *Track) Index() *coded.Index { return &t.index }

func (t *Track) warnf(format string, values ...any) {
	t.index.Warnings = append(t.index.Warnings, fmt.Sprintf(format, values...))
}
