package spec

import (
	"strings"

	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const (
	maxQuantizer   = 31
	maxIntraPeriod = 1_000_000
	maxSliceSize   = 1_000_000
)

var (
	modes     = oneOf([]option[video.Modes]{{"macroblock", video.PerMacroblock}, {"packet", video.PerPacket}}...)
	halfPixel = oneOf([]option[bool]{{"integer", false}, {"half", true}}...)
	dispersed = oneOf([]option[bool]{{"raster", false}, {"dispersed", true}}...)
)

func readCoding(t *table) video.Coding {
	coding := optional(t, "quantizers", tableOf(func(t *table) video.Coding {
		return video.Coding{
			IntraQuantizers: optional(t, "intra", setOf(count(maxQuantizer)), nil),
			InterQuantizers: optional(t, "inter", setOf(count(maxQuantizer)), nil),
		}
	}), video.Coding{})
	coding.Modes = optional(t, "modes", modes, video.PerMacroblock)
	coding.Quantizer = optional(t, "quantizer", orAuto(count(maxQuantizer)), 0)
	coding.IntraPeriod = optional(t, "intra_period", orNone(count(maxIntraPeriod), 0), 0)
	coding.RateControl = optional(t, "rate_control", rateControl, nil)
	if coding.Modes == video.PerPacket || coding.RateControl != nil || coding.Quantizer > 0 {
		coding.Packing = 1
	}
	coding.Packing = optional(t, "packing", orAuto(count(maxGOBs)), coding.Packing)
	code := optional(t, "fec", parity, parityCode{})
	if coding.Parity = code.Parity; code.interlaced {
		if coding.Packing = video.WholeFrame; t.has("packing") {
			t.child("packing").errorf("the interlaced code takes a frame whole; remove this, or use scheme 2")
		}
	}
	coding.HalfPixel = optional(t, "motion", halfPixel, true)
	readSlices(t, &coding)
	layers := tableOf(func(t *table) video.Layers { return readLayers(t, coding.Quantizer > 0) })
	coding.Layers = optional(t, "layers", orNone(layers, video.Layers{}), video.Layers{})
	return coding
}

func readSlices(t *table, coding *video.Coding) {
	coding.SliceSize = optional(t, "slice_size", orNone(sliceSize, 0), 0)
	coding.Dispersed = optional(t, "ordering", dispersed, false)
	coding.Partitioned = optional(t, "partitions", boolean, false)
	if !coding.InGOBs() && t.has("packing") {
		t.child("packing").errorf("counts GOBs, but with slice_size, partitions or dispersed ordering each slice has its own packet; remove this")
	}
	if !coding.InGOBs() && coding.Packing != video.WholeFrame {
		coding.Packing = 1
	}
}

func sliceSize(f field) sim.Size {
	if f.value.Kind == document.String && !strings.ContainsAny(f.value.Text, "0123456789") {
		if !f.is("frame") {
			f.errorf(`%.60q is no size of slice; write one such as "200B", "frame" for one slice a picture, or "none" for GOBs`, f.value.Text)
		}
		return video.WholePicture
	}
	return between(quantity.Size, 1, maxSliceSize)(f)
}

// checkFixedQuantizer refuses the settings that only the optimizer can honour.
func checkFixedQuantizer(f *flow, c *call.Config) {
	// A fine layer takes what the base layer leaves, and so can keep to budgets.
	parity, rigid := c.Coding.Parity, c.Coding.Layers.Kind != video.FineLayers
	refuseIf := func(set bool, key, purpose string) {
		if set {
			f.child(key).errorf("with quantizer = %d there is no optimizer to %s", c.Coding.Quantizer, purpose)
		}
	}
	refuseIf(len(c.Coding.IntraQuantizers)+len(c.Coding.InterQuantizers) > 0, "quantizers", "choose among quantizers; remove one of the two")
	refuseIf(c.Coding.Packing == 0, "packing", "choose the packing; write a number")
	refuseIf(parity.Scheme == video.SpreadGOBs, "fec", "choose the strength of this scheme; use scheme 1, as in { n = 11 }")
	refuseIf(parity.Scheme == video.ParityPackets && parity.Packets == 0, "fec", "choose the parity; write a number of packets, as in { n = 11 }")
	refuseIf(parity.Choice != video.Joint, "fec", "make that choice; remove choice")
	refuseIf(c.Retransmit == call.RetransmitOptimal, "retransmit", `weigh repeats against new video; use "receiver", "sender" or "hybrid"`)
	refuseIf(len(c.Classes) > 1 && !f.child("classes").isTable(), "classes", "choose among classes; name one, or one for each kind of packet")
	refuseIf(c.Policy != nil, "policy", "follow a policy; remove one of the two")
	refuseIf(rigid && (!c.FixedCode || !c.FixedPower), "adapt", `choose code rates and powers; write "none"`)
	refuseIf(rigid && float64(c.Budget) != noBudget, "budget", "keep a budget; remove one of the two")
	refuseIf(rigid && c.Power > 0, "energy_budget", "keep a budget; remove one of the two")
	refuseIf(rigid && c.Backlog != nil, "backlog", "keep the buffer within a limit; remove one of the two")
	if f.match != nil && rigid {
		f.child("quantizer").errorf(`a variant with match needs the optimizer to keep to the variant that it matches; set this to "auto" there`)
	}
}
