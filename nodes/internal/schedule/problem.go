// Package schedule decides which packets of a stream to send at each
// transmission opportunity, so as to leave the least expected distortion at a
// given rate. It follows RaDiO: Chou and Miao, "Rate-Distortion Optimized
// Streaming of Packetized Media", 2006.
//
// A policy says at which opportunities a unit is sent unless it has been
// acknowledged by then. Policies are planned for the whole window at every
// opportunity, and only their first step is carried out.
package schedule

import "github.com/vidsim/vidsim/sim"

// A Channel is what the sender believes of a path. Transmissions are taken to
// fare independently of each other.
type Channel struct {
	// Missing is the chance that a packet has not arrived this long after it
	// left, through loss or lateness. It never rises.
	Missing func(slack sim.Time) float64
	// Unacknowledged is the chance that the sender has no acknowledgement this
	// long after the packet left. It never rises.
	Unacknowledged func(age sim.Time) float64
}

// A Unit is one packet's worth of the stream.
type Unit struct {
	// Size includes the headers.
	Size sim.Size
	// Gain is the distortion removed if the unit and all its ancestors arrive
	// in time.
	Gain float64
	// Due is the deadline.
	Due sim.Time
	// Parents are indexes of earlier units in the window. Others are ignored.
	Parents []int
	// Channel is an index into Problem.Channels. A unit without a channel is
	// not sent.
	Channel int
	// Miss is the chance that all past transmissions miss the deadline, given
	// the feedback so far: 1 if never sent, 0 if acknowledged.
	Miss float64
	// Sent holds the past transmissions that might still be acknowledged.
	Sent []sim.Time
	// Reach is the chance that the ancestors before the window are of use, and
	// 1 if there are none. It multiplies this unit's Gain and Beyond, and is
	// not handed down to its descendants.
	Reach float64
	// Beyond is the gain of descendants not yet in the window, which counts if
	// this unit and its ancestors arrive.
	Beyond float64
}

// A Problem is the state of a sender at one transmission opportunity.
type Problem struct {
	// Now is this opportunity, and later ones follow Interval apart.
	Now, Interval sim.Time
	Channels      []Channel
	// Units are those released and not yet due.
	Units []Unit
	// Allowance is the most that may be sent now. What is left should be
	// carried over, up to a cap no lower than the largest unit plus what one
	// Interval adds. The future rate is inferred from how it grows.
	Allowance sim.Size
}

// chance confines x to [0, 1], and reads NaN as 0.
func chance(x float64) float64 {
	if x > 0 {
		return min(x, 1)
	}
	return 0
}

// zeroed returns n zero values, in the memory of s if that is large enough.
func zeroed[T int | float64 | bool | uint64 | policy](s []T, n int) []T {
	return append(s[:0], make([]T, n)...)
}
