package links

import (
	"math/rand/v2"

	"github.com/vidsim/vidsim/sim"
)

// A RadioChoice is a sender's wish for a packet. Zero is the radio's own setting.
type RadioChoice struct {
	// Code and Power are places, counted from 1, in a radio's lists of code rates
	// and power levels. A radio that lacks the pair uses its own.
	Code, Power uint8
	// Attempts replaces the limit of every radio and bearer, whether higher or lower. The
	// pause between attempts and the steps of redundancy stay the radio's own.
	Attempts uint8
}

// A RadioModel is a radio's settings during one phase of a link's schedule.
type RadioModel interface {
	// NewRadio is given the only random numbers that the Radio may use.
	NewRadio(stream func(purpose string) *rand.Rand) Radio
	// Options returns the codes and powers that senders may choose, the radio's own first.
	// The list is shared, and is the same in every phase but for its forecasts.
	Options() []RadioOption
}

// A RadioOption is one way to send a packet over a radio.
type RadioOption struct {
	Choice RadioChoice
	// Code names the code rate, as in "4/7" or "none", and CodeRate is its value.
	Code     string
	CodeRate float64
	// Power is relative to the radio's own.
	Power sim.Decibels
	RadioForecast
}

// A RadioForecast gives means over all fades, and so knows nothing of any run.
// It is safe for concurrent use. Answers come from tables that are filled on
// first use, which can take milliseconds; later calls take under a microsecond.
type RadioForecast interface {
	// Outlook is for a packet whose last exposed bytes are not checked.
	Outlook(size sim.Size, exposed int, class DSCP) RadioOutlook
	// MeanBurst returns the mean number lost in a row of packets that start a
	// given time apart.
	MeanBurst(size sim.Size, class DSCP, spacing sim.Time) float64
	// WithAttempts returns the forecast for packets whose choice has that Attempts.
	WithAttempts(limit uint8) RadioForecast
}

// A RadioOutlook is what a packet can expect of a radio, retries included.
type RadioOutlook struct {
	// AirTime is how long it holds the link, with the pauses between attempts.
	AirTime sim.Time
	// Spill is how much longer than one interval a bearer takes over its first attempt.
	Spill    sim.Time
	Energy   sim.Energy
	Attempts float64
	// Loss is the probability that it is dropped, and Damage that it has
	// flipped bits if it is not.
	Loss, Damage float64
	// BurstRate is the rate of error bursts for each exposed bit that accounts
	// for Damage. With nothing exposed, it accounts for the loss of one attempt.
	BurstRate float64
}

// A Radio codes, sends and decodes the packets of one link in one run. Calls
// of Send and Receive alternate, in order of time.
type Radio interface {
	// Send starts an attempt, counted from 0 for each packet, under the settings then in force.
	Send(settings RadioModel, p *Packet, attempt int, now sim.Time) RadioAttempt
	// Receive reports whether the attempt passed the receiver's check, and if
	// so flips the exposed bits that came wrong. Nothing is heard of an attempt
	// that an outage has cut.
	Receive(p *Packet, cut bool) bool
}

// A RadioAttempt is one transmission of a packet, or of more of its code bits.
type RadioAttempt struct {
	Bits   int
	Energy sim.Energy
	// Should it fail, another follows after Pause, unless it is the Last.
	Pause sim.Time
	Last  bool
}
