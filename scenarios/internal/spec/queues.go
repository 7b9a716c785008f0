package spec

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
)

const defaultQueueLimit = 100

func (q *queueReader) kinds() kinds[links.QueueModel] {
	return kinds[links.QueueModel]{
		{"droptail", func(t *table) links.QueueModel {
			return dropTail(readLimit(t, defaultQueueLimit))
		}},
		{"priority", func(t *table) links.QueueModel {
			return queue.Priority{Bands: required(t, "bands", q.bands)}
		}},
	}
}

// A queueReader decodes the queue of one direction of a link, and those nested in it.
type queueReader struct {
	// reaching holds the classes of the band being read; nil outside any.
	reaching   []links.Class
	schedulers []scheduler
}

// A scheduler is kept to be checked against the classes that cross its link.
type scheduler struct {
	bands    field
	reaching []links.Class
	listed   []links.Class
}

type direction struct {
	link     string
	reversed bool
}

func readQueue(t *table, w way) way {
	return optional(t, "queue", func(f field) way {
		var q queueReader
		w.Queue = q.kinds().decode(f, "kind", `{ kind = "droptail", limit = 100 }`)
		w.schedulers = q.schedulers
		return w
	}, w)
}

func (q *queueReader) bands(f field) []queue.Band {
	s := scheduler{bands: f, reaching: q.reaching}
	bands := listOf(tableOf(func(t *table) (band queue.Band) {
		var classes []links.Class
		if t.fails(func() { classes = required(t, "classes", listOf(s.admit)) }) {
			classes = nil
		}
		for _, class := range classes {
			band.Classes = append(band.Classes, class.DSCP)
		}
		q.reaching = classes
		band.Queue = q.kinds().read(t, "kind")
		return band
	}))(f)
	q.reaching, q.schedulers = s.reaching, append(q.schedulers, s)
	return bands
}

// admit decodes one class of a band.
func (s *scheduler) admit(f field) links.Class {
	c := class(f)
	switch {
	case c.Name == "":
	case slices.Contains(s.listed, c):
		f.errorf("%q is already in a band of this queue; a class can be in only one", c.Name)
	case s.reaching != nil && !slices.Contains(s.reaching, c):
		f.errorf("%q never gets here; add it to the classes of the band around this one", c.Name)
	default:
		s.listed = append(s.listed, c)
	}
	return c
}

// checkBands warns of a class that takes a route on which some scheduler has no band for it.
func (r *reader) checkBands(route []nodes.Hop, c links.Class) {
	for _, hop := range route {
		for _, s := range r.schedulers[direction{hop.Link.Name, hop.Reversed}] {
			if slices.Contains(s.listed, c) || s.reaching != nil && !slices.Contains(s.reaching, c) {
				continue
			}
			fate := "in the last band"
			if slices.Contains(s.listed, r.classByName[bestEffort]) {
				fate = "with best effort"
			}
			warning := s.bands.problem("class %q crosses this link but is in no band, so it goes %s", c.Name, fate)
			warning.Warning = true
			r.findings.addAbout(c.Name, warning, nil)
		}
	}
}
