package spec

import (
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/sim"
)

// A journey is one of the ways that a flow's packets take.
type journey struct {
	name string
	legs [][]nodes.Hop
}

func direct(name string, route []nodes.Hop) journey { return journey{name, [][]nodes.Hop{route}} }

// journeys returns those that are known: to each receiver, and by any second route.
func (f *flow) journeys() (all []journey) {
	switch {
	case f.route == nil:
	case f.Group != nil:
		for _, r := range f.receivers {
			all = append(all, journey{fmt.Sprintf("the route to %q", r.To), r.legs})
		}
	case f.secondRoute != nil:
		all = []journey{direct("the route", f.route), direct("the second route", f.secondRoute)}
	default:
		all = []journey{direct("the route", f.route)}
	}
	return all
}

// tooSlow describes the first journey that, at some time in the flow's life, takes
// longer than allowed for the quickest of some packets. It returns "" if there is none.
func (f *flow) tooSlow(classes []links.DSCP, size sim.Size, allowed sim.Time) string {
	for _, j := range f.journeys() {
		for at := f.Start; at < f.Stop; {
			delay, until := f.leastDelay(j, classes, size, at)
			switch {
			case delay <= allowed:
				at = until
			case at == f.Start:
				return fmt.Sprintf("%s takes at least %v", j.name, delay)
			default:
				return fmt.Sprintf("from %v on, %s takes at least %v", at, j.name, delay)
			}
		}
	}
	return ""
}

// leastDelay goes by the settings in force at a time, and says when they next change.
func (f *flow) leastDelay(j journey, classes []links.DSCP, size sim.Size, at sim.Time) (delay, until sim.Time) {
	until = sim.Never
	for _, leg := range j.legs {
		for _, hop := range leg {
			if t := f.treatments[direction{hop.Link.Name, hop.Reversed}]; t.rules != nil {
				classes = t.condition(f.Origin(leg), classes, largestOf{})
			}
			if len(classes) == 0 { // all are dropped here
				return delay, until
			}
			link, change := hop.Config().At(at)
			delay, until = min(sim.Never/2, delay+leastCrossing(link, classes, size)), min(until, change)
		}
	}
	return delay, until
}

func leastCrossing(link *links.Config, classes []links.DSCP, size sim.Size) sim.Time {
	var delays []sim.Time
	for _, class := range classes {
		channel := link.ChannelFor(class)
		if channel.Replay != nil {
			channel.Delay += channel.Replay.LeastDelay()
		}
		delays = append(delays, channel.Delay)
	}
	switch {
	case link.Bearer != nil:
		return slices.Min(delays) + link.Bearer.Interval
	case link.Trace != nil: // which may send a packet at once
		return slices.Min(delays)
	}
	return slices.Min(delays) + link.Rate.TimeFor(size)
}

// warnOfLateness reports whether it warned.
func warnOfLateness(f *flow, c call.Config) bool {
	var classes []links.DSCP
	for _, class := range c.Classes {
		classes = append(classes, class.DSCP)
	}
	allowed := c.TimeToArrive()
	slow := f.tooSlow(classes, c.Header, allowed)
	switch {
	case slow == "" || allowed <= 0: // which is refused
		return false
	case c.Stream != nil && c.Stream.Stall != nil:
		f.child("deadline").warnf("is %v, but %s, so the player must stall", c.Deadline, slow)
	default:
		f.child("deadline").warnf("%v leaves a packet %.5gms after coding and decoding, but %s, so none can arrive in time", c.Deadline, allowed.Milliseconds(), slow)
	}
	return true
}
