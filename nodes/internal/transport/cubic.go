package transport

import (
	"math"

	"github.com/vidsim/vidsim/sim"
)

// The constants of RFC 9438.
const (
	cubicScale = 0.4 // C, in segments for each cubed second
	cubicKeep  = 0.7 // beta
	// renoGain makes a window that falls to cubicKeep average the same as Reno's.
	renoGain = 3 * (1 - cubicKeep) / (1 + cubicKeep)
)

// Cubic is the law of RFC 9438, with fast convergence. The zero value is ready.
type Cubic struct {
	// plateau is W_max, and beforeLoss is cwnd_prior.
	plateau, beforeLoss float64

	// An epoch is one stretch of congestion avoidance.
	inEpoch        bool
	began, lastAck sim.Time
	plateauSeconds float64 // K
	renoWindow     float64 // W_est
}

// Grow follows the cubic curve, or Reno's window where that is larger.
func (c *Cubic) Grow(window, acked float64, now, roundTrip sim.Time) float64 {
	if !c.inEpoch {
		c.beginEpoch(window, now)
	}
	c.lastAck = now
	gain := renoGain
	if c.renoWindow >= c.beforeLoss {
		gain = 1
	}
	c.renoWindow += gain * acked / window
	if c.curve(now) < c.renoWindow {
		return max(window, c.renoWindow)
	}
	target := min(max(c.curve(now+roundTrip), window), 1.5*window)
	return window + (target-window)*acked/window
}

func (c *Cubic) beginEpoch(window float64, now sim.Time) {
	c.inEpoch, c.began, c.renoWindow = true, now, window
	c.plateau = max(c.plateau, window)
	c.plateauSeconds = math.Cbrt((c.plateau - window) / cubicScale)
}

func (c *Cubic) curve(at sim.Time) float64 {
	past := (at - c.began).Seconds() - c.plateauSeconds
	return cubicScale*past*past*past + c.plateau
}

// Pause stops the curve's clock.
func (c *Cubic) Pause(now sim.Time) {
	c.began += now - c.lastAck
	c.lastAck = now
}

// Reduce sets the next plateau. After a timeout, that is wherever slow start ends.
func (c *Cubic) Reduce(window float64, timedOut bool) float64 {
	switch {
	case timedOut:
		c.plateau = 0
	case window < c.plateau:
		c.plateau = window * (1 + cubicKeep) / 2
	default:
		c.plateau = window
	}
	c.inEpoch, c.beforeLoss = false, window
	return cubicKeep
}
