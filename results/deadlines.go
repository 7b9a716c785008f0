package results

import "github.com/vidsim/vidsim/sim"

// Deadlines explains where the time of a video flow's source packets went, and
// why some were missing when their frame was shown. It covers one run, or the
// sum of several.
type Deadlines struct {
	Deadline sim.Time
	// Packets counts the source packets, each once however often it was sent.
	Packets int64

	// Arrived is the time from capture to first arrival of the packets that
	// arrived at all, and Late of those among them that were then too late.
	Arrived, Late Split
	// Missing counts the packets that the decoder had to do without.
	Missing []Cause
	// Bursts counts the runs of consecutive missing packets, by length.
	Bursts []Burst

	// Needed holds, for each packet that arrived, the shortest deadline that it
	// would have met, had the sender decided everything as it did.
	Needed Histogram
	// Classes holds the network delay of every packet sent, repeats included.
	Classes []ClassDelays
}

// A Split divides the delay of some packets into parts that add up exactly.
type Split struct {
	Packets int64
	Parts   []Part
}

// The stages of a packet's way, in order. The last three happen on each link.
const (
	StageCoding       = "coding"
	StageSenderBuffer = "sender_buffer"
	StageRepair       = "repair" // waiting for a repeat, or for the parity that rebuilt it
	StageQueueing     = "queueing"
	StageTransmission = "transmission"
	StagePropagation  = "propagation" // with jitter
)

// The further stages of a message that SCTP or TCP carries. The first two come before the links, and the third after.
const (
	StageWindow         = "window"         // waiting for the connection, its send buffer and its windows
	StageRetransmission = "retransmission" // from first being sent until the copy that arrived was
	StageHeadOfLine     = "head_of_line"   // whole at the receiver, and waiting for an earlier message
)

// A Part is the time that packets spent in one stage, in total.
type Part struct {
	Stage string
	Link  string // empty at either end
	// Time stops at sim.Never, which a sum of very many runs can reach.
	// Split.MeanMs counts the rest too.
	Time sim.Time

	excessMs float64
}

// A Cause counts the packets that went missing in one way at one place.
type Cause struct {
	// Fate is "late", "expired", "abandoned", "dropped_queue", "dropped_policer" or "lost_channel".
	Fate string
	// Place is the link that dropped them, or "sender". For late packets it is
	// where each spent longest, which may be "receiver", or the proxy that did not relay it.
	Place   string
	Packets int64
}

// A Burst counts the runs of one length.
type Burst struct {
	Length int
	Count  int64
}

// ClassDelays is the distribution of one class's delay.
type ClassDelays struct {
	Class string
	// Sent includes the packets that never arrived, which Delays lacks.
	Sent   int64
	Delays Histogram
}

// MeanMs returns the time that a packet spent in one of the split's parts, on
// average, in milliseconds. It is NaN if there are no packets.
func (s Split) MeanMs(part Part) float64 { return part.totalMs() / float64(s.Packets) }

func (p Part) totalMs() float64 { return p.Time.Milliseconds() + p.excessMs }

// TotalMs returns the mean delay in milliseconds, which is the sum of the parts.
func (s Split) TotalMs() float64 { return s.MeanMs(s.whole()) }

func (s Split) whole() (whole Part) {
	for _, part := range s.Parts {
		whole.add(part)
	}
	return whole
}

// MissedShare returns the share of packets that a deadline would have missed,
// had the sender decided everything as it did. Packets that never arrived miss
// every deadline. It is exact at the ends of the histogram's bins.
func (d *Deadlines) MissedShare(deadline sim.Time) float64 {
	return float64(d.Packets-d.Needed.Within(deadline)) / float64(d.Packets)
}
