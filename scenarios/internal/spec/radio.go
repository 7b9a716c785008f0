package spec

import (
	"math"

	"github.com/vidsim/vidsim/links/radio"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

// A radioPlan is a radio's table, from which each phase of the link gets its settings.
type radioPlan struct {
	field field
	radio.Settings
	conditions
	bitsPerSymbol float64
	// These are zero unless given. Frequencies are in hertz, and distances in metres.
	carrier, bandwidth, shadowDistance float64
	path                               *radio.Path // nil if the SNR is given
}

// conditions are the keys of a radio that a schedule can change. Each is nil unless given.
type conditions struct {
	esn0, ebn0               *sim.Decibels
	power                    *sim.Power
	distance, speed, doppler *float64
}

var (
	decibels         = parsed(quantity.Decibels)
	positiveHertz    = aboveZero(quantity.Frequency)
	positiveDistance = aboveZero(quantity.Distance)
)

func radioTable(f field) *radioPlan {
	const example = `{ fading = "rayleigh", modulation = "bpsk", esn0 = "30dB" }, or "none"`
	return tableSuchAs(f, example, func(t *table) *radioPlan {
		before := t.findings.errors
		plan := &radioPlan{field: f}
		plan.readFading(t)
		plan.bitsPerSymbol = optional(t, "modulation", oneOf([]option[float64]{{"bpsk", 1}, {"qpsk", 2}}...), 1)
		plan.conditions = readConditions(t)
		plan.readPath(t)
		plan.readShadowing(t)
		plan.readCoding(t)
		plan.readRetries(t)
		if t.sound(before) {
			plan.checkSNR(t)
			plan.checkMotion(t)
			plan.checkCoding(t)
		}
		if !t.sound(before) {
			return nil
		}
		return plan
	})
}

func readConditions(t *table) conditions {
	c := conditions{
		esn0:     optional(t, "esn0", pointer(decibels), nil),
		ebn0:     optional(t, "ebn0", pointer(decibels), nil),
		power:    optional(t, "power", pointer(parsed(quantity.Power)), nil),
		distance: optional(t, "distance", pointer(positiveDistance), nil),
		doppler:  optional(t, "doppler", pointer(parsed(quantity.Frequency)), nil),
		speed:    optional(t, "speed", pointer(parsed(quantity.Speed)), nil),
	}
	if c.esn0 != nil {
		refuse(t, `"esn0" sets the SNR too; use one or the other`, "ebn0", "distance")
	} else if c.ebn0 != nil {
		refuse(t, `"ebn0" sets the SNR too; use one or the other`, "distance")
	}
	if c.doppler != nil {
		refuse(t, `"doppler" sets the pace of fading too; use one or the other`, "speed")
	}
	return c
}

func (p *radioPlan) readFading(t *table) {
	const rician = -1
	kinds := []option[float64]{{"awgn", math.Inf(1)}, {"rayleigh", 0}, {"rician", rician}}
	var factor float64
	switch {
	case t.fails(func() { factor = required(t, "fading", oneOf(kinds...)) }):
		t.ask("rice_factor")
	case factor == rician:
		factor = required(t, "rice_factor", riceFactor)
	case t.ask("rice_factor").value != nil:
		t.child("rice_factor").errorf(`is only for fading = "rician"`)
	}
	p.RiceFactor = factor

	moves, usual := t.has("doppler") || t.has("speed"), radio.Interleaved
	if moves {
		usual = radio.Continuous
	} else if t.child("errors").is("outage") {
		usual = radio.PerPacket
	}
	ways := []option[radio.Fades]{{"interleaved", radio.Interleaved}, {"packet", radio.PerPacket}, {"continuous", radio.Continuous}}
	if p.Fades = optional(t, "fades", oneOf(ways...), usual); p.Fades == radio.PerPacket && moves {
		p.Fades = radio.Held
	}
}

// riceFactor wants a unit even for zero, since a factor of 0 is Rayleigh fading and one of 0dB is not.
func riceFactor(f field) (factor float64) {
	if !f.fails(func() { factor = decibels(f).Ratio() }) && f.isNumber() {
		f.errorf(`0 could mean a ratio or decibels; write "0dB", or fading = "rayleigh" for no steady power`)
	}
	return factor
}

func (p *radioPlan) fades() bool { return !math.IsInf(p.RiceFactor, 1) }

func (p *radioPlan) followsDoppler() bool {
	return p.fades() && (p.Fades == radio.Continuous || p.Fades == radio.Held)
}

func (p *radioPlan) readPath(t *table) {
	p.carrier = optional(t, "frequency", positiveHertz, 0)
	path := &radio.Path{
		Reference:   optional(t, "reference_distance", positiveDistance, 1),
		Exponent:    optional(t, "path_loss_exponent", number(0, 10), 2),
		NoiseFigure: optional(t, "noise_figure", decibelsWithin(0, 100), 0),
	}
	path.Loss = optional(t, "path_loss", decibelsWithin(0, 300), radio.FreeSpaceLoss(path.Reference, p.carrier))
	if p.distance != nil {
		p.path = path
	}
}

func decibelsWithin(least, most sim.Decibels) decoder[sim.Decibels] {
	return between(quantity.Decibels, least, most)
}

func (p *radioPlan) readShadowing(t *table) {
	p.Shadowing = optional(t, "shadowing", decibelsWithin(0, 30), 0)
	p.shadowDistance = optional(t, "shadowing_distance", positiveDistance, 0)
	if span := optional(t, "shadowing_time", between(quantity.Time, 10*sim.Millisecond, quantity.MaxTime), 0); span > 0 {
		p.ShadowPace = 1 / span.Seconds()
		refuse(t, `"shadowing_time" sets its pace too; use one or the other`, "shadowing_distance")
	}
	if !t.has("shadowing") {
		refuse(t, `has no effect without "shadowing"`, "shadowing_time", "shadowing_distance")
	}
}

func (p *radioPlan) checkSNR(t *table) {
	switch {
	case p.path == nil && p.esn0 == nil && p.ebn0 == nil:
		t.errorf(`needs an SNR: "esn0", "ebn0", or "power" and "distance"`)
	case p.path == nil:
		refuse(t, `has no effect without "distance"`, "path_loss", "path_loss_exponent", "reference_distance", "noise_figure")
	case p.power == nil:
		t.errorf(`needs "power" to find the SNR at a distance`)
	case p.carrier == 0 && !t.has("path_loss"):
		t.errorf(`needs "path_loss" at the reference distance, or "frequency" for that of free space`)
	}
}

func (p *radioPlan) checkMotion(t *table) {
	if !p.fades() {
		refuse(t, `has no effect with fading = "awgn"`, "fades", "doppler")
	} else if p.Fades == radio.Interleaved {
		refuse(t, "has no effect, since interleaved fades are independent", "doppler")
	}
	switch {
	case p.followsDoppler() && p.speed == nil && p.doppler == nil:
		t.child("fades").errorf(`continuous fades need "doppler", or "speed" and "frequency"`)
	case p.followsDoppler() && p.speed != nil && p.carrier == 0:
		t.child("speed").errorf(`needs "frequency", the carrier's, to give a Doppler shift`)
	case !p.followsDoppler() && p.shadowDistance == 0:
		refuse(t, `has no effect: neither the fades nor a "shadowing_distance" follow it`, "speed")
	case p.shadowDistance > 0 && p.speed == nil:
		t.child("shadowing_distance").errorf(`needs "speed"; or else use "shadowing_time"`)
	}
	if (p.path == nil || t.has("path_loss")) && (p.speed == nil || !p.followsDoppler()) {
		refuse(t, `has no effect: it serves only a Doppler shift from "speed", or a "distance" without "path_loss"`, "frequency")
	}
}
