package spec

import (
	"strings"

	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const (
	maxGOBs             = 32
	maxRetransmitWindow = 100_000
	usualSlack          = 5 * sim.Millisecond
)

var (
	retransmit = oneOf([]option[call.Retransmit]{
		{"none", call.RetransmitNone}, {"optimal", call.RetransmitOptimal},
		{"receiver", call.RetransmitReceiver}, {"sender", call.RetransmitSender}, {"hybrid", call.RetransmitHybrid},
	}...)
	parityWord   = oneOf([]option[video.Parity]{{"none", video.Parity{}}, {"auto", video.Parity{Scheme: video.ParityPackets}}}...)
	parityChoice = oneOf([]option[video.ParityChoice]{{"joint", video.Joint}, {"blind", video.Blind}, {"sequential", video.Sequential}}...)
)

type parityCode struct {
	video.Parity
	interlaced bool
}

func parity(f field) parityCode {
	if imposesParity(f) {
		return parityCode{}
	}
	if !f.isTable() {
		return parityCode{Parity: parityWord(f)}
	}
	return within(f, func(t *table) parityCode {
		code := optional(t, "scheme", scheme, parityCode{Parity: video.Parity{Scheme: video.ParityPackets}})
		code.Packets = optional(t, "n", orAuto(count(video.MostBlockPackets)), 0)
		code.Choice = optional(t, "choice", parityChoice, video.Joint)
		return code
	})
}

var namedScheme = oneOf([]option[parityCode]{{"interlaced", parityCode{video.Parity{Scheme: video.SpreadGOBs}, true}}}...)

func scheme(f field) parityCode {
	if f.value.Kind == document.String && strings.Trim(f.value.Text, " 0123456789") != "" {
		return namedScheme(f)
	}
	return parityCode{Parity: video.Parity{Scheme: video.Scheme(count(2)(f))}}
}

func readRetransmit(t *table, c *call.Config) {
	unclear := t.fails(func() { c.Retransmit = optional(t, "retransmit", retransmit, call.RetransmitNone) })
	c.RetransmitWindow = optional(t, "retransmit_window", orAuto(count(maxRetransmitWindow)), 0)
	c.RetransmitSlack = optional(t, "retransmit_slack", anyTime, usualSlack)
	switch {
	case unclear:
	case c.Retransmit == call.RetransmitNone && c.RetransmitWindow > 0:
		t.child("retransmit_window").errorf(`has no use with retransmit = "none"; remove one of the two`)
	case c.Retransmit <= call.RetransmitOptimal && t.has("retransmit_slack"):
		t.child("retransmit_slack").errorf(`is used only by the rules: retransmit = "receiver", "sender" or "hybrid"`)
	}
}
