package yuv

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/video/picture"
)

const (
	// Signature starts every y4m file.
	Signature = "YUV4MPEG2"
	// Marker is the line before each frame, in its plain form.
	Marker = "FRAME\n"

	maxLine = 64 << 10 // bytes in a header or a marker line
)

var layouts = map[string]layout{
	"420": {3, 2, 2}, "420jpeg": {3, 2, 2}, "420mpeg2": {3, 2, 2}, "420paldv": {3, 2, 2},
	"411": {3, 4, 1}, "422": {3, 2, 1}, "444": {3, 1, 1}, "444alpha": {4, 1, 1}, "mono": {1, 1, 1},
}

// A Range says which sample values are black and white.
type Range uint8

// Zero means that a file does not say.
const (
	Limited Range = iota + 1
	Full
)

var ranges = map[string]Range{"XCOLORRANGE=LIMITED": Limited, "XCOLORRANGE=FULL": Full}

// A Header is the first line of a y4m file.
type Header struct {
	Format     Format
	FrameRate  picture.FrameRate // zero when the file does not say
	Interlaced bool
	Range      Range
	length     int
}

// NewReader returns a reader with room for the longest header.
func NewReader(r io.Reader) *bufio.Reader { return bufio.NewReaderSize(r, maxLine) }

// ReadHeader reads and checks the first line of a y4m stream.
func ReadHeader(r *bufio.Reader) (Header, error) {
	line, err := r.ReadSlice('\n')
	switch {
	case errors.Is(err, bufio.ErrBufferFull):
		return Header{}, fmt.Errorf("y4m header: longer than %d bytes", r.Size())
	case errors.Is(err, io.EOF):
		return Header{}, errors.New("y4m header: the file ends inside it")
	case err != nil:
		return Header{}, err
	}
	header, err := parseHeader(line)
	if err != nil {
		return Header{}, fmt.Errorf("y4m header: %w", err)
	}
	return header, nil
}

func parseHeader(line []byte) (Header, error) {
	tags := bytes.Fields(line)
	if len(tags) == 0 || string(tags[0]) != Signature {
		return Header{}, errors.New("the first word is not " + Signature)
	}
	values := map[byte]string{}
	colour, levels := "420", Range(0)
	for _, tag := range tags[1:] {
		values[tag[0]] = string(tag[1:])
		levels = max(levels, ranges[string(tag)])
		// Old files name their colour format only in this extension.
		if value, ok := strings.CutPrefix(string(tag), "XYSCSS="); ok {
			colour = value
		}
	}
	if value, ok := values['C']; ok {
		colour = value
	}
	h := Header{length: len(line), Range: levels, Interlaced: values['I'] == "t" || values['I'] == "b" || values['I'] == "m"}
	var err error
	if h.Format, err = parseColour(colour); err != nil {
		return Header{}, err
	}
	if h.Format.Size, err = parseSize(values['W'], values['H']); err != nil {
		return Header{}, err
	}
	h.FrameRate, err = parseRate(values['F'])
	return h, err
}

func parseColour(text string) (Format, error) {
	name := strings.ToLower(text)
	if l, ok := layouts[name]; ok {
		return Format{layout: l, depth: 8}, nil
	}
	for _, prefix := range []string{"420p", "422p", "444p", "mono"} {
		digits, ok := strings.CutPrefix(name, prefix)
		if depth, err := strconv.Atoi(digits); ok && err == nil && depth >= 8 && depth <= 16 {
			return Format{layout: layouts[strings.TrimSuffix(prefix, "p")], depth: depth}, nil
		}
	}
	return Format{}, fmt.Errorf("unknown colour format %.20q: use 420, 411, 422, 444 or mono, with 8 to 16 bits", text)
}

func parseSize(width, height string) (picture.Size, error) {
	if width == "" || height == "" {
		return picture.Size{}, errors.New("the width (W) or the height (H) is missing")
	}
	w, h, ok := parsePair(width, height)
	if !ok {
		return picture.Size{}, fmt.Errorf("the width %.20q and height %.20q must be whole numbers from 1 to %d", width, height, maxSide)
	}
	size := picture.Size{Width: w, Height: h}
	return size, CheckSize(size)
}

func parseRate(text string) (picture.FrameRate, error) {
	if text == "" || text == "0:0" {
		return picture.FrameRate{}, nil
	}
	numerator, denominator, _ := strings.Cut(text, ":")
	frames, seconds, ok := parsePair(numerator, denominator)
	if !ok || frames == 0 || seconds == 0 {
		return picture.FrameRate{}, fmt.Errorf("the frame rate %.30q must be two positive numbers, such as 30000:1001", text)
	}
	return picture.FrameRate{Frames: frames, Seconds: seconds}, nil
}

func parsePair(first, second string) (a, b int, ok bool) {
	x, errX := strconv.ParseUint(first, 10, 31)
	y, errY := strconv.ParseUint(second, 10, 31)
	return int(x), int(y), errX == nil && errY == nil
}
