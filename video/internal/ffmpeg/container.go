package ffmpeg

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/video/picture"
)

var (
	videoLine = regexp.MustCompile(`Stream #0:\d+.*: Video: .*, ([\d.]+) fps`)
	// cutOff is how the readers of common containers say that data is missing.
	cutOff = regexp.MustCompile(`moov atom not found|partial file|File ended prematurely|Truncating packet|Packet corrupt|corrupt input packet`)
)

// A Listing describes the first video of a container.
type Listing struct {
	Codec    string // as ffmpeg names it
	Size     picture.Size
	Declared float64   // frames a second, to two decimals, or zero
	Times    []float64 // of each packet, in seconds, in rising order
	Hidden   int       // packets that an edit list says to decode but not to show
	Rotated  bool      // metadata says to turn the pictures

	tick    float64
	errors  complaints
	damage  string
	decoded []float64 // decoding times, for containers that keep no others
}

// List reads through a file without decoding it. A file that is cut off is an error.
func List(ctx context.Context, path string) (*Listing, error) {
	input, err := fileInput(path)
	if err != nil {
		return nil, err
	}
	command, err := newCommand(ctx, "level+info", append(input, "-map", "0:V:0", "-c", "copy", "-f", "framecrc", "pipe:1")...)
	if err != nil {
		return nil, err
	}
	l := new(Listing)
	err = run(command, &lineWriter{take: l.readRow}, l.readMessage)
	switch {
	case l.damage != "" && ctx.Err() == nil:
		return nil, fmt.Errorf("it is cut off or damaged; ffmpeg says: %s", l.damage)
	case err != nil:
		return nil, l.errors.failure(ctx, err)
	case len(l.decoded) == 0:
		return nil, errors.New("ffmpeg found no frames in it")
	case len(l.Times) < len(l.decoded):
		l.Times = l.decoded
	}
	slices.Sort(l.Times)
	return l, nil
}

func (l *Listing) readMessage(line string) {
	if before, after, ok := strings.Cut(line, "[info] "); ok && before == "" {
		l.Rotated = l.Rotated || strings.Contains(after, "displaymatrix: rotation of") && !strings.HasSuffix(strings.ReplaceAll(after, "-", ""), " 0.00 degrees")
		if match := videoLine.FindStringSubmatch(after); match != nil {
			// The last such line is the output's, and so that of the chosen stream.
			if rate, err := strconv.ParseFloat(match[1], 64); err == nil {
				l.Declared = rate
			}
		}
		return
	}
	plain := strings.NewReplacer("[warning] ", "", "[error] ", "", "[fatal] ", "").Replace(line)
	if l.damage == "" && cutOff.MatchString(line) {
		l.damage = plain
	}
	if !strings.Contains(line, "[warning] ") && !strings.Contains(line, "[info] ") {
		l.errors.add(plain)
	}
}

// readRow takes a line of the framecrc format: a header, or a packet's stream,
// decoding time, display time, duration, size, checksum and flags.
func (l *Listing) readRow(line string) {
	const discard = 4
	var numerator, denominator, decoded, shown int64
	if codec, ok := strings.CutPrefix(line, "#codec_id 0: "); ok {
		l.Codec = codec
	} else if size, ok := strings.CutPrefix(line, "#dimensions 0: "); ok {
		_, _ = fmt.Sscanf(size, "%dx%d", &l.Size.Width, &l.Size.Height)
	} else if _, err := fmt.Sscanf(line, "#tb 0: %d/%d", &numerator, &denominator); err == nil && denominator > 0 {
		l.tick = float64(numerator) / float64(denominator)
	} else if _, err := fmt.Sscanf(line, "0, %d, %d,", &decoded, &shown); err == nil {
		l.decoded = append(l.decoded, float64(decoded)*l.tick)
		if shown != math.MinInt64 {
			l.Times = append(l.Times, float64(shown)*l.tick)
		}
		var flags int
		if _, text, ok := strings.Cut(line, "F=0x"); ok {
			if _, err := fmt.Sscanf(text, "%x", &flags); err == nil && flags&discard != 0 {
				l.Hidden++
			}
		}
	}
}

// A Codec is one whose frames can be copied out of a container and played.
type Codec uint8

// The codecs are H.264 and MPEG-4 Visual (Part 2).
const (
	H264 Codec = iota
	MPEG4
)

// Extract copies the first video of a file as an elementary stream, with its parameter sets.
func Extract(ctx context.Context, path string, codec Codec, output io.Writer) error {
	arguments, err := fileInput(path)
	if err != nil {
		return err
	}
	arguments = append(arguments, "-map", "0:V:0", "-c", "copy", "-copyinkf")
	if codec == MPEG4 {
		arguments = append(arguments, "-bsf:v", "mpeg4_unpack_bframes,dump_extra", "-f", "m4v")
	} else {
		arguments = append(arguments, "-f", "h264")
	}
	command, err := newCommand(ctx, "error", append(arguments, "pipe:1")...)
	if err != nil {
		return err
	}
	var said complaints
	if err := run(command, output, said.add); err != nil {
		return said.failure(ctx, err)
	}
	return nil
}
