package spec

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/document"
)

// A variant is how one entry of [[variants]] relates to the others, which it knows by index.
type variant struct {
	name     string
	baseline int
	match    *Match // with Case the index of a variant
	field    field
}

var matchOn = oneOf([]option[call.MatchOn]{{"cost", call.MatchCost}, {"distortion", call.MatchDistortion}, {"energy", call.MatchEnergy}}...)

func (l *loader) readVariants(root *field) {
	list := root.child("variants")
	names := &directory{noun: "variant", places: map[string]document.Place{}}
	index := map[string]int{}
	tables := make([]*table, len(l.plan.Variants))
	for i, v := range l.plan.Variants {
		t := &table{field: field{reader: root.reader, value: v.Table, parent: &list, key: strconv.Itoa(i)}}
		name := required(t, "name", newName)
		if first, twice := names.places[name]; twice {
			t.child("name").errorf("there is already a variant %q, at %s", name, first.Cite())
		} else if name == "" {
			names.incomplete = true
		} else {
			t.key, index[name], names.places[name], names.keys = name, i, t.place(), append(names.keys, name)
		}
		tables[i], l.variants = t, append(l.variants, variant{name: name, field: t.field})
	}
	for i, t := range tables {
		l.variants[i].relate(t, i, func(f field) int {
			name, found := names.find(f)
			if found && index[name] == i {
				f.errorf("%q is this variant itself; name another", name)
			} else if found {
				return index[name]
			}
			return noCase
		})
	}
	l.checkLoops()
}

func (v *variant) relate(t *table, index int, other decoder[int]) {
	t.ask("set")
	v.match = optional(t, "match", tableOf(func(t *table) *Match {
		match := &Match{Case: required(t, "variant", other), On: required(t, "on", matchOn)}
		if !t.has("variant") || match.Case == noCase {
			return nil
		}
		return match
	}), nil)
	switch {
	case v.match != nil:
		v.baseline = v.match.Case
	case index == 0:
		v.baseline = noCase
	}
	v.baseline = optional(t, "baseline", other, v.baseline)
	t.finish()
}

// checkLoops reports each loop of matches at its first variant.
func (l *loader) checkLoops() {
	reachedFrom := make([]int, len(l.variants)) // the variant whose walk came by first, counted from 1
	for start := range l.variants {
		at := start
		for ; reachedFrom[at] == 0 && l.variants[at].match != nil; at = l.variants[at].match.Case {
			reachedFrom[at] = start + 1
		}
		if reachedFrom[at] != start+1 {
			continue
		}
		loop := []string{l.variants[at].name}
		for next := l.variants[at].match.Case; next != at; next = l.variants[next].match.Case {
			loop = append(loop, l.variants[next].name)
		}
		l.variants[at].field.child("match").errorf("the matches form a loop, so none can run first: %.300s",
			strings.Join(quoteAll(append(loop, loop[0])), " -> "))
	}
}

// checkMatch makes sure that each frame of a case has its twin in the case that it matches.
func checkMatch(f field, own, other Case) {
	mine, theirs := liveFlows(own.Simulation), liveFlows(other.Simulation)
	if len(mine) == 0 {
		f.errorf("there is no video flow to match")
		return
	}
	for _, flows := range [][]nodes.Flow{mine, theirs} {
		slices.SortFunc(flows, func(a, b nodes.Flow) int { return strings.Compare(a.Name, b.Name) })
	}
	differ := func(what string, here, there string) bool {
		if here != there {
			f.errorf("%s must be the same as in variant %q, but %.100s here is %.100s there", what, other.Variant, here, there)
		}
		return here != there
	}
	if differ("the video flows", flowNames(mine), flowNames(theirs)) ||
		differ("the duration", own.Simulation.Duration.String(), other.Simulation.Duration.String()) {
		return
	}
	for i, flow := range mine {
		of := fmt.Sprintf(" of flow %q", flow.Name)
		differ("the frame rate"+of, frameRate(flow), frameRate(theirs[i]))
		differ("the start"+of, flow.Start.String(), theirs[i].Start.String())
		differ("the stop"+of, flow.Stop.String(), theirs[i].Stop.String())
		if own.Match.On == call.MatchEnergy && theirs[i].Leads() && !knowsRadios(other.Simulation, theirs[i]) {
			f.errorf("variant %q has no energy to match, since its flow %q has no radio, or one that it knows nothing of", other.Variant, flow.Name)
		}
	}
}

func knowsRadios(s nodes.Simulation, flow nodes.Flow) bool {
	route, _, _ := s.Topology.Routes(flow)
	return flow.Application.(call.Config).KnowsRadios(configsOf(route))
}

func flowNames(flows []nodes.Flow) string {
	names := make([]string, len(flows))
	for i, flow := range flows {
		names[i] = flow.Name
	}
	return fmt.Sprintf("%q", names)
}

// frameRate is exact and in lowest terms, so that equal text means equal rates.
func frameRate(flow nodes.Flow) string {
	rate := flow.Application.(call.Config).Clip.FrameRate()
	return big.NewRat(int64(rate.Frames), int64(rate.Seconds)).RatString() + " fps"
}
