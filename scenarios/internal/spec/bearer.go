package spec

import (
	"math"
	"slices"
	"sort"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/radio"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

const mostBlocksPerSecond = 100_000

const (
	largestBlock sim.Size = 65535
	// A length indicator of 7 bits serves a block with up to this much after its header, and one of 15 bits the rest.
	shortIndicatorRoom sim.Size = 124
)

// A bearerPlan is a bearer's table, from which each phase of the link gets its settings.
type bearerPlan struct {
	table *table
	links.Bearer
	// indicator is nil unless given.
	indicator *sim.Size
}

var packings = oneOf([]option[links.Packing]{{"concatenate", links.Concatenated}, {"pad", links.Padded}, {"packet", links.OnePacket}}...)

func bearerTable(f field) *bearerPlan {
	return tableSuchAs(f, `{ interval = "20ms", block = "80B", loss = { rate = "2%" } }, or "none"`, func(t *table) *bearerPlan {
		before, p := t.findings.errors, &bearerPlan{table: t}
		p.Interval = optional(t, "interval", between(quantity.Time, sim.Millisecond, sim.Second), 20*sim.Millisecond)
		p.readBlocks(t)
		p.Loss = optional(t, "loss", orNone(lossModel, nil), nil)
		p.readRepeats(t)
		if !t.sound(before) {
			return nil
		}
		return p
	})
}

func (p *bearerPlan) readBlocks(t *table) {
	overhead := between(quantity.Size, 0, 100)
	p.Packing = optional(t, "packing", packings, links.Concatenated)
	p.Block = optional(t, "block", between(quantity.Size, 1, largestBlock), 0)
	if p.Header = 1; t.has("retries") { // acknowledged mode has longer sequence numbers
		p.Header = 2
	}
	p.Header = optional(t, "header", overhead, p.Header)
	p.indicator = optional(t, "length_indicator", pointer(overhead), nil)
	p.Compressed = optional(t, "compressed_header", orNone(between(quantity.Size, 1, 100), 0), 0)
	if p.Packing == links.OnePacket {
		refuse(t, `has no use with packing = "packet", which makes each block as long as its one packet`, "block", "length_indicator")
	}
}

func (p *bearerPlan) readRepeats(t *table) {
	p.Retries = optional(t, "retries", retryLimit, 0)
	p.Reorders = optional(t, "reorder", boolean, false)
	before := t.findings.errors
	p.RoundTrip = optional(t, "round_trip", between(quantity.Time, sim.Millisecond, 10*sim.Second), 4*p.Interval)
	p.Bound = optional(t, "delay_bound", orNone(positiveTime, 0), 0)
	if p.Interval == 0 || !t.sound(before) {
		return
	}
	if p.RoundTrip%p.Interval != 0 {
		t.child("round_trip").errorf("a repeat goes out in a later interval, so this must be a multiple of %v, such as %v", p.Interval, (p.RoundTrip/p.Interval+1)*p.Interval)
	}
	if p.Bound > 0 && p.Bound < p.Interval {
		t.child("delay_bound").errorf("would discard every packet, since a block takes the interval of %v to arrive", p.Interval)
	}
}

// A bearerChange is the bearer table of an entry in a schedule.
type bearerChange struct {
	table *table
	loss  links.LossModel
}

func readBearerChange(t *table) *bearerChange {
	return &bearerChange{t, required(t, "loss", orNone(lossModel, nil))}
}

// bear gives each phase of a way its bearer. It needs their radios.
func (w way) bear(phases []links.Phase) {
	changes := slices.DeleteFunc(slices.Clone(w.changes), func(c change) bool { return c.bearer == nil })
	if w.bearer == nil {
		if len(changes) > 0 && !w.badBearer {
			changes[0].bearer.table.errorf("the link has no bearer in this direction")
		}
		return
	}
	plan := *w.bearer
	if !plan.suits(w) {
		return
	}
	for i := range phases {
		phase := &phases[i]
		for ; len(changes) > 0 && changes[0].at <= phase.From; changes = changes[1:] {
			plan.Loss = changes[0].bearer.loss
		}
		if phase.Rate == 0 || w.radio != nil && phase.Radio == nil { // after a mistake that has been reported
			return
		}
		if plan.Packing != links.OnePacket && !plan.fit(phase) {
			return
		}
		bearer := plan.Bearer
		phase.Bearer = &bearer
	}
}

// suits reports whether the rest of a way can work with a bearer.
func (p *bearerPlan) suits(w way) bool {
	return !w.badRadio && !p.table.fails(func() {
		if w.Trace != nil {
			p.table.errorf("a bearer sends at fixed intervals, and a trace at times of its own; use a schedule of rates")
		}
		if w.radio == nil {
			return
		}
		for _, key := range []string{"codes", "powers", "retries", "redundancy"} {
			switch f := w.radio.field.child(key); {
			case !f.isOn():
			case key == "codes" || key == "powers":
				f.errorf("a sender cannot choose for a packet, since the bearer's blocks are all sent alike; remove this, or the bearer")
			default:
				f.errorf(`the bearer repeats whole blocks in the radio's place; remove this, and give the bearer "retries"`)
			}
		}
	})
}

// fit works out how many blocks an interval of a phase holds, and the sizes that were left out.
func (p *bearerPlan) fit(phase *links.Phase) bool {
	bits := float64(phase.Rate) * float64(p.Interval) / float64(sim.Second)
	airBits := sim.Size.Bits
	model, hasRadio := phase.Radio.(*radio.Model)
	if hasRadio {
		airBits = func(size sim.Size) float64 { return float64(model.AirBits(size)) }
	}
	const rounding = 1e-9
	if p.Block == 0 {
		p.Block = sim.Size(max(1, sort.Search(int(largestBlock)+1, func(n int) bool { return airBits(sim.Size(n+1)) > bits+rounding })))
	}
	if p.Indicator = 1; p.indicator != nil {
		p.Indicator = *p.indicator
	} else if p.Block-p.Header > shortIndicatorRoom {
		p.Indicator = 2
	}
	each := airBits(p.Block)
	blocks := math.Floor(bits/each + rounding)
	p.Blocks = int(blocks)
	at, spare := p.table.child("block"), 1-blocks*each/bits
	if at.value == nil {
		at = p.table.field
	}
	return !p.table.fails(func() {
		switch nearest := sim.Rate(max(1, math.Round(bits/each)) * each / p.Interval.Seconds()); {
		case p.Block > largestBlock:
			at.errorf(`one block for each interval would be over %v; give a "block"`, largestBlock)
		case p.Block <= p.Header+p.Indicator:
			at.errorf("a block of %v has no room for data after its header and a length indicator", p.Block)
		case blocks == 0 || !hasRadio && spare > rounding:
			at.errorf("an interval of %v at %v holds %.6g blocks of %v, which must be a whole number; change one of the three, such as the rate to %v",
				p.Interval, phase.Rate, bits/each, p.Block, nearest)
		case blocks/p.Interval.Seconds() > mostBlocksPerSecond:
			at.errorf("%v is %.0f blocks of %v a second, which is more than the limit of %d", phase.Rate, blocks/p.Interval.Seconds(), p.Block, mostBlocksPerSecond)
		case spare > 0.05:
			at.warnf("with the radio's code a block takes %.0f bits, so %.0f%% of each interval at %v is unused; %v would fit", each, 100*spare, phase.Rate, nearest)
		}
	})
}
