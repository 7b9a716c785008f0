package spec

import (
	"strings"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream"
)

const (
	maxEncodings = 16
	maxBFrames   = 16
)

type shaping struct {
	drop   bool
	filter stream.FilterKind
}

var (
	shapings = oneOf([]option[shaping]{
		{"none", shaping{}}, {"drop", shaping{drop: true}},
		{"requantize", shaping{filter: stream.Requantize}}, {"low-pass", shaping{filter: stream.LowPass}},
		{"colour-reduction", shaping{filter: stream.ColourReduction}}, {"monochrome", shaping{filter: stream.Monochrome}},
	}...)
	codecs   = oneOf([]option[stream.Codec]{{"h264", stream.H264}, {"h263", stream.H263}}...)
	stalling = oneOf([]option[bool]{{"skip", false}, {"stall", true}}...)
)

func readStream(f *flow) nodes.Application {
	t := f.table
	s := &call.Stream{Loop: optional(t, "loop", boolean, false), Stall: readPlayer(t)}
	c := call.Config{Stream: s}
	s.Stream = readStreamSource(f)
	shaped := optional(t, "shaping", shapings, shaping{})
	s.DropFrames, s.Filter = shaped.drop, shaped.filter
	reportClass := readSending(t, &c)
	readProtection(t, &c)
	readRegion(f, &c)
	readTemporalLayers(t, s)
	readAudience(f, &c)
	readTransport(f, &c)
	readRadioUse(f, &c, adaptation{})
	if f.checkable() && s.Stream != nil {
		checkVideo(f, c, reportClass)
	}
	return c
}

func readPlayer(t *table) *call.Stall {
	var stalls bool
	unclear := t.fails(func() { stalls = optional(t, "player", stalling, false) })
	stall := call.Stall{
		Limit:    optional(t, "stall_limit", between(quantity.Time, sim.Millisecond, 60*sim.Second), 2*sim.Second),
		Rebuffer: optional(t, "rebuffer", between(quantity.Time, 0, 60*sim.Second), 0),
	}
	switch {
	case !stalls && !unclear:
		refuse(t, `has no use unless player = "stall"`, "stall_limit", "rebuffer")
		return nil
	case stall.Rebuffer > stall.Limit:
		t.child("rebuffer").errorf("%v is more than the stall_limit of %v", stall.Rebuffer, stall.Limit)
	}
	return &stall
}

// readStreamSource returns nil if the stream cannot be had.
func readStreamSource(f *flow) *stream.Stream {
	var wanted stream.Spec
	t := f.table
	if f.fails(func() {
		if wanted.Encode = optional(t, "encode", orNone(tableOf(readEncoding), nil), nil); wanted.Encode == nil {
			wanted.Names = required(t, "source", setOf(storedName))
			if t.ask("size").value != nil {
				t.child("size").errorf("stored video cannot be scaled; remove this, or have it encoded afresh with encode")
			}
		} else {
			wanted.Names = []string{optional(t, "source", clipName, "builtin:talk")}
			wanted.Encode.Size = optional(t, "size", pictureSize, picture.Size{})
			wanted.Encode.Span = max(f.simulation.Duration, sim.Nanosecond)
		}
		wanted.Reference = optional(t, "reference", orNone(filePath, ""), "")
		wanted.FrameRate = optional(t, "fps", parsed(quantity.FrameRate), picture.FrameRate{})
		wanted.Pattern = optional(t, "pattern", framePattern, "")
		if len(wanted.Names) > maxEncodings {
			t.child("source").errorf("has more encodings than the limit of %d", maxEncodings)
		}
	}) || f.badTimes || wanted.Encode != nil && !f.takesVideo() {
		return nil
	}
	return f.openStream(f.child("source"), wanted)
}

func framePattern(f field) string {
	text, ok := f.text()
	if ok && text == "" {
		f.errorf(`is empty; give the frame types of a GOP, such as "IBBP"`)
	}
	return text
}

func storedName(f field) string {
	name := clipName(f)
	if strings.HasPrefix(name, "builtin:") {
		f.errorf(`a built-in clip is not encoded; add a table such as encode = { rate = "300kbps" }`)
	}
	return name
}

func readEncoding(t *table) *stream.Encoding {
	e := &stream.Encoding{
		Codec:       optional(t, "codec", codecs, stream.H264),
		Rates:       required(t, "rate", setOf(between(quantity.Rate, 8*sim.Kbps, 500*sim.Mbps))),
		KeyInterval: optional(t, "gop", count(100_000), 30),
	}
	if len(e.Rates) > maxEncodings {
		t.child("rate").errorf("has more encodings than the limit of %d", maxEncodings)
	}
	bFrames := optional(t, "b_frames", countBetween(0, maxBFrames), 2)
	slices := optional(t, "slices", count(256), 1)
	if e.Codec == stream.H263 {
		refuse(t, `is only for codec = "h264"`, "b_frames", "slices")
	} else {
		e.BFrames, e.Slices = bFrames, slices
	}
	return e
}
