package spec

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/meter"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

var burstSize = between(quantity.Size, 1, maxQueueBytes)

// A rule is kept to be checked against the flows, which are read after the links.
type rule struct {
	links.Rule
	field field
	// flows holds each name in the rule's list of flows.
	flows []mention
	// gives says which colours other than green its packets can get.
	gives [links.Red + 1]bool
	used  bool
}

// A metering is a meter, and the colours other than green that it gives to green packets.
type metering struct {
	model       links.MeterModel
	yellow, red bool
}

func meterKinds() kinds[*metering] {
	return kinds[*metering]{
		{"token-bucket", func(t *table) *metering { return &metering{model: readCommitted(t), red: true} }},
		{"srtcm", func(t *table) *metering {
			return &metering{meter.SingleRate{Committed: readCommitted(t), ExcessBurst: required(t, "excess_burst", burstSize)}, true, true}
		}},
		{"trtcm", func(t *table) *metering {
			committed := readCommitted(t)
			peak := meter.TokenBucket{Rate: required(t, "peak_rate", peakRate(committed.Rate)), Burst: required(t, "peak_burst", burstSize)}
			return &metering{meter.TwoRate{Committed: committed, Peak: peak}, true, true}
		}},
		{"tsw", func(t *table) *metering {
			m := meter.SlidingWindow{Committed: required(t, "rate", linkRate)}
			m.Peak, m.Window = optional(t, "peak_rate", peakRate(m.Committed), m.Committed), optional(t, "window", positiveTime, sim.Second)
			return &metering{m, t.has("peak_rate"), true}
		}},
		{"none", func(*table) *metering { return &metering{} }},
	}
}

func readCommitted(t *table) meter.TokenBucket {
	return meter.TokenBucket{Rate: required(t, "rate", linkRate), Burst: required(t, "burst", burstSize)}
}

func peakRate(committed sim.Rate) decoder[sim.Rate] {
	return between(quantity.Rate, max(committed, minLinkRate), quantity.MaxRate)
}

func readRule(t *table) *rule {
	r := &rule{field: t.field}
	r.Classes = optional(t, "classes", setOf(codePoint), nil)
	r.flows = optional(t, "flows", mentions, nil)
	for _, flow := range r.flows {
		r.Flows = append(r.Flows, flow.name)
	}
	r.From, r.To = optional(t, "from", nodeList, nil), optional(t, "to", nodeList, nil)
	m := meterKinds().read(t, "meter")
	r.Aware, r.PerFlow = optional(t, "aware", boolean, false), optional(t, "per_flow", boolean, false)
	r.Actions = [...]links.Action{
		links.Green:  optional(t, "green", action, links.Action{}),
		links.Yellow: optional(t, "yellow", action, links.Action{}),
		links.Red:    optional(t, "red", action, links.Action{Verb: links.Drop}),
	}
	r.Shaper = readLimit(t, defaultQueueLimit)
	if m != nil {
		_, windowed := m.model.(meter.SlidingWindow)
		r.Meter, r.gives[links.Yellow], r.gives[links.Red] = m.model, m.yellow || windowed && r.Aware, m.red
		r.check(t, windowed)
	}
	if span := r.Shaper.Time; span > 0 { // the link's own rate may be far above the shaper's
		r.Shaper = links.QueueLimit{Bytes: max(1, sim.Size(float64(r.shapingRate())*span.Seconds()/8))}
	}
	return r
}

func (r *rule) shapingRate() sim.Rate {
	switch m := r.Meter.(type) {
	case meter.TokenBucket:
		return m.Rate
	case meter.SingleRate:
		return m.Committed.Rate
	case meter.TwoRate:
		if r.Actions[links.Yellow].Verb == links.Shape {
			return m.Committed.Rate
		}
		return m.Peak.Rate
	}
	return 0
}

type bucket struct {
	size sim.Size
	key  string
}

func (r *rule) buckets() []bucket {
	switch m := r.Meter.(type) {
	case meter.TokenBucket:
		return []bucket{{m.Burst, "burst"}}
	case meter.SingleRate:
		return []bucket{{m.Committed.Burst, "burst"}, {m.ExcessBurst, "excess_burst"}}
	case meter.TwoRate:
		return []bucket{{m.Committed.Burst, "burst"}, {m.Peak.Burst, "peak_burst"}}
	}
	return nil
}

// check refuses the keys that the rule's meter and actions leave without effect.
func (r *rule) check(t *table, windowed bool) {
	if r.Meter == nil {
		refuse(t, `without a meter every packet is green; set green = { remark = "CLASS" } or green = "drop"`, "yellow", "red", "aware", "per_flow")
	} else if !r.gives[links.Yellow] {
		refuse(t, `this meter gives only green and red; use "srtcm", "trtcm", or "tsw" with a peak_rate`, "yellow")
	}
	for colour, a := range r.Actions {
		key := links.Colour(colour).String()
		switch {
		case a.Verb != links.Shape:
		case links.Colour(colour) == links.Green:
			refuse(t, "shaping delays a packet until it gets a better colour, and none is better than green; shape red or yellow", key)
		case windowed:
			refuse(t, `a "tsw" meter has no tokens to wait for; shape with "token-bucket", "srtcm" or "trtcm"`, key)
		case r.Aware:
			refuse(t, "a colour-aware meter never improves a packet's colour, so it cannot shape; leave out aware", key)
		}
	}
	if !slices.ContainsFunc(r.Actions[:], func(a links.Action) bool { return a.Verb == links.Shape }) {
		refuse(t, `is the shaper's, but no colour is set to "shape"`, "limit")
	}
}

func action(f field) links.Action {
	if f.isTable() {
		return within(f, func(t *table) links.Action {
			return links.Action{Verb: links.Remark, Class: required(t, "remark", codePoint)}
		})
	}
	if f.is("remark") {
		f.errorf(`say as what, such as { remark = "AF12" } or { remark = "best-effort" }`)
		return links.Action{}
	}
	verbs := []option[links.Verb]{{"pass", links.Pass}, {"drop", links.Drop}, {"shape", links.Shape}}
	return links.Action{Verb: oneOf(verbs...)(f)}
}
