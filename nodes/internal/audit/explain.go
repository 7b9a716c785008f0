package audit

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const (
	atSender = "sender"
	// The sender and each link have this many stages.
	stagesEach = 3
)

// The causes of a missing packet that are not the fates of links.
const (
	Expired   = "expired"
	Abandoned = "abandoned"
)

// An explainer splits each source packet's delay into its stages, and gives
// each missing one a cause and a place.
type explainer struct {
	results.Deadlines
	places []string
	// routes has, for each of the flow's, the index among those of each link.
	routes [2][]int
	parts  []sim.Time
	burst  int // missing packets in a row so far
}

func newExplainer(s *Call) *explainer {
	e := &explainer{places: []string{atSender}}
	if e.routes[0] = e.placesOf(s.Flow.Forward); s.Flow.SecondForward != nil {
		e.routes[1] = e.placesOf(s.Flow.SecondForward)
	}
	e.Deadline = s.Playout
	parts := []results.Part{{Stage: results.StageCoding}, {Stage: results.StageSenderBuffer}, {Stage: results.StageRepair}}
	for _, link := range e.places[1:] {
		for _, stage := range [stagesEach]string{results.StageQueueing, results.StageTransmission, results.StagePropagation} {
			parts = append(parts, results.Part{Stage: stage, Link: link})
		}
	}
	if s.Carried {
		parts = append(parts, carriageStages...)
	}
	e.Arrived.Parts, e.Late.Parts, e.parts = parts, slices.Clone(parts), make([]sim.Time, len(parts))
	for _, class := range s.Classes {
		e.Classes = append(e.Classes, results.ClassDelays{Class: class.Name})
	}
	s.Flow.Deadlines = &e.Deadlines
	return e
}

// placesOf adds the links of a route that are not yet among the places.
func (e *explainer) placesOf(route *wire.Socket) (indices []int) {
	for _, link := range route.LinkNames() {
		if !slices.Contains(e.places[1:], link) {
			e.places = append(e.places, link)
		}
		indices = append(indices, 1+slices.Index(e.places[1:], link))
	}
	return indices
}

// transmitted counts any packet in the class that it was sent in, however it was remarked.
func (e *explainer) transmitted(p *links.Packet, arrived bool, now sim.Time) {
	h, _ := rtp.ReadHeader(p.Payload)
	e.transmittedIn(h.Class, p, arrived, now)
}

func (e *explainer) transmittedIn(index int, p *links.Packet, arrived bool, now sim.Time) {
	class := &e.Classes[index]
	if class.Sent++; arrived {
		class.Delays.Add(now - p.Sent)
	}
}

// explain takes the next source packet, which could be had from the given time
// thanks to the packet by: its own, or the one that let parity rebuild it.
func (e *explainer) explain(captured sim.Time, slot video.Slot, at sim.Time, own, by *journey) {
	e.Packets++
	switch {
	case at != sim.Never:
		e.split(captured, slot.Ready, own, by)
		e.add(&e.Arrived)
		e.Needed.Add(e.Deadline + at - slot.Due)
		if at <= slot.Due {
			e.endBurst()
			return
		}
		e.add(&e.Late)
		e.blame(links.Late.String(), e.longestStay())
	case own.firstLeft == sim.Never:
		e.blame(Expired, atSender)
	default:
		e.blame(cmp.Or(own.cause, own.fate.String()), own.place)
	}
	e.burst++
}

func (e *explainer) split(captured, ready sim.Time, own, by *journey) {
	clear(e.parts)
	left := own.firstLeft
	if left == sim.Never {
		left = ready
	}
	e.parts[0], e.parts[1] = ready-captured, min(left, by.arrived)-ready
	if by.left < left { // it was rebuilt once a straggler from before it came in
		e.parts[2] = max(0, by.arrived-left)
		return
	}
	e.parts[2] = by.left - left
	landed := by.arrived
	if waits := e.carriageParts(); len(waits) > 0 {
		waits[0], waits[1], waits[2] = by.waits()
		landed = by.carried.Whole
	}
	route := e.routes[one(by.carried.OnSecondRoute)]
	for hop, p := range by.trail {
		reached := landed
		if hop+1 < len(by.trail) {
			reached = by.trail[hop+1].Reached
		}
		stages := e.parts[stagesEach*route[hop]:]
		stages[0], stages[1], stages[2] = p.Started-p.Reached, p.Transmitted-p.Started, reached-p.Transmitted
	}
}

// carriageParts is empty over UDP.
func (e *explainer) carriageParts() []sim.Time { return e.parts[stagesEach*len(e.places):] }

func (e *explainer) add(to *results.Split) {
	to.Packets++
	for i, part := range e.parts {
		to.Parts[i].Time += part
	}
}

// longestStay returns where the packet just split spent longest, once coded.
func (e *explainer) longestStay() (place string) {
	place, longest := atSender, e.parts[1]+e.parts[2]
	if waits := e.carriageParts(); len(waits) > 0 {
		if longest += waits[0] + waits[1]; waits[2] > longest {
			place, longest = atReceiver, waits[2]
		}
	}
	for i := 1; i < len(e.places); i++ {
		stages := e.parts[stagesEach*i:]
		if stay := stages[0] + stages[1] + stages[2]; stay > longest {
			place, longest = e.places[i], stay
		}
	}
	return place
}

func (e *explainer) blame(fate, place string) {
	i := slices.IndexFunc(e.Missing, func(c results.Cause) bool { return c.Fate == fate && c.Place == place })
	if i < 0 {
		i, e.Missing = len(e.Missing), append(e.Missing, results.Cause{Fate: fate, Place: place})
	}
	e.Missing[i].Packets++
}

func (e *explainer) endBurst() {
	if e.burst == 0 {
		return
	}
	i, found := slices.BinarySearchFunc(e.Bursts, e.burst, func(b results.Burst, length int) int { return cmp.Compare(b.Length, length) })
	if !found {
		e.Bursts = slices.Insert(e.Bursts, i, results.Burst{Length: e.burst})
	}
	e.Bursts[i].Count++
	e.burst = 0
}
