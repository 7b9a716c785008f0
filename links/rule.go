package links

import (
	"math/rand/v2"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// A Rule is one traffic conditioner (RFC 2475, section 2.3.3): it picks
// packets, colours them by a meter, and acts on each colour.
type Rule struct {
	Filter
	// Meter is nil if every packet is green.
	Meter MeterModel
	// Aware tells the meter the colour that a packet's DSCP already stands for.
	Aware bool
	// PerFlow gives each flow a meter and a shaper of its own.
	PerFlow bool
	// Actions is indexed by Colour. Shape needs a blind meter that is a Forecaster, and is not for green.
	Actions [Red + 1]Action
	// Shaper bounds the packets that wait to be shaped.
	Shaper QueueLimit
}

// A Filter picks the packets that are in each of its lists. An empty list picks all.
type Filter struct {
	Classes         []DSCP
	Flows, From, To []string
}

// An Origin says whose a packet is, and which way it goes.
type Origin struct {
	Flow, From, To string
}

// Picks reports whether the filter takes packets of one origin and class.
func (f *Filter) Picks(o Origin, class DSCP) bool {
	return f.picksOrigin(o) && admits(f.Classes, class)
}

func (f *Filter) picksOrigin(o Origin) bool {
	return admits(f.Flows, o.Flow) && admits(f.From, o.From) && admits(f.To, o.To)
}

func admits[T comparable](list []T, item T) bool {
	return len(list) == 0 || slices.Contains(list, item)
}

// An Action is what a rule does with the packets of one colour.
type Action struct {
	Verb Verb
	// Class is the new DSCP, for Remark.
	Class DSCP
}

// A Verb is a kind of Action.
type Verb uint8

// The verbs.
const (
	Pass Verb = iota
	Remark
	Drop
	// Shape delays a packet until the meter gives it a better colour, whose action then applies.
	Shape
)

// A Colour says how far a packet exceeds its traffic profile.
type Colour uint8

// The colours, from best to worst.
const (
	Green Colour = iota
	Yellow
	Red
)

func (c Colour) String() string { return [...]string{"green", "yellow", "red"}[c] }

// A MeterModel makes a fresh Meter for each rule of each run.
type MeterModel interface {
	NewMeter(random *rand.Rand) Meter
}

// A Meter measures a stream of packets against a profile.
type Meter interface {
	// Colour counts a packet, and gives it a colour no better than the one it has.
	Colour(size sim.Size, has Colour, now sim.Time) Colour
}

// A Forecaster is a Meter that can drive a shaper.
type Forecaster interface {
	Meter
	// When returns the first time, from now on, at which a green packet would
	// get the wanted colour or a better one: sim.Never if there is none.
	When(size sim.Size, wanted Colour, now sim.Time) sim.Time
}
