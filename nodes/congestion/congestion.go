// Package congestion sets a video sender's rate from what feedback says of the path.
package congestion

import "github.com/vidsim/vidsim/sim"

// A Model makes a fresh controller for each flow of each run. Parallel runs
// share it, so it holds settings and never state.
type Model interface {
	NewController(limits Limits) Controller
}

// Limits bound a controller's rate, and say where it starts.
type Limits struct {
	Min, Start, Max sim.Rate
}

// A Controller steers one sender.
type Controller interface {
	// Observe is called for each report that reaches the sender, even one with no news.
	Observe(feedback *Feedback)
	// Rate is called before each frame. The sender keeps the result within the limits.
	Rate(now sim.Time) sim.Rate
}

// Feedback is what one report taught the sender. It holds only during the call.
type Feedback struct {
	Now sim.Time
	// RoundTrip is that of the newest packet acknowledged, less the time that
	// the receiver held it. It is zero if the report acknowledged none.
	RoundTrip sim.Time
	// Packets are those whose fate has just become known, in the order they
	// were sent. Each packet is listed once.
	Packets []Packet
}

// A Packet is one that the sender sent.
type Packet struct {
	Size sim.Size
	// Arrived is sim.Never if it was lost. The two ends' clocks agree.
	Sent, Arrived sim.Time
}

// Lost reports whether the packet never arrived.
func (p Packet) Lost() bool { return p.Arrived == sim.Never }
