package links_test

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/sim"
)

// At this rate a byte takes a nanosecond, so small numbers make many ties.
const bytePerNanosecond = 8 * sim.Gbps

type wireSpec struct {
	Slowness, Delay sim.Time
	Limit           int
}

// A journey is a packet to send. If it Retries, it is sent once more the instant that it ends.
type journey struct {
	At      sim.Time
	Size    sim.Size
	Route   []int
	Retries bool
}

// An ending names the link that dropped the packet, or none.
type ending struct {
	journey int
	at      sim.Time
	link    string
}

// plainNetwork has an event for everything, in a slice that it searches.
type plainNetwork struct {
	specs   []wireSpec
	now     sim.Time
	times   []sim.Time
	events  []func()
	held    [][]func() // for each link, how to start each packet; the first has started
	endings []ending
}

func (n *plainNetwork) at(at sim.Time, event func()) {
	n.times, n.events = append(n.times, at), append(n.events, event)
}

func (n *plainNetwork) forward(id int, j journey, hop int) {
	if hop == len(j.Route) {
		n.end(id, j, "")
		return
	}
	link := j.Route[hop]
	spec := n.specs[link]
	if len(n.held[link]) > spec.Limit {
		n.end(id, j, strconv.Itoa(link))
		return
	}
	start := func() {
		n.at(n.now+spec.Slowness*sim.Time(j.Size), func() {
			n.at(n.now+spec.Delay, func() { n.forward(id, j, hop+1) })
			if n.held[link] = n.held[link][1:]; len(n.held[link]) > 0 {
				n.held[link][0]()
			}
		})
	}
	if n.held[link] = append(n.held[link], start); len(n.held[link]) == 1 {
		start()
	}
}

func (n *plainNetwork) end(id int, j journey, link string) {
	if n.endings = append(n.endings, ending{id, n.now, link}); j.Retries {
		j.Retries = false
		n.forward(id, j, 0)
	}
}

func plainEndings(specs []wireSpec, journeys []journey) []ending {
	n := &plainNetwork{specs: specs, held: make([][]func(), len(specs))}
	for id, j := range journeys {
		n.at(j.At, func() { n.forward(id, j, 0) })
	}
	for len(n.times) > 0 {
		n.now = slices.Min(n.times)
		i := slices.Index(n.times, n.now)
		event := n.events[i]
		n.times, n.events = slices.Delete(n.times, i, i+1), slices.Delete(n.events, i, i+1)
		event()
	}
	return n.endings
}

// opaque hides from a link that its queue is passive.
type opaque struct{ queue.DropTail }

func (o opaque) NewQueue(port links.Port) links.Queue {
	return struct{ links.Queue }{o.DropTail.NewQueue(port)}
}

type realNetwork struct {
	engine   *sim.Engine
	links    []*links.Link
	journeys []journey
	endings  []ending
}

func (n *realNetwork) send(id int) {
	var route []*links.Link
	for _, link := range n.journeys[id].Route {
		route = append(route, n.links[link])
	}
	(&links.Packet{Flow: id, Size: n.journeys[id].Size}).Send(route, n)
}

func (n *realNetwork) Arrived(p *links.Packet) { n.end(p.Flow, "") }

func (n *realNetwork) Dropped(p *links.Packet, at *links.Link, _ links.Reason) {
	n.end(p.Flow, at.Name())
}

func (n *realNetwork) end(id int, link string) {
	if n.endings = append(n.endings, ending{id, n.engine.Now(), link}); n.journeys[id].Retries {
		n.journeys[id].Retries = false
		n.send(id)
	}
}

func runReal(t *rapid.T, specs []wireSpec, journeys []journey, shortcuts bool) (endings []ending, stats []links.Stats) {
	n := &realNetwork{engine: sim.NewEngine(1, 1), journeys: slices.Clone(journeys)}
	for i, spec := range specs {
		tail := queue.DropTail{Packets: spec.Limit}
		config := links.Config{Rate: bytePerNanosecond / sim.Rate(spec.Slowness), Queue: tail, Channel: links.Channel{Delay: spec.Delay}}
		if !shortcuts {
			config.Queue = opaque{tail}
			config.Schedule = []links.Phase{{From: sim.Second, Config: config}}
		}
		n.links = append(n.links, links.New(n.engine, strconv.Itoa(i), &config, 5, 40))
	}
	for id, j := range journeys {
		n.engine.NewTimer(func() { n.send(id) }).Set(j.At)
	}
	if err := n.engine.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, link := range n.links {
		s := link.Stats()
		if math.IsNaN(s.MeanWaitMs) { // which equals nothing
			s.MeanWaitMs = -1
		}
		stats = append(stats, s)
	}
	return n.endings, stats
}

func TestShortcutsAgreeWithAPlainNetwork(t *testing.T) {
	const linkCount = 5
	anyWire := rapid.Custom(func(t *rapid.T) wireSpec {
		return wireSpec{sim.Time(rapid.IntRange(1, 2).Draw(t, "slowness")), sim.Time(rapid.IntRange(0, 6).Draw(t, "delay")), rapid.IntRange(1, 3).Draw(t, "limit")}
	})
	anyJourney := rapid.Custom(func(t *rapid.T) journey {
		return journey{
			sim.Time(rapid.IntRange(0, 60).Draw(t, "at")), sim.Size(rapid.IntRange(1, 3).Draw(t, "size")),
			rapid.SliceOfN(rapid.IntRange(0, linkCount-1), 1, 4).Draw(t, "route"), rapid.Bool().Draw(t, "retries"),
		}
	})
	rapid.Check(t, func(t *rapid.T) {
		specs, journeys := rapid.SliceOfN(anyWire, linkCount, linkCount).Draw(t, "links"), rapid.SliceOfN(anyJourney, 30, 80).Draw(t, "journeys")
		want := plainEndings(specs, journeys)
		quick, quickStats := runReal(t, specs, journeys, true)
		slow, slowStats := runReal(t, specs, journeys, false)
		if !slices.Equal(quick, want) || !slices.Equal(slow, want) {
			t.Fatalf("\nwith shortcuts %v\n       without %v\n          want %v", quick, slow, want)
		}
		if !slices.Equal(quickStats, slowStats) {
			t.Fatalf("\nwith shortcuts %+v\n       without %+v", quickStats, slowStats)
		}
	})
}
