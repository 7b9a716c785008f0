package audit

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

type frame struct {
	framing.Layout
	record   results.Frame
	gobs     [][]byte
	had      []bool // for each of those: whether the decoder had it
	codedMSE float64
	energy   sim.Energy // as the sender expected
	journeys []journey  // for each packet
	underway int
	isShown  bool
	lag      sim.Time // of the player when it was
}

// An outcome is what became of one of a frame's needs.
type outcome struct {
	// at is when it was met, or sim.Never.
	at, due sim.Time
	// own is the packet to blame, and by the one that met it.
	own, by *journey
}

// A journey is what became of one packet, over all its attempts.
type journey struct {
	// When its first attempt left, and when one first arrived; sim.Never if none did.
	firstLeft, arrived sim.Time
	// left and trail are those of the attempt that arrived.
	left  sim.Time
	trail []links.Passage
	// fate and place are those of its first attempt, if that was dropped.
	fate  links.Fate
	place string
	// withheld says that it is of a layer that the receiver has not joined.
	withheld bool
	// carried is what a transport did with it, and cause, in place of fate, why that did not deliver it.
	carried carrier.Journey
	cause   string
}

// wants reports whether a need is of a layer that the receiver has joined.
func (f *frame) wants(need framing.Need) bool {
	return need.Packet == framing.None || !f.journeys[need.Packet].withheld
}

func (f *frame) firstMissing(block int) *journey {
	i := f.Blocks[block].First
	for f.journeys[i].arrived != sim.Never {
		i++
	}
	return &f.journeys[i]
}
