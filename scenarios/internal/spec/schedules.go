package spec

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// A change is one entry of a schedule. It leaves alone what is zero or nil in it.
type change struct {
	at    sim.Time
	rate  sim.Rate
	delay *sim.Time
	// impair applies its loss, jitter and replay.
	impair func(links.Channel) links.Channel
	radio  *radioChange
	bearer *bearerChange
}

type outage struct {
	from, to sim.Time
	kind     links.Outage
}

// readTimeline reads the keys that change a link during a run.
func readTimeline(t *table, w way) way {
	w.changes = optional(t, "schedule", orNone(changes, nil), w.changes)
	w.outages = optional(t, "outages", orNone(outages, nil), w.outages)
	return w
}

const changesInOrder = "changes go in order of time, one for each time"

func changes(f field) []change {
	var earliest sim.Time
	return listOf(tableOf(func(t *table) change {
		c := change{
			at:     readStart(t, earliest, changesInOrder),
			rate:   optional(t, "rate", linkRate, 0),
			delay:  optional(t, "delay", pointer(anyTime), nil),
			impair: readImpairment(t),
			radio:  optional(t, "radio", tableOf(readRadioChange), nil),
			bearer: optional(t, "bearer", tableOf(readBearerChange), nil),
		}
		if t.has("at") && len(t.value.Keys()) == 1 {
			t.errorf("changes nothing; give a rate, delay, loss, jitter, replay, radio or bearer")
		}
		earliest = c.at + 1
		return c
	}))(f)
}

func outages(f field) []outage {
	var earliest sim.Time
	kinds := []option[links.Outage]{{"lost", links.Losing}, {"held", links.Holding}}
	return listOf(tableOf(func(t *table) outage {
		from := readStart(t, earliest, "outages go in order of time, and cannot overlap")
		earliest = from + required(t, "duration", positiveTime)
		return outage{from, earliest, optional(t, "packets", oneOf(kinds...), links.Losing)}
	}))(f)
}

func readStart(t *table, earliest sim.Time, rule string) (at sim.Time) {
	switch {
	case t.fails(func() { at = required(t, "at", anyTime) }):
	case at < earliest:
		t.child("at").errorf("%v is too early; %s", at, rule)
	case !t.badTimes && at >= t.simulation.Duration && earliest <= t.simulation.Duration:
		t.child("at").warnf("%v is too late to matter: sources stop at the duration, %v", at, t.simulation.Duration)
	}
	return at
}

// back returns the way back as the link's own keys make it. It follows their
// changes of rate and delay, unless the reverse table, if any, sets that key.
func (w way) back(reverse *table) way {
	var followed []change
	for _, c := range w.changes {
		c.impair, c.radio, c.bearer = nil, nil, nil
		if reverse != nil && (reverse.has("rate") || reverse.turnsOn("trace")) {
			c.rate = 0
		}
		if reverse != nil && reverse.has("delay") {
			c.delay = nil
		}
		if c.rate > 0 || c.delay != nil {
			followed = append(followed, c)
		}
	}
	w.changes = followed
	return w
}

func (c change) apply(config *links.Config) {
	if c.rate > 0 {
		config.Rate = c.rate
	}
	if c.delay != nil {
		config.Delay = *c.delay
	}
	if c.impair != nil {
		config.Channel = c.impair(config.Channel)
	}
}

// scheduled returns the settings at time 0, with a phase for each time they change.
func (w way) scheduled() links.Config {
	current, changes, outages := w.Config, w.changes, w.outages
	var phases []links.Phase
	for _, at := range w.turningPoints() {
		for ; len(changes) > 0 && changes[0].at <= at; changes = changes[1:] {
			changes[0].apply(&current)
		}
		for len(outages) > 0 && outages[0].to <= at {
			outages = outages[1:]
		}
		if current.Outage = links.Up; len(outages) > 0 && outages[0].from <= at {
			current.Outage = outages[0].kind
		}
		if w.services != nil {
			current.Services = w.services(current.Channel)
		}
		phases = append(phases, links.Phase{From: at, Config: current})
	}
	w.tune(phases)
	w.bear(phases)
	first := phases[0].Config
	if len(phases) > 1 {
		first.Schedule = phases[1:]
	}
	return first
}

func (w way) turningPoints() []sim.Time {
	times := []sim.Time{0}
	for _, c := range w.changes {
		times = append(times, c.at)
	}
	for _, o := range w.outages {
		times = append(times, o.from, o.to)
	}
	slices.Sort(times)
	return slices.Compact(times)
}
