package call

import (
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// A history holds recent frames, for the sender to judge and to repeat from.
type history struct {
	frames sim.FIFO[*sentFrame]
	// settled is how many of the oldest frames nothing more can be learned of.
	settled int
	spare   []*sentFrame
}

type sentFrame struct {
	number int
	gobs   []sentGOB
}

type sentGOB struct {
	data      []byte
	due       sim.Time
	fragments []fragment
	// loss is the probability that the encoder holds; negative if that is not known.
	loss float64
}

// A fragment is the part of a GOB that one packet holds.
type fragment struct {
	offset, end int
	attempts    []attempt
	// missing says that every attempt so far has probably failed.
	missing bool
}

// An attempt is one packet that carries a fragment.
type attempt struct {
	sequence uint64
	class    int
	leaves   sim.Time
}

// add keeps a copy of a frame, cut into fragments of at most room bytes.
func (h *history) add(number int, gobs []video.GOB, slots []video.Slot, room int) *sentFrame {
	var f *sentFrame
	if n := len(h.spare); n > 0 {
		f, h.spare = h.spare[n-1], h.spare[:n-1]
	} else {
		f = &sentFrame{gobs: make([]sentGOB, len(gobs))}
	}
	f.number = number
	for i, gob := range gobs {
		g := &f.gobs[i]
		g.data, g.due, g.loss = append(g.data[:0], gob.Data...), slots[i].Due, gob.Loss
		count := (len(g.data) + room - 1) / room
		g.fragments = slices.Grow(g.fragments[:0], count)[:count]
		for j := range g.fragments {
			g.fragments[j] = fragment{
				offset: j * room, end: min((j+1)*room, len(g.data)),
				attempts: g.fragments[j].attempts[:0], missing: true,
			}
		}
	}
	h.frames.Push(f)
	return f
}

func (h *history) gob(frame, gob int) *sentGOB {
	return &(*h.frames.At(frame - (*h.frames.At(0)).number)).gobs[gob]
}

func (h *history) dropOldest() {
	h.spare = append(h.spare, h.frames.Pop())
	h.settled--
}

// missingSize returns the bytes of the fragments that are missing, and their number.
func (g *sentGOB) missingSize() (size sim.Size, fragments int) {
	for _, f := range g.fragments {
		if f.missing {
			size, fragments = size+sim.Size(f.end-f.offset), fragments+1
		}
	}
	return size, fragments
}
