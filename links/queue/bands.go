package queue

import (
	"slices"

	"github.com/vidsim/vidsim/links"
)

// A Band is one of a scheduler's queues, which may be a scheduler itself, and
// the classes that use it. A class that no band lists is treated as best
// effort (RFC 2474, section 3), which is in the last band unless one lists it.
type Band struct {
	Classes []links.DSCP
	Queue   links.QueueModel
	// Weight is for RoundRobin, where it is at least 1.
	Weight int
	// Cap is for Priority.
	Cap Cap
}

// bands sorts arriving packets into queues by their DSCP.
type bands struct {
	queues []links.Queue
	bandOf [links.CodePoints]uint8
}

func newBands(config []Band, port links.Port) bands {
	var b bands
	for _, band := range config {
		b.queues = append(b.queues, band.Queue.NewQueue(port))
	}
	find := func(class links.DSCP, otherwise int) int {
		if i := slices.IndexFunc(config, func(band Band) bool { return slices.Contains(band.Classes, class) }); i >= 0 {
			return i
		}
		return otherwise
	}
	bestEffort := find(links.BestEffort, len(config)-1)
	for class := range links.DSCP(links.CodePoints) {
		b.bandOf[class] = uint8(find(class, bestEffort))
	}
	return b
}

func (b *bands) Enqueue(p *links.Packet) { b.queues[b.bandOf[p.DSCP]].Enqueue(p) }
