package spec

import (
	"fmt"
	"strings"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source"
)

var delivered = oneOf([]option[bool]{{"sent", false}, {"delivered", true}}...)

func readVideo(f *flow) nodes.Application {
	t := f.table
	c := call.Config{
		Clip:                readClip(f),
		Coding:              readCoding(t),
		FirstFrameDelivered: optional(t, "first_frame", delivered, false),
		CodingTime:          optional(t, "coding_time", pointer(anyTime), nil),
		Policy:              readPolicy(t),
		TwoDescriptions:     optional(t, "descriptions", count(2), 1) == 2,
	}
	readProtection(t, &c)
	readRegion(f, &c)
	reportClass := readSending(t, &c)
	capacitySplit := optional(t, "split", orNone(tableOf(readSplit), nil), nil)
	readTransport(f, &c)
	readAudience(f, &c)
	optimizes := c.Coding.Quantizer == 0
	adapts := optimizes || c.Coding.Layers.Kind == video.FineLayers
	if readRadioUse(f, &c, adaptation{adapts, adapts}); !optimizes {
		checkFixedQuantizer(f, &c)
	}
	if checkEnergyMatch(f, &c); f.match != nil && c.Coding.RateControl != nil {
		t.child("rate_control").errorf(`keeps to a rate, and not to the variant that this one matches; set it to "optimizer" there`)
	}
	if f.match != nil && f.match.On != call.MatchEnergy && float64(c.Budget) != noBudget {
		t.child("budget").errorf(`a variant with match takes its budget from the variant that it matches; remove this, or set it to "none" there`)
	}
	switch {
	case !f.checkable() || c.Clip == nil:
		c.TwoDescriptions = false
	case c.TwoDescriptions:
		checkDescriptions(f, c, reportClass)
	default:
		if checkVideo(f, c, reportClass); capacitySplit != nil {
			f.addSplit(capacitySplit, &c)
		}
	}
	return c
}

// readClip returns nil if the clip cannot be had.
func readClip(f *flow) call.Clip {
	// The whole duration serves every flow, so that staggered flows share one clip.
	wanted := source.Spec{Span: max(f.simulation.Duration, sim.Nanosecond)}
	if f.fails(func() {
		wanted.Name = optional(f.table, "source", clipName, "builtin:talk")
		wanted.Size = optional(f.table, "size", pictureSize, picture.Size{})
		wanted.FrameRate = optional(f.table, "fps", parsed(quantity.FrameRate), picture.FrameRate{})
	}) {
		return nil
	}
	if !f.takesVideo() {
		return nil
	}
	return f.openClip(f.child("source"), wanted)
}

var pictureSize = parsed(func(text string) (picture.Size, error) {
	size, err := quantity.PictureSize(text)
	if max(size.Width, size.Height) > maxPictureSide {
		err = fmt.Errorf("%v is too large; the most is %d each way", size, maxPictureSide)
	}
	return size, err
})

// takesVideo reports whether a flow that codes a clip has that of --video, if there is one.
func (f *flow) takesVideo() bool {
	if f.videoUsed = true; f.video != nil && f.value.Get("source") != f.video {
		f.errorf("--video cannot replace the source of a flow that is video at only some points of the sweep; sweep its source instead")
		return false
	}
	return true
}

func clipName(f field) string {
	text, ok := f.text()
	if name := strings.ToLower(strings.TrimSpace(text)); !ok || strings.HasPrefix(name, "builtin:") {
		return name
	}
	return filePath(f)
}
