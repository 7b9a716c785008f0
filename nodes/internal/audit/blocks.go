package audit

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/sim"
)

// A spanBlock keeps its frames open until its parity has ended, since that may yet rebuild their packets.
type spanBlock struct {
	frames   []int
	underway int
}

func (a *Auditor) joined(block, frame int) {
	if a.blocks[block] == nil {
		a.blocks[block] = new(spanBlock)
	}
	a.blocks[block].frames = append(a.blocks[block].frames, frame)
	a.frame(frame).underway++
}

func (a *Auditor) blockClosed(block, parity int) {
	a.blocks[block].underway = parity + 1
	a.parityEnded(block)
}

func (a *Auditor) parityEnded(block int) {
	b := a.blocks[block]
	if b.underway--; b.underway > 0 {
		return
	}
	for _, frame := range b.frames {
		a.frame(frame).underway--
	}
	delete(a.blocks, block)
	a.closeFinished()
}

// Rebuilt notes a packet that the arrival of another has made good.
func (a *Auditor) Rebuilt(h rtp.Header, by *links.Packet) {
	if h.Frame < a.first {
		return
	}
	if j := &a.frame(h.Frame).journeys[h.Packet]; j.arrived == sim.Never {
		j.arrived, j.left, j.trail = a.Flow.Engine.Now(), by.Sent, append(j.trail, by.Trail...)
		j.carried = a.delivering
	}
}
