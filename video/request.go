package video

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

type (
	// A Transport is one way to send a packet: its pace, its price, its headers
	// and its chance of loss.
	Transport = optimize.Transport
	// A LossCurve gives the probability that a packet has not arrived a given
	// time after it left.
	LossCurve = optimize.LossCurve
	// A Goal says whether to minimise distortion within a cost, or cost within
	// a distortion.
	Goal = optimize.Goal
)

// NewLossCurve returns a curve of zeros that reaches as far as span.
func NewLossCurve(span sim.Time) *LossCurve { return optimize.NewLossCurve(span) }

// A Request is all that the encoder is told about the path, for one frame.
type Request struct {
	Transports []Transport
	// Slots has an entry for each GOB.
	Slots []Slot
	// Repeats may be sent ahead of the frame, in this order.
	Repeats []Repeat
	// The sender's buffer is busy until Free, and must be done with this
	// frame and its repeats by FinishBy.
	Free, FinishBy sim.Time
	Goal           Goal
}

// A Slot says when a packet can first be sent, and when it must have arrived.
type Slot struct {
	Ready, Due sim.Time
}

// A Repeat is a GOB of an unsettled frame that could be sent again.
type Repeat struct {
	Frame, GOB int
	Size       sim.Size // of the missing part
	Slot
}

// Unsent is the transport of a repeat that is not worth sending.
const Unsent = optimize.Unsent

// A Plan is a coded frame and how to send it. It holds until the next frame is encoded.
type Plan struct {
	GOBs    []GOB
	Repeats []RepeatChoice // one for each of the request's

	// Distortion is what the optimizer minimised or kept within, as a mean
	// squared error: the frame's, plus the harm that repeats may leave undone.
	Distortion float64
	// ExpectedMSE is what the receiver is expected to see in this frame.
	ExpectedMSE float64
	// OverBudget says that no plan kept the request's limits.
	OverBudget bool

	IntraBlocks, InterBlocks, SkippedBlocks int
	// Quantizer is the mean over the GOBs that are not skipped; NaN if all are.
	Quantizer float64
}

// A GOB is a group of blocks: the unit that is sent, lost and concealed.
type GOB struct {
	Data      []byte
	Transport int // an index into the request's
	// Loss is the probability that it does not arrive in time.
	Loss float64
}

// A RepeatChoice is the decision about one Repeat.
type RepeatChoice struct {
	Transport int // or Unsent
	// Worth is the distortion that its arrival would remove.
	Worth float64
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
