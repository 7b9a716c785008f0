package video

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

type (
	// A LossCurve gives the probability that a packet has not arrived a given
	// time after it left.
	LossCurve = optimize.LossCurve
	// A Goal says whether to minimise distortion within a cost, or cost within
	// a distortion.
	Goal = optimize.Goal
	// A Radio is one code rate and power level of the radios on a path.
	Radio = optimize.Radio
	// A RadioOutlook is what radios do to one packet.
	RadioOutlook = optimize.RadioOutlook
)

// NewLossCurve returns a curve of zeros that reaches as far as span.
func NewLossCurve(span sim.Time) *LossCurve { return optimize.NewLossCurve(span) }

// A Class is one service that packets can be sent in.
type Class struct {
	// Rate paces the buffer: a packet leaves it Size/Rate after its turn comes.
	Rate  sim.Rate
	Price sim.Price
	// Transit, unless zero, makes larger packets take longer: Size/Transit is
	// spent on the path, on top of the delay that the curves describe.
	Transit sim.Rate
	// Missing describes one transmission, apart from the request's radios.
	// Unrepaired, unless nil, is the share of losses that no repeat makes good.
	Missing, Unrepaired *LossCurve
	// Correlation is that between the losses of neighbouring packets.
	Correlation float64
	// Added is the parity that the sender adds for each planned byte, and has taken out of Rate.
	Added float64
}

// A Request is all that the encoder is told about the path, for one frame.
type Request struct {
	Classes []Class
	// Radios are the choices for any class; none if the path has no radio that the sender knows of.
	Radios []Radio
	// Ladders groups the indices of those that differ only in power.
	Ladders [][]int
	// Unless EnhancementClasses is nil, these stand in for Classes and Radios in an enhancement layer.
	EnhancementClasses []Class
	EnhancementRadios  []Radio
	// Each packet has a Header, and is at most MTU with it.
	Header, MTU sim.Size
	// Slots has an entry for each GOB.
	Slots []Slot
	// Repeats may be sent ahead of the frame, in this order.
	Repeats []Repeat

	// The sender's buffer is busy until Free. The frame and its repeats may take Time.
	Free, Time sim.Time
	// Saved is for rate control: the time that earlier frames have left unused, less what they
	// overspent. Time is then all that the buffer has room for.
	Saved sim.Time
	// AirTime, unless zero, says that a proxy keeps parity off the radios, and is how long they may take.
	AirTime sim.Time
	Goal    Goal
	// SpareTime and SpareCost say how much has been saved up: 0 for nothing, 1
	// for as much as is of any use.
	SpareTime, SpareCost float64
	// FeedbackFrames is how many frames pass before a loss is heard of; +Inf without feedback.
	FeedbackFrames float64

	// Unprotected asks for no parity, whatever the encoder's settings.
	Unprotected bool

	// Allows, unless nil, says whether a packet may be sent in a class.
	Allows func(packet Offer, class int) bool
	// Reconsider, unless nil, is told the way of each repeat, once
	// a plan is found. It returns true to have the frame planned again, after
	// changing the chances of earlier frames or withdrawing repeats.
	Reconsider func(repeats []Way) bool

	// span, unless zero, is the part of a frame period that is one layer's.
	span sim.Time
}

// A Slot says when a packet can first be sent, and when it must have arrived.
type Slot struct {
	Ready, Due sim.Time
}

// A Repeat is a packet of an unsettled frame that could be sent again.
type Repeat struct {
	Offer
	Slot
	// Part is what it holds or, for parity, the last that it protects.
	Part      Part
	Withdrawn bool
}

// An Offer is a packet that the encoder could choose to send.
type Offer struct {
	Frame int
	// GOB is the first that it carries, counted from the top; -1 for parity.
	GOB    int
	Repeat bool
	Size   sim.Size // without headers; zero for parity
	// IntraShare is the share of a new packet's macroblocks that are intra.
	IntraShare float64
	// Worth is how far its arrival is expected to lower the mean squared error.
	Worth float64
}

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
	Part       Part
	Way
	// Needed is how many of a spread frame's packets restore it.
	Needed int
}
