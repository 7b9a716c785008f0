package call

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/scratch"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/stream"
)

// A history holds recent frames, for the sender to judge and to repeat from.
type history struct {
	frames sim.FIFO[*sentFrame]
	// settled is how many of the oldest frames nothing more can be learned of.
	settled int
	spare   []*sentFrame
}

type sentFrame struct {
	framing.Frame
	number, encoding int
	frameType        stream.Type
	header           rtp.Header // what all its packets say of it
	sends            []sendings // for each packet
	chances          []chance   // for each bundle
	sizes            []sim.Size // likewise
	// failed says of each need that it will probably not be met without a repeat.
	failed []bool
}

// sendings are the attempts to get one packet across.
type sendings struct {
	attempts []attempt
	// planned, if isPlanned, is a repeat that is being considered.
	planned   attempt
	isPlanned bool
	// block, unless nil, spans frames and has the packet in this place.
	block *spanBlock
	place framing.Place
}

// An attempt is one transmission of a packet.
type attempt struct {
	sequence uint64
	class    int
	radio    video.RadioOutlook
	leaves   sim.Time
}

// A chance is what the sender believes of one bundle.
type chance struct {
	// The probability that it is lost and, if it is, that the one above is too.
	loss, above float64
	// What the encoder was last told of them.
	toldLoss, toldAbove float64
	// worth is the distortion that its arrival would remove, while a repeat is considered.
	worth float64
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

// latest returns the newest attempt, planned or made, if there is one.
func (s *sendings) latest() (attempt, bool) {
	if s.isPlanned || len(s.attempts) == 0 {
		return s.planned, s.isPlanned
	}
	return s.attempts[len(s.attempts)-1], true
}

// spent reports whether a packet has been sent as often, or for as long, as its way allows.
func (f *sentFrame) spent(packet int, now sim.Time) bool {
	way, attempts := f.Packets[packet].Way, f.sends[packet].attempts
	return way.Sends > 0 && len(attempts) >= int(way.Sends) || way.Lifetime > 0 && len(attempts) > 0 && now > attempts[0].leaves+way.Lifetime
}

// waiting reports whether the buffer, from which so many packets have left, still holds any of the frame's.
func (f *sentFrame) waiting(left uint64) bool {
	return slices.ContainsFunc(f.sends, func(s sendings) bool { return len(s.attempts) > 0 && s.attempts[len(s.attempts)-1].sequence >= left })
}
