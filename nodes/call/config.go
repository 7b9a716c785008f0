// Package call is the video and stream flows: a sender that codes or picks each
// frame in the light of its feedback, and a receiver that plays what arrives in time.
package call

import (
	"io"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/evalvid"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/region"
)

// Retransmit says how the sender chooses lost packets to send again.
type Retransmit uint8

const (
	// RetransmitNone never repeats a packet.
	RetransmitNone Retransmit = iota
	// RetransmitOptimal lets the optimizer weigh repeats against new video; for a Stream, by RaDiO.
	RetransmitOptimal
	// RetransmitReceiver has the receiver ask for a missing packet if a round trip fits before it is due.
	RetransmitReceiver
	// RetransmitSender repeats a packet reported missing if half a round trip fits.
	RetransmitSender
	// RetransmitHybrid applies both rules.
	RetransmitHybrid
)

// Config is the settings of one video flow.
type Config struct {
	// Clip is coded live, unless Stream is set.
	Clip   Clip
	Coding video.Coding
	Stream *Stream
	// Region, unless nil, is scored apart from the background. Only Coding's own steers the encoder.
	Region *region.Region
	// TwoDescriptions leaves the sending to the flow's two parts, each a Description, and only shows their frames.
	TwoDescriptions bool

	// Rate paces the sender. A class with a rate of its own is paced at the
	// lower of the two. It may be zero if every class has a rate, or for a Stream.
	Rate sim.Rate
	// Schedule changes Rate at given times, which rise.
	Schedule []RateChange
	// Congestion, unless nil, sets the rate for each frame within Limits, in place of Rate.
	Congestion congestion.Model
	Limits     congestion.Limits
	// Deadline runs from capture to display.
	Deadline sim.Time
	// CodingTime is how long a frame takes to encode, and again to decode;
	// nil means one frame period, which is also the most it can be.
	CodingTime *sim.Time
	// Backlog is how far the sender may let its buffer run behind, to spend
	// time that earlier frames left unused; nil suits it to the deadline.
	Backlog *sim.Time
	// Header is added to each packet. No packet is larger than MTU.
	Header, MTU sim.Size

	// Classes are those it may choose from; at least one.
	Classes []links.Class
	// Budget is the cost allowed for each second; +Inf for no limit.
	Budget sim.Cost
	// Power is the energy allowed for each second; zero for no limit.
	Power sim.Power
	// FixedCode and FixedPower keep to a radio's own setting, though it offers others.
	FixedCode, FixedPower bool
	// UDPLite checks only a packet's header, so that one with bit errors in its payload arrives.
	UDPLite bool
	// Transport, unless nil, takes the place of UDP. Header is then its overhead and RTPHeader.
	Transport Transport
	// Proxies are those on its route, in order.
	Proxies []Proxy
	// Match, unless nil, takes the place of Budget or of Power.
	Match *Match

	// Protection, unless nil, sets how each kind of packet is sent. A Stream needs it.
	Protection *Protections
	// Policy, unless nil, limits which packets may use which classes.
	Policy Policy

	Retransmit Retransmit
	// RetransmitWindow is how many frames back a repeat may reach; zero for as far as the deadline allows.
	RetransmitWindow int
	// RetransmitSlack is the margin that the rules keep.
	RetransmitSlack sim.Time
	// Feedback makes the receiver send a report in FeedbackClass at each
	// ReportInterval, which is half a frame period if zero.
	Feedback       bool
	FeedbackClass  links.DSCP
	ReportInterval sim.Time
	// KnowledgeGiven tells the sender the path's configured delay and loss.
	// Otherwise it learns them from feedback.
	KnowledgeGiven bool
	// FirstFrameDelivered hands frame 0 to the receiver beforehand, at no cost.
	FirstFrameDelivered bool

	// Memo, unless nil, is shared by all runs of this flow with these settings.
	Memo   *Memo
	Record Recorders
}

// A RateChange gives a flow another rate, from the first frame captured at or after a time.
type RateChange struct {
	At   sim.Time
	Rate sim.Rate
}

// MatchOn says what a Match holds equal.
type MatchOn uint8

const (
	// MatchCost minimises distortion at the other run's cost.
	MatchCost MatchOn = iota
	// MatchDistortion minimises cost at the other run's distortion.
	MatchDistortion
	// MatchEnergy minimises distortion at the other run's energy.
	MatchEnergy
)

// A Match ties each frame to the same frame of another run.
type Match struct {
	On MatchOn
	// Frames has an entry for each frame of this flow.
	Frames []video.Spending
}

// Recorders are told about each frame in order, warm-up included. Any may be
// nil. An error fails the run.
type Recorders struct {
	Frame func(results.Frame) error
	Shown func(shown, source *picture.Picture) error
	// Bitstream gets live video as it was coded, and a Stream as it was received.
	Bitstream io.Writer
	// Dump gets what became of the packets of a Stream.
	Dump func(evalvid.Frame) error
	// Spending gathers what a Match needs.
	Spending func(video.Spending)
}

// Skips reports whether the flow's rate control leaves out frames or backgrounds.
func (c Config) Skips() bool {
	return c.Coding.RateControl != nil && c.Coding.RateControl.Skipping != video.SkipNothing
}

// packetsFor returns how many carry a bundle of some size.
func (c *Config) packetsFor(size sim.Size) int { return int((size-1)/(c.MTU-c.Header)) + 1 }
