// Package transport holds the parts of a reliable transport that do not depend
// on its packets' format: the round-trip estimator, the congestion window and
// its laws, and the set of byte ranges that have arrived.
package transport

import "github.com/vidsim/vidsim/sim"

// A RoundTrip estimates the round-trip time as in RFC 6298. The zero value has no sample.
type RoundTrip struct {
	// Smoothed is the mean, and Variation the mean deviation from it.
	Smoothed, Variation sim.Time
}

// Add takes in one sample, which is positive.
func (r *RoundTrip) Add(sample sim.Time) {
	if r.Smoothed == 0 {
		r.Smoothed, r.Variation = sample, sample/2
		return
	}
	r.Variation += (max(r.Smoothed-sample, sample-r.Smoothed) - r.Variation) / 4
	r.Smoothed += (sample - r.Smoothed) / 8
}

// Bounds of the retransmission timeout.
const (
	FirstTimeout   = sim.Second
	LongestTimeout = 60 * sim.Second

	// granularity keeps the timeout above a round trip that never varies.
	granularity = 10 * sim.Millisecond
)

// Timeout returns the retransmission timeout, which is no shorter than least.
func (r *RoundTrip) Timeout(least sim.Time) sim.Time {
	if r.Smoothed == 0 {
		return max(FirstTimeout, least)
	}
	return min(max(r.Smoothed+max(granularity, 4*r.Variation), least), LongestTimeout)
}
