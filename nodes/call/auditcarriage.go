package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

const (
	atReceiver    = "receiver"
	fateAbandoned = "abandoned"
)

// A transport's stages follow those of the links in an explainer's parts, in this order.
var carriageStages = []results.Part{{Stage: results.StageWindow}, {Stage: results.StageRetransmission}, {Stage: results.StageHeadOfLine}}

// messageEnded takes a message that a transport has delivered, or else the cause of its not doing so.
func (a *auditor) messageEnded(m *carrier.Message, cause string) {
	place := ""
	if cause != "" {
		if place = m.LostAt; place == "" {
			place = atSender
		}
	}
	if h, _ := readHeader(m.Payload); h.frame != noFrame {
		if j := &a.frame(h.frame).journeys[h.packet]; j.arrived == sim.Never { // or else parity has rebuilt it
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
