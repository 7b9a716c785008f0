package video

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

type (
	// A LossCurve gives the probability that a packet has not arrived a given
	// time after it left.
	LossCurve = optimize.LossCurve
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

// A Goal says what to minimise for a frame, and within which limits.
type Goal struct {
	// MinimiseCost selects the least cost within Distortion (Zhai 2004, equation 6.6),
	// rather than the least distortion within Cost (6.4).
	MinimiseCost bool
	Cost         sim.Cost
	Distortion   float64
	// Energy is a further limit, if LimitsEnergy is set.
	LimitsEnergy bool
	Energy       sim.Energy

	// These are set for layers. enough is as in an optimize.Goal, and leastWorth
	// is the distortion that a unit of cost must buy.
	enough, leastWorth float64
}

func (g Goal) posed() optimize.Goal {
	return optimize.Goal{
		MinimiseCost: g.MinimiseCost, Cost: g.Cost, Distortion: g.Distortion, LimitsEnergy: g.LimitsEnergy, Energy: g.Energy, Enough: g.enough,
	}
}

// exceededBy reports whether a load takes more than some time, or than the cost or energy allowed.
func (g Goal) exceededBy(load optimize.Load, time sim.Time) bool {
	return load.Time > time || !g.MinimiseCost && load.Cost > g.Cost || g.LimitsEnergy && load.Energy > g.Energy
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
	// GOB is the first that it carries, counted from the top; -1 for parity. A piece of
	// a fine layer covers the whole picture, and has its place in the layer instead.
	GOB    int
	Repeat bool
	Size   sim.Size // without headers; zero for parity
	// IntraShare is the share of a new packet's macroblocks that are intra.
	IntraShare float64
	// Worth is how far its arrival is expected to lower the mean squared error.
	Worth float64
}

// Spending is what one frame used and achieved.
type Spending struct {
	Cost   sim.Cost
	Energy sim.Energy
	// Distortion is the expected mean squared error.
	Distortion float64
}
