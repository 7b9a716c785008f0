package nodes_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/sim"
)

// length counts a unit of weight as more than any sum of delays, so that delay only breaks ties.
func length(hop nodes.Hop) sim.Time {
	return sim.Time(max(1, hop.Link.Weight))*1000*sim.Second + hop.Config().Delay
}

func start(hop nodes.Hop) string { return nodes.Hop{Link: hop.Link, Reversed: !hop.Reversed}.To() }

func floydWarshall(all []nodes.Node, joins []nodes.Link) map[[2]string]sim.Time {
	shortest := map[[2]string]sim.Time{}
	offer := func(from, to string, length sim.Time) {
		if known, ok := shortest[[2]string{from, to}]; !ok || length < known {
			shortest[[2]string{from, to}] = length
		}
	}
	for i := range joins {
		for _, hop := range []nodes.Hop{{Link: &joins[i]}, {Link: &joins[i], Reversed: true}} {
			offer(start(hop), hop.To(), length(hop))
		}
	}
	for _, via := range all {
		for _, from := range all {
			for _, to := range all {
				first, hasFirst := shortest[[2]string{from.Name, via.Name}]
				second, hasSecond := shortest[[2]string{via.Name, to.Name}]
				if via.Router && hasFirst && hasSecond {
					offer(from.Name, to.Name, first+second)
				}
			}
		}
	}
	return shortest
}

// walk returns a route's length, after checking that it is a path through routers.
func walk(t *rapid.T, all []nodes.Node, route []nodes.Hop, from, to string) (total sim.Time) {
	at := from
	for i, hop := range route {
		if start(hop) != at || i > 0 && !slices.Contains(all, nodes.Node{Name: at, Router: true}) {
			t.Fatalf("the route from %s to %s leaves %s by %s", from, to, at, hop.Name())
		}
		at, total = hop.To(), total+length(hop)
	}
	if at != to {
		t.Fatalf("the route from %s to %s ends at %s", from, to, at)
	}
	return total
}

func TestRoutesAgreeWithFloydWarshall(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		all, joins := drawNetwork(t, "n")
		shortest, routes := floydWarshall(all, joins), topology(t, all, joins)
		for _, from := range all {
			for _, to := range all {
				route, err := routes.Route(from.Name, to.Name)
				want, joined := shortest[[2]string{from.Name, to.Name}]
				if (err == nil) != (joined && from != to) {
					t.Fatalf("from %s to %s: error %v, joined %v", from.Name, to.Name, err, joined)
				}
				if err != nil {
					continue
				}
				if got := walk(t, all, route, from.Name, to.Name); got != want {
					t.Fatalf("from %s to %s is %d long, want %d", from.Name, to.Name, got, want)
				}
				if fresh, _ := topology(t, all, joins).Route(from.Name, to.Name); !slices.Equal(fresh, route) {
					t.Fatalf("the route from %s to %s depends on those found before it", from.Name, to.Name)
				}
			}
		}
	})
}

func TestALinkNeedsTwoKnownEnds(t *testing.T) {
	for to, want := range map[string]string{"c": `no node "c"`, "a": `both ends are "a"`} {
		_, err := nodes.NewTopology([]nodes.Node{{Name: "a"}, {Name: "b"}}, []nodes.Link{{Name: "x", From: "a", To: to}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
