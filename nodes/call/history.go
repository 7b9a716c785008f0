package call

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/scratch"
	"github.com/vidsim/vidsim/sim"
)

// A history holds recent frames, for the sender to judge and to repeat from.
type history struct {
	frames sim.FIFO[*sentFrame]
	// settled is how many of the oldest frames nothing more can be learned of.
	settled int
	spare   []*sentFrame
}

func (h *history) add(f *sentFrame, about rtp.Header, gobs [][]byte) {
	f.number, f.encoding, f.header, f.sizes = about.Frame, about.Encoding, about, f.sizes[:0]
	for _, bundle := range f.Bundles {
		size := 0
		for _, gob := range gobs[bundle.First:bundle.End] {
			size += len(gob)
		}
		f.sizes = append(f.sizes, sim.Size(size))
	}
	f.sends, f.chances, f.failed = scratch.Resized(f.sends, len(f.Packets)), scratch.Resized(f.chances, len(f.Bundles)), scratch.Resized(f.failed, len(f.Needs))
	for i := range f.sends {
		f.sends[i] = sendings{attempts: f.sends[i].attempts[:0]}
	}
	for i := range f.chances {
		f.chances[i] = chance{toldLoss: -1}
	}
	h.frames.Push(f)
}

func (h *history) at(i int) *sentFrame { return *h.frames.At(i) }

func (h *history) dropOldest() {
	h.spare = append(h.spare, h.frames.Pop())
	h.settled--
}

// find returns the unsettled packet that was sent with a sequence number.
func (h *history) find(sequence uint64) (f *sentFrame, packet int) {
	for i := h.settled; i < h.frames.Len(); i++ {
		for packet, s := range h.at(i).sends {
			if slices.ContainsFunc(s.attempts, func(a attempt) bool { return a.sequence == sequence }) {
				return h.at(i), packet
			}
		}
	}
	return nil, 0
}

// firstAttempt returns that of a packet, if it had one.
func (h *history) firstAttempt(frame, packet int) (attempt, bool) {
	for i := range h.frames.Len() {
		if f := h.at(i); f.number == frame && len(f.sends[packet].attempts) > 0 {
			return f.sends[packet].attempts[0], true
		}
	}
	return attempt{}, false
}
