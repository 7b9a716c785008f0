package spec

import (
	"cmp"
	"math"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/nodes/sctp"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

// This file has what video and stream flows share.

var (
	given    = oneOf([]option[bool]{{"learned", false}, {"given", true}}...)
	noBudget = math.Inf(1)
)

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

func rateSchedule(f field) []call.RateChange {
	var earliest sim.Time
	return listOf(tableOf(func(t *table) call.RateChange {
		change := call.RateChange{At: readStart(t, earliest, changesInOrder), Rate: required(t, "rate", anyRate)}
		earliest = change.At + 1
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

func largestPacket(c call.Config) sim.Size {
	if association, is := c.Transport.(sctp.Config); is {
		return cmp.Or(association.PathMTU, c.MTU)
	}
	return c.MTU
}
