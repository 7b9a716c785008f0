package spec

import (
	"cmp"
	"math"
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/nodes/sctp"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source"
)

var (
	given     = oneOf([]option[bool]{{"learned", false}, {"given", true}}...)
	delivered = oneOf([]option[bool]{{"sent", false}, {"delivered", true}}...)

	noBudget = math.Inf(1)
)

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

// readSending reads the keys that video and stream flows share.
func readSending(t *table, c *call.Config) (reportClass links.Class) {
	c.Rate = optional(t, "rate", orNone(anyRate, 0), 0)
	c.Schedule = optional(t, "schedule", rateSchedule, nil)
	c.Deadline = optional(t, "deadline", between(quantity.Time, sim.Nanosecond, maxDeadline), 200*sim.Millisecond)
	c.Budget = sim.Cost(optional(t, "budget", orNone(number(0, 1e18), noBudget), noBudget))
	c.KnowledgeGiven = optional(t, "knowledge", given, false)
	c.Header = optional(t, "header", between(quantity.Size, 0, maxPacketSize), 40)
	c.MTU = optional(t, "mtu", packetSize, 1500)
	c.Backlog = optional(t, "backlog", pointer(anyTime), nil)
	readRetransmit(t, c)
	readCongestion(t, c)
	return readFeedback(t, c)
}

// readClip returns nil if the clip cannot be had.
func readClip(f *flow) call.Clip {
	// The whole duration serves every flow, so that staggered flows share one clip.
	wanted := source.Spec{Span: max(f.simulation.Duration, sim.Nanosecond)}
	if f.fails(func() {
		wanted.Name = optional(f.table, "source", clipName, "builtin:talk")
		wanted.Size = optional(f.table, "size", parsed(quantity.PictureSize), picture.Size{})
		wanted.FrameRate = optional(f.table, "fps", parsed(quantity.FrameRate), picture.FrameRate{})
	}) {
		return nil
	}
	if !f.takesVideo() {
		return nil
	}
	return f.openClip(f.child("source"), wanted)
}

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

func rateSchedule(f field) []call.RateChange {
	last := sim.Time(-1)
	return listOf(tableOf(func(t *table) (change call.RateChange) {
		failed := t.fails(func() { change = call.RateChange{At: required(t, "at", anyTime), Rate: required(t, "rate", anyRate)} })
		if !failed && change.At <= last {
			t.child("at").errorf("%v is not after the change before it, at %v", change.At, last)
		}
		last = max(last, change.At)
		return change
	}))(f)
}

func readFeedback(t *table, c *call.Config) (reportClass links.Class) {
	unclear := t.fails(func() { c.Feedback = optional(t, "feedback", boolean, true) })
	c.ReportInterval = optional(t, "report_interval", between(quantity.Time, 100*sim.Microsecond, quantity.MaxTime), 0)
	reportClass = optional(t, "feedback_class", class, t.classByName[bestEffort])
	c.FeedbackClass = reportClass.DSCP
	if !c.Feedback && !unclear {
		refuse(t, "has no use with feedback = false; remove one of the two", "report_interval", "feedback_class")
	}
	return reportClass
}

func largestPacket(c call.Config) sim.Size {
	if association, is := c.Transport.(sctp.Config); is {
		return cmp.Or(association.PathMTU, c.MTU)
	}
	return c.MTU
}

// warnOfLateness reports whether it warned.
func warnOfLateness(f *flow, c call.Config) bool {
	var classes []links.DSCP
	for _, class := range c.Classes {
		classes = append(classes, class.DSCP)
	}
	allowed := c.TimeToArrive()
	slow := f.tooSlow(classes, c.Header, allowed)
	switch {
	case slow == "" || allowed <= 0: // which is refused
		return false
	case c.Stream != nil && c.Stream.Stall != nil:
		f.child("deadline").warnf("is %v, but %s, so the player must stall", c.Deadline, slow)
	default:
		f.child("deadline").warnf("%v leaves a packet %.5gms after coding and decoding, but %s, so none can arrive in time", c.Deadline, allowed.Milliseconds(), slow)
	}
	return true
}

func checkVideo(f *flow, c call.Config, reportClass links.Class) {
	switch span := f.Stop - f.Start; {
	case c.Stream != nil && c.Stream.Count(f.measureFrom()) >= c.Frames(span):
		f.errorf("the flow would never be measured: the stream ends after %v, within the warm-up; shorten that, or set loop = true", c.Span(span))
	case c.Frames(f.measureFrom()) >= c.Frames(span):
		f.errorf("the flow would never be measured: at %v, no frame is captured after the warm-up", c.FrameRate())
	}
	for _, class := range c.Classes {
		f.sends(class, largestPacket(c))
	}
	if c.Replies() {
		f.replies(reportClass, c.Header) // at the least
	}
	checkAudience(f, c, warnOfLateness(f, c))
	for _, problem := range c.Check(f.routeConfigs()) {
		at := f.field
		if problem.Key != "" {
			at = f.child(problem.Key)
		}
		// A flow without a route has mistakes elsewhere, so its warnings are never shown.
		if problem.Warning {
			at.warnf("%s", problem.Message)
		} else {
			at.errorf("%s", problem.Message)
		}
	}
}
