// Package video codes pictures for a lossy path and decodes what arrives. For
// each packet, its Encoder picks a way to code it and a way to send it. It
// knows no network: paths reach it only as times, costs and chances of loss.
package video

import "github.com/vidsim/vidsim/sim"

// Modes says how finely the encoder chooses between intra, inter and skip.
type Modes uint8

const (
	// PerPacket gives all macroblocks of a packet one mode, as in Zhai (2004).
	PerPacket Modes = iota
)

// Coding holds the choices that a scenario makes about the codec.
type Coding struct {
	Modes     Modes
	HalfPixel bool
	// Quantizers are the candidates, from 1 to 31. If a list is empty, the
	// encoder chooses candidates to suit the rate.
	IntraQuantizers, InterQuantizers []int
}

// Spending is what one frame's plan used and achieved.
type Spending struct {
	Cost sim.Cost
	// Distortion is the optimizer's objective, as a mean squared error.
	Distortion float64
}
