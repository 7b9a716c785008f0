package call

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/stream"
)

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

// unsent returns how many source packets have never been queued.
func (f *sentFrame) unsent() (count int) {
	for _, need := range f.Needs {
		count += one(len(f.sends[need.Packet].attempts) == 0)
	}
	return count
}

func (f *sentFrame) harm() (total float64) {
	for _, c := range f.chances {
		total += c.worth * c.loss
	}
	return total
}

// firstUnit returns the first unit that a packet carries, or -1 if it has none of its own.
func (f *sentFrame) firstUnit(packet int) int {
	if bundle := f.Packets[packet].Bundle; bundle != framing.None {
		return f.Bundles[bundle].First
	}
	return -1
}

// partOf returns what a packet holds. Parity has the part of the source packet before it.
func (f *sentFrame) partOf(packet int) video.Part {
	for ; packet >= 0; packet-- {
		if bundle := f.Packets[packet].Bundle; bundle != framing.None {
			return f.Bundles[bundle].Part
		}
	}
	return video.Whole
}

// streamOf gives each part of each type of frame a stream, and leaves the first for parity.
func (f *sentFrame) streamOf(packet int) int {
	if bundle := f.Packets[packet].Bundle; bundle >= 0 {
		return 1 + int(f.frameType)*int(video.Parts) + int(f.Bundles[bundle].Part)
	}
	return 0
}

// kindOf returns that of a packet's first transmission.
func (f *sentFrame) kindOf(packet int) string {
	if f.Packets[packet].Parity {
		return rtp.KindParity
	}
	return rtp.KindVideo
}
