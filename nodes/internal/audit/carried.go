package audit

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

const atReceiver = "receiver"

// A transport's stages follow those of the links in an explainer's parts, in this order.
var carriageStages = []results.Part{{Stage: results.StageWindow}, {Stage: results.StageRetransmission}, {Stage: results.StageHeadOfLine}}

// CarrierEnded takes one of a transport's own packets, which are all in the flow's one class.
func (a *Auditor) CarrierEnded(p *links.Packet, arrived bool) {
	if p.Label.Measured {
		a.deadlines.transmittedIn(0, p, arrived, a.Flow.Engine.Now())
	}
}

// Delivering takes a message before the receiver does, since whatever parity then rebuilds is owed to it.
func (a *Auditor) Delivering(m *carrier.Message) { a.delivering = m.Journey }

// MessageEnded takes a message that a transport has delivered, or else the cause of its not doing so.
func (a *Auditor) MessageEnded(m *carrier.Message, cause string) {
	place := ""
	if cause != "" {
		if place = m.LostAt; place == "" {
			place = atSender
		}
	}
	if h, _ := rtp.ReadHeader(m.Payload); h.Frame != rtp.NoFrame {
		if j := &a.frame(h.Frame).journeys[h.Packet]; j.arrived == sim.Never { // or else parity has rebuilt it
			j.carried, j.cause = m.Journey, cause
		}
	}
	a.settle(&m.Packet, links.OnTime, place)
}

// waits returns the times that a delivered message spent in each of the carriage's stages.
func (j *journey) waits() (window, retransmission, headOfLine sim.Time) {
	first := min(j.carried.Left, j.carried.LastSent)
	return first - j.left, j.carried.LastSent - first, j.arrived - j.carried.Whole
}
