package audit

import (
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// An Audience is the auditors of one sender's receivers, of which unicast has one. The sender tells them all alike.
type Audience []*Auditor

// NewAudience starts an auditor for each call. They share what decoding they can, which the lead's flow closes.
func NewAudience(lead *Call, calls []*Call) (all Audience, err error) {
	screens := newScreens(lead)
	for _, call := range calls {
		a, err := newAuditor(call, screens)
		if err != nil {
			return nil, err
		}
		all = append(all, a)
	}
	return all, nil
}

// Coded opens the next frame.
func (all Audience) Coded(plan *video.Plan, layout *framing.Layout) {
	for _, a := range all {
		a.coded(plan, layout)
	}
}

// Published takes the sender's half of a frame's record.
func (all Audience) Published(record *results.Frame, energy sim.Energy) {
	for _, a := range all {
		a.published(record, energy)
	}
}

// Queued notes an attempt to send a packet.
func (all Audience) Queued(frame, packet int, leaves sim.Time) {
	for _, a := range all {
		a.queued(frame, packet, leaves)
	}
}

// Joined notes that one of a frame's packets is in a block that spans frames.
func (all Audience) Joined(block, frame int) {
	for _, a := range all {
		a.joined(block, frame)
	}
}

// BlockClosed is told how many parity packets such a block has queued.
func (all Audience) BlockClosed(block, parity int) {
	for _, a := range all {
		a.blockClosed(block, parity)
	}
}

// Release notes that the sender will not repeat a frame, or any before it.
func (all Audience) Release(frame int) {
	for _, a := range all {
		a.release(frame)
	}
}

// Charge adds a packet to the record of a frame that has been published.
func (all Audience) Charge(frame int, c Charge) {
	for _, a := range all {
		c.AddTo(&a.frame(frame).record)
	}
}

// A Charge is what one packet adds to a frame's record.
type Charge struct {
	Kind  string
	Class int
	Size  sim.Size
	Cost  sim.Cost
}

// AddTo adds it.
func (c Charge) AddTo(record *results.Frame) {
	record.Cost += c.Cost
	record.ClassSizes[c.Class] += c.Size
	switch c.Kind {
	case rtp.KindRepeat:
		record.RetransmitSize += c.Size
	case rtp.KindParity:
		record.ParitySize += c.Size
	}
}
