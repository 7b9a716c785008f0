// Package video codes pictures for a lossy path and decodes what arrives. A [Coder]
// answers each frame's [Request] with a [Plan]: for each packet, a way to code it and a
// way to send it. It knows no network: paths reach it only as times, costs and chances of loss.
package video

import (
	"cmp"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/region"
)

// Modes says how finely the encoder chooses between intra, inter and skip.
type Modes uint8

const (
	// PerPacket is the sender of Zhai (2004). All macroblocks of a GOB have
	// one mode, and each frame is planned for its own sake alone.
	PerPacket Modes = iota
	// PerMacroblock chooses each macroblock's mode, and weighs what a frame
	// passes on to later ones.
	PerMacroblock
)

// Coding holds the choices that a scenario makes about the encoder.
type Coding struct {
	Modes     Modes
	HalfPixel bool
	// These are the candidates, from 1 to 31. If a list is empty, the
	// encoder chooses candidates to suit the rate.
	IntraQuantizers, InterQuantizers []int
	// Packing is how many GOBs share a packet; zero lets the encoder choose.
	Packing int
	Parity  Parity
	Layers  Layers
	// Quantizer, unless zero, codes every frame at that quantizer in place of the optimizer. All
	// packets go the first way, and parity is only what Parity.Packets asks for.
	Quantizer int
	// IntraPeriod, unless zero, is how many frames pass from one I picture to the next.
	IntraPeriod int
	// Region, unless nil, weighs the distortion of macroblocks, and parts them from the background.
	// It needs the optimizer, and a coding that is InGOBs.
	Region *region.Region
	// RateControl, unless nil, chooses the coding. It needs PerMacroblock, a coding that is
	// InGOBs, and a Packing and a Parity that leave nothing to choose.
	RateControl *RateControl

	// SliceSize, unless zero, is the most bytes in a slice, which then takes the place of the GOB.
	SliceSize sim.Size
	// Dispersed makes two slice groups, as the colours of a checkerboard. Partitioned sends
	// each slice as PartA, PartB and PartC. With either, a SliceSize of zero means WholePicture.
	Dispersed, Partitioned bool
}

// WholePicture is the SliceSize that gives each slice group one slice, however large.
const WholePicture sim.Size = 1 << 30

func (c Coding) sliced() bool { return c.SliceSize > 0 || c.Dispersed || c.Partitioned }

func (c Coding) slicing() h263.Slicing {
	return h263.Slicing{Bytes: int(cmp.Or(c.SliceSize, WholePicture)), Dispersed: c.Dispersed, Partitioned: c.Partitioned}
}

// IsIntra reports whether a frame is an I picture.
func (c Coding) IsIntra(frame int) bool {
	return frame == 0 || c.IntraPeriod > 0 && frame%c.IntraPeriod == 0
}

// InGOBs reports whether a frame's units are its GOBs, which are coded, sent and decoded one after
// another. Otherwise their number varies, and a frame is sent once all of it is coded.
func (c Coding) InGOBs() bool { return !c.sliced() && !c.Layered() }

// Layered reports whether there is an enhancement layer.
func (c Coding) Layered() bool { return c.Layers.Kind != OneLayer }

// Parts lists those that a frame's bundles can hold, the most important first.
func (c Coding) Parts() []Part {
	if c.Layered() {
		return []Part{Whole, Enhancement}
	}
	if c.Partitioned {
		return []Part{PartA, PartB, PartC}
	}
	return []Part{Whole}
}

// WholeFrame is the Packing that puts all GOBs together, however many there are.
const WholeFrame = 1 << 10

// Parity holds the settings of the Reed-Solomon code across a frame's packets.
type Parity struct {
	Scheme Scheme
	// Packets is how many packets a frame has, parity included and not
	// counting fragments; zero lets the encoder choose.
	Packets int
	Choice  ParityChoice
}

// A Scheme is a way to add parity to a frame (Zhai 2004, section 4.2.1).
type Scheme uint8

const (
	// NoParity sends source packets alone.
	NoParity Scheme = iota
	// ParityPackets is scheme 1: parity packets follow the source packets, and
	// are as long as the longest.
	ParityPackets
	// SpreadGOBs is scheme 2: each GOB is spread across all of the frame's
	// packets, with a strength of its own. With all GOBs packed together, it is
	// the interlaced code of Pei and Modestino.
	SpreadGOBs
)

// A ParityChoice says how coding and parity are chosen together (section 3.5.4).
type ParityChoice uint8

const (
	// Joint chooses both at once.
	Joint ParityChoice = iota
	// Blind codes as if nothing were lost but what it has heard to be, and chooses the parity that suits that best.
	Blind
	// Sequential takes the parity of Blind, and then codes for the loss that it leaves.
	Sequential
)

// Layers holds the settings of scalable coding (Zhai 2004, chapter 7).
type Layers struct {
	Kind LayerKind
	// The base layer is either kept to BaseRate, with its headers, parity and the repeats that
	// the optimizer chooses (equation 7.1), or takes what an expected BaseMSE needs (7.2).
	BaseRate sim.Rate
	BaseMSE  float64
	// Refresh, unless zero, is the time in which every macroblock of the enhancement layer is made anew from the base.
	Refresh sim.Time
	// A fine layer has so many Packets a frame, or as many as suit it if that is zero, and shares Power among them.
	Packets int
	Power   PowerSharing
}

// A PowerSharing is a way to share a frame's energy among the packets of a fine layer.
type PowerSharing uint8

const (
	// UnnamedPower is OptimalPower wherever there is a choice.
	UnnamedPower PowerSharing = iota
	// OptimalPower follows equation 7.19.
	OptimalPower
	// EqualPower gives all the same.
	EqualPower
)

// A LayerKind is a way to code an enhancement layer.
type LayerKind uint8

const (
	// OneLayer has none.
	OneLayer LayerKind = iota
	// SNRLayers codes it at a finer quantizer, in the manner of H.263 Annex O.
	SNRLayers
	// FineLayers codes it in bit planes that can be cut anywhere, in the manner of MPEG-4 FGS.
	FineLayers
)
