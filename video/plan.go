package video

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

// A Way says how a packet is sent.
type Way struct {
	// Class and Radio are indices into a request's. Radio is zero if there are none.
	Class, Radio int
	// Unless zero, these are the most times that each radio link and that the sender may send it.
	Attempts, Sends uint8
	// Lifetime, unless zero, is for how long after it first leaves it may be sent again.
	Lifetime sim.Time
}

// Sent is false for the way of a repeat that is not worth sending.
func (w Way) Sent() bool { return w.Class != optimize.Unsent }

// A Plan is a coded frame and how to send it. It holds until the next frame is encoded.
type Plan struct {
	// Units holds the bytes of each GOB, from the top, if the coding is InGOBs. Otherwise
	// they are slices, partitions, layers or stored payloads, and each is a bundle of its own.
	Units   [][]byte
	Bundles []Bundle
	// Stream, unless nil, is the standard H.263 of a frame whose units are not that.
	Stream [][]byte
	// Intra says that it is an I picture.
	Intra bool
	// Skipped says that rate control left out its background or, if it has no units, all of it.
	Skipped bool
	// Encoding says which of a stored video's the units come from.
	Encoding int
	// Codes cover the bundles in turn. Any that are left have no parity.
	Codes []Code
	// If Spread is set, the bundles have no packets of their own, and all share that many, which go by the first code's way.
	Spread int
	// Repeats has the way of each of the request's.
	Repeats []Way

	// OverBudget says that no plan kept the request's limits.
	OverBudget bool
	// CodedMSE is what the receiver sees if nothing is ever lost.
	CodedMSE float64

	IntraBlocks, InterBlocks, SkippedBlocks int
	// Quantizer is the mean over the GOBs that are not skipped; NaN if all are.
	Quantizer float64
}

// Size returns that of one of the plan's bundles.
func (p *Plan) Size(b *Bundle) (size sim.Size) {
	for _, unit := range p.Units[b.First:b.End] {
		size += sim.Size(len(unit))
	}
	return size
}

// A Code is the parity packets that follow the bundles from the last code's End up to its own.
type Code struct {
	End, Parity int
	Way
}

// A Part says what share of the picture's data a bundle holds.
type Part uint8

// The parts, and how many there are. A plan's bundles are in this order.
const (
	// Whole is all that there is, or else the base layer.
	Whole Part = iota
	// PartA is headers and motion, PartB intra coefficients, and PartC inter coefficients.
	PartA
	PartB
	PartC
	Enhancement
	Parts
)

// A Bundle is the units from First up to End, which arrive or are concealed together.
type Bundle struct {
	First, End int
	// GOB is as in an Offer. It is First if the coding is InGOBs.
	GOB  int
	Part Part
	Way
	// Needed is how many of a spread frame's packets restore it.
	Needed int
}
