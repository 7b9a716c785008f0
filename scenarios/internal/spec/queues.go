package spec

import (
	"slices"
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

const (
	defaultQueueLimit          = 100
	ethernetMTU       sim.Size = 1500
)

var (
	// A smaller quantum would only make a scheduler go round many times for each packet.
	quantum    = between(quantity.Size, 40, 1_000_000)
	bandWeight = count(1_000_000)
)

func (q *queueReader) kinds() kinds[links.QueueModel] {
	return kinds[links.QueueModel]{
		{"droptail", func(t *table) links.QueueModel { return queue.DropTail(readLimit(t, defaultQueueLimit)) }},
		{"red", readRED},
		{"wred", func(t *table) links.QueueModel { return readPrecedences(t, queue.AllPackets) }},
		{"rio", readRIO},
		{"codel", func(t *table) links.QueueModel { return readCoDel(t, 1000) }},
		{"fq-codel", readFQCoDel},
		{"priority", func(t *table) links.QueueModel {
			return queue.Priority{Bands: required(t, "bands", q.bands(readCap))}
		}},
		{"wrr", func(t *table) links.QueueModel {
			return queue.RoundRobin{Bands: required(t, "bands", q.bands(readWeight))}
		}},
		{"drr", func(t *table) links.QueueModel {
			return queue.RoundRobin{Bands: required(t, "bands", q.bands(readWeight)), Quantum: optional(t, "quantum", quantum, ethernetMTU)}
		}},
		{"diffserv", q.readPreset},
	}
}

// A queueReader decodes the queue of one direction of a link, and those nested in it.
type queueReader struct {
	// reaching holds the classes of the band being read; nil outside any.
	reaching   []links.DSCP
	schedulers []scheduler
}

// A scheduler is kept to be checked against the classes that cross its link.
type scheduler struct {
	bands            field
	reaching, listed []links.DSCP
}

func readQueue(t *table, w way) way {
	return optional(t, "queue", func(f field) way {
		var q queueReader
		w.Queue = q.kinds().with(f.extensions.Queues).decode(f, "kind", `{ kind = "droptail", limit = 100 }`)
		w.schedulers = q.schedulers
		return w
	}, w)
}

// bands takes a function that reads what the scheduler needs to know of each.
func (q *queueReader) bands(readShare func(*table) queue.Band) decoder[[]queue.Band] {
	return func(f field) []queue.Band {
		s := scheduler{bands: f, reaching: q.reaching}
		bands := listOf(tableOf(func(t *table) queue.Band {
			var classes []links.DSCP
			if t.fails(func() { classes = required(t, "classes", listOf(s.admit)) }) {
				classes = nil
			}
			band := readShare(t)
			band.Classes, q.reaching = classes, classes
			band.Queue = q.kinds().with(t.extensions.Queues).read(t, "kind")
			return band
		}))(f)
		q.reaching, q.schedulers = s.reaching, append(q.schedulers, s)
		return bands
	}
}

// admit decodes one class of a band.
func (s *scheduler) admit(f field) (dscp links.DSCP) {
	switch {
	case f.fails(func() { dscp = codePoint(f) }) || f.badClasses:
	case slices.Contains(s.listed, dscp):
		f.errorf("%q is already in a band of this queue; a class can be in only one", f.className(dscp))
	case s.reaching != nil && !slices.Contains(s.reaching, dscp):
		f.errorf("%q never gets here; add it to the classes of the band around this one", f.className(dscp))
	default:
		s.listed = append(s.listed, dscp)
	}
	return dscp
}

func readWeight(t *table) queue.Band { return queue.Band{Weight: optional(t, "weight", bandWeight, 1)} }

func readCap(t *table) queue.Band {
	limit := optional(t, "rate", rateCap, queue.Cap{})
	if !t.turnsOn("rate") {
		refuse(t, `goes with a cap; give the band a rate, such as "1Mbps" or "30%"`, "burst", "borrow")
	}
	if burst, borrow := optional(t, "burst", burstSize, ethernetMTU), optional(t, "borrow", boolean, false); limit != (queue.Cap{}) {
		limit.Burst, limit.Borrow = burst, borrow
	}
	return queue.Band{Cap: limit}
}

// rateCap decodes a rate, or a share of the link's.
func rateCap(f field) queue.Cap {
	if f.is("none") {
		return queue.Cap{}
	}
	if !strings.HasSuffix(strings.TrimSpace(f.value.Text), "%") {
		return queue.Cap{Rate: linkRate(f)}
	}
	var share float64
	if !f.fails(func() { share = probability(f) }) && share < 1e-4 {
		f.errorf("%q is too small; the least is 0.01%%", f.value.Text)
	}
	return queue.Cap{Share: share}
}

// check warns of a class that reaches the scheduler but has no band in it.
func (s *scheduler) check(dscp links.DSCP) {
	if slices.Contains(s.listed, dscp) || s.reaching != nil && !slices.Contains(s.reaching, dscp) {
		return
	}
	fate, name := "in the last band", s.bands.className(dscp)
	if slices.Contains(s.listed, links.BestEffort) {
		fate = "with best effort"
	}
	warning := s.bands.problem("class %q crosses this link but is in no band, so it goes %s", name, fate)
	warning.Warning = true
	s.bands.findings.addAbout(name, warning, nil)
}
