// Package results holds what runs measure, the statistics over repeated runs,
// and the files and tables that present them.
package results

import (
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// A Metric is one measured number. Its value is NaN where it is undefined,
// such as the delay of a flow that delivered nothing.
type Metric struct {
	Name  string
	Value float64
}

// Measures are the metrics of one flow, or of one direction of a link, in the
// order they are shown.
type Measures struct {
	Name    string
	Metrics []Metric
	// Deadlines is nil except for video and stream flows.
	Deadlines *Deadlines
}

// Value returns the metric of the given name, if there is one.
func (m Measures) Value(name string) (float64, bool) {
	i := slices.IndexFunc(m.Metrics, func(metric Metric) bool { return metric.Name == name })
	if i < 0 {
		return 0, false
	}
	return m.Metrics[i].Value, true
}

// A Run is everything that one simulation measured.
type Run struct {
	Flows []Measures
	Links []Measures
}

// A Frame records what happened to one source frame of a video or stream flow.
type Frame struct {
	Number   int
	Captured sim.Time

	// What the sender chose.
	IntraBlocks, InterBlocks, SkippedBlocks int
	Quantizer                               float64    // mean over the GOBs that are not skipped; NaN if all are
	SourceSize                              sim.Size   // coded video alone
	RetransmitSize                          sim.Size   // repeats planned with this frame, with headers
	ParitySize                              sim.Size   // with headers
	ClassSizes                              []sim.Size // all that was sent with this frame, in each of the flow's classes
	Rate                                    sim.Rate   // at which it was paced, unless its classes' rates are lower; zero if only they apply
	Cost                                    sim.Cost
	Skipped                                 bool // rate control left out all of it, or its background
	OverBudget                              bool // no plan kept the budgets
	ExpectedMSE                             float64

	// What the viewer saw.
	Packets, MissingPackets int
	GOBHeight               int          // in luma rows
	ConcealedGOBs           uint32       // a bit for each, the top one lowest
	MSE, PSNR, SSIM         float64      // NaN without pictures
	Region                  *FrameRegion // nil without a region of interest

	// These are for a stored stream, whose frames are numbered in display order.
	Type            string
	Order, Encoding int      // its place in sending order, and which encoding was sent
	Dropped         bool     // by rate shaping
	Decodable       bool     // it and all that it depends on came whole
	Held            bool     // the decoder gave no picture, so the last stayed
	Stalled         sim.Time // that the player waited for it
}

// A FrameRegion records a frame's region of interest. A score is NaN if its part of the picture is empty.
type FrameRegion struct {
	// Inside says which macroblocks are in it, in rows of Columns. It does not change.
	Columns int
	Inside  []bool

	Share                                   float64 // of the pixels
	InsidePSNR, OutsidePSNR, PerceptualPSNR float64
	InsideBlockiness, OutsideBlockiness     float64
}

// A Packet records the fate of one packet.
type Packet struct {
	Flow     string
	Kind     string // such as "data", "video" or "report"; docs/results.md lists them
	Sequence uint64
	Frame    int // -1 unless it carries video
	GOB      int // -1 unless it carries video
	Class    string
	Size     sim.Size
	Sent     sim.Time
	Ended    sim.Time // when it arrived or was dropped
	Due      sim.Time // sim.Never without a deadline
	Fate     string   // the name of the metric that counts it, such as "on_time"
	Retries  int      // by links
	Place    string   // the link that dropped it, or the proxy at which it ended
}
