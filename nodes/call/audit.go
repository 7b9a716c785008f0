package call

import (
	"cmp"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// An auditor stands outside the simulation. It sees both ends and the network,
// and follows each frame until it has been shown and all its packets have ended.
type auditor struct {
	*session
	screen    screen
	deadlines *explainer

	open  sim.FIFO[*auditedFrame]
	first int // the number of the oldest open frame
	// released is how many frames the sender has let go of.
	released int
	blocks   map[int]*auditedBlock
	spare    []*auditedFrame
	times    []sim.Time
	outcomes []outcome

	// sum adds up the records of the measured frames.
	sum        results.Frame
	overBudget int
	// damaged counts the measured packets that arrived with flipped bits.
	damaged int
}

type auditedFrame struct {
	framing.Layout
	record   results.Frame
	gobs     [][]byte
	had      []bool // for each of those: whether the decoder had it
	codedMSE float64
	energy   sim.Energy // as the sender expected
	journeys []journey  // for each packet
	underway int
	isShown  bool
	lag      sim.Time // of the player when it was
}

// An outcome is what became of one of a frame's needs.
type outcome struct {
	// at is when it was met, or sim.Never.
	at, due sim.Time
	// own is the packet to blame, and by the one that met it.
	own, by *journey
}

// A journey is what became of one packet, over all its attempts.
type journey struct {
	// When its first attempt left, and when one first arrived; sim.Never if none did.
	firstLeft, arrived sim.Time
	// left and trail are those of the attempt that arrived.
	left  sim.Time
	trail []links.Passage
	// fate and place are those of its first attempt, if that was dropped.
	fate  links.Fate
	place string
	// withheld says that it is of a layer that the receiver has not joined.
	withheld bool
	// carried is what a transport did with it, and cause, in place of fate, why that did not deliver it.
	carried carrier.Journey
	cause   string
}

func newAuditor(s *session, newScreen screens) (*auditor, error) {
	screen, err := newScreen(s)
	a := &auditor{session: s, screen: screen, blocks: map[int]*auditedBlock{}, deadlines: newExplainer(s)}
	s.flow.Forward.Ended, s.flow.Forward.Withheld = a.ended, a.withheld
	return a, err
}

func (a *auditor) frame(number int) *auditedFrame { return *a.open.At(number - a.first) }

// coded opens the next frame.
func (a *auditor) coded(plan *video.Plan, layout *framing.Layout) {
	f := reuse(&a.spare)
	f.CopyFrom(layout)
	f.gobs, f.codedMSE, f.isShown = resized(f.gobs, len(plan.Units)), plan.CodedMSE, false
	for i, gob := range plan.Units {
		f.gobs[i] = append(f.gobs[i][:0], gob...)
	}
	f.journeys, f.had = f.journeys[:0], f.had[:0]
	if n := len(f.Blocks); n > 0 {
		f.journeys = resized(f.journeys, f.Blocks[n-1].End)
	}
	holdsAll := a.flow.Forward.Holds(uint8(a.Layers() - 1))
	for i := range f.journeys {
		// What becomes of the packet decides this, unless it is never sent.
		withheld := !holdsAll && !a.flow.Forward.Holds(a.layerOf(a.first+a.open.Len(), plan.Encoding, layout, i))
		f.journeys[i] = journey{firstLeft: sim.Never, arrived: sim.Never, trail: f.journeys[i].trail[:0], withheld: withheld}
	}
	a.open.Push(f)
}

// published takes the sender's half of a frame's record.
func (a *auditor) published(record *results.Frame, energy sim.Energy) {
	f := a.frame(record.Number)
	classSizes := f.record.ClassSizes[:0]
	if a.Record.Frame != nil {
		classSizes = nil // since a recorder may keep them
	}
	classSizes = append(classSizes, record.ClassSizes...)
	f.record, f.energy = *record, energy
	f.record.ClassSizes = classSizes
}

func (a *auditor) queued(frame, packet int, leaves sim.Time) {
	f := a.frame(frame)
	f.underway++
	f.journeys[packet].firstLeft = min(f.journeys[packet].firstLeft, leaves)
}

// remade notes a packet that a proxy has made. What becomes of it now is what counts.
func (a *auditor) remade(frame, packet int) {
	f := a.frame(frame)
	f.underway++
	f.journeys[packet].firstLeft, f.journeys[packet].place = min(f.journeys[packet].firstLeft, a.flow.Engine.Now()), ""
}

// release notes that the sender will not repeat a frame, or any before it.
func (a *auditor) release(frame int) { a.released = frame + 1 }

// finish follows the end of the simulation.
func (a *auditor) finish() error {
	a.release(a.frames - 1)
	a.closeFinished()
	return cmp.Or(a.failure, a.screen.finish())
}

func (a *auditor) metrics() []results.Metric {
	a.deadlines.endBurst()
	metrics := append(a.screen.metrics(), []results.Metric{
		{Name: "residual_loss", Value: float64(a.sum.MissingPackets) / float64(a.sum.Packets)},
		{Name: "frames_over_budget", Value: float64(a.overBudget)},
		{Name: "source_kbps", Value: a.flow.Kbps(a.sum.SourceSize)},
		{Name: "parity_kbps", Value: a.flow.Kbps(a.sum.ParitySize)},
	}...)
	if a.UDPLite {
		metrics = append(metrics, results.Metric{Name: "damaged", Value: float64(a.damaged)})
	}
	return metrics
}

func (a *auditor) ended(p *links.Packet, fate links.Fate, place string) {
	now, arrived := a.flow.Engine.Now(), place == ""
	if p.Label.Measured {
		a.deadlines.transmitted(p, fate == links.OnTime || fate == links.Late, now)
		if arrived && p.Damaged {
			a.damaged++
		}
	}
	a.settle(p, fate, place)
}

// settle notes that a packet has reached the receiver, or else the place where it ended.
func (a *auditor) settle(p *links.Packet, fate links.Fate, place string) {
	now, arrived := a.flow.Engine.Now(), place == ""
	a.endJourney(p, func(j *journey) {
		switch j.withheld = false; {
		case arrived && j.arrived == sim.Never:
			j.arrived, j.left, j.trail = now, p.Sent, append(j.trail, p.Trail...)
		case !arrived && j.place == "":
			j.fate, j.place = fate, place
		}
	})
}

func (a *auditor) withheld(p *links.Packet) {
	a.endJourney(p, func(j *journey) { j.withheld = j.arrived == sim.Never && j.place == "" })
}

// endJourney notes that one attempt is no longer underway.
func (a *auditor) endJourney(p *links.Packet, note func(*journey)) {
	h, _ := readHeader(p.Payload)
	if h.frame == noFrame {
		if h.span.Block > 0 {
			a.parityEnded(h.span.Block)
		}
		return
	}
	f := a.frame(h.frame)
	note(&f.journeys[h.packet])
	f.underway--
	a.closeFinished()
}

// wants reports whether a need is of a layer that the receiver has joined.
func (f *auditedFrame) wants(need framing.Need) bool {
	return need.Packet == framing.None || !f.journeys[need.Packet].withheld
}

// countMissing fills in the record's packets.
func (a *auditor) countMissing(f *auditedFrame) {
	r := &f.record
	r.Packets, r.MissingPackets = 0, 0
	for _, need := range f.Needs {
		if f.wants(need) {
			at, _ := a.met(f, need)
			r.Packets, r.MissingPackets = r.Packets+1, r.MissingPackets+one(at > a.due(r.Number, &f.Layout, need.Bundle)+f.lag)
		}
	}
}

// shown takes the GOBs that the receiver had of a frame, for which it stalled, and how far behind that left it.
func (a *auditor) shown(number int, gobs [][]byte, lag, stalled sim.Time) {
	f := a.frame(number)
	f.isShown, f.lag, f.record.Stalled = true, lag, stalled
	a.countMissing(f)
	if a.screen.show(f, gobs); a.Record.received != nil {
		a.Record.received(&f.record, gobs)
	}
	if a.Record.Spending != nil {
		a.Record.Spending(video.Spending{Cost: f.record.Cost, Energy: f.energy, Distortion: f.record.ExpectedMSE})
	}
	a.closeFinished()
}

// met returns when a need was met, or sim.Never, and the packet that met it.
func (a *auditor) met(f *auditedFrame, need framing.Need) (at sim.Time, by *journey) {
	at = sim.Never
	if need.Packet != framing.None {
		by = &f.journeys[need.Packet]
		if at = by.arrived; need.Plain() {
			return at, by
		}
	}
	block := f.journeys[f.Blocks[need.Block].First:f.Blocks[need.Block].End]
	a.times = a.times[:0]
	for i := range block {
		a.times = append(a.times, block[i].arrived)
	}
	if rebuilt := framing.Completion(a.times, len(block)-need.Tolerated); rebuilt < at {
		for i := range block {
			if block[i].arrived == rebuilt {
				at, by = rebuilt, &block[i]
			}
		}
	}
	return at, by
}

func (a *auditor) closeFinished() {
	for a.open.Len() > 0 && a.frame(a.first).isShown && a.frame(a.first).underway == 0 && (a.first < a.released || !a.stalls()) {
		a.close(a.frame(a.first))
		a.spare = append(a.spare, a.open.Pop())
		a.first++
	}
}

// close counts a frame, and explains its packets.
func (a *auditor) close(f *auditedFrame) {
	number := f.record.Number
	a.outcomes = a.outcomes[:0]
	for _, need := range f.Needs {
		slot := a.bundleSlot(number, f.Bundles[need.Bundle])
		slot.Due += f.lag
		o := outcome{due: slot.Due}
		switch o.at, o.by = a.met(f, need); {
		case need.Packet != framing.None:
			o.own = &f.journeys[need.Packet]
		case o.at == sim.Never:
			o.own = f.firstMissing(need.Block)
		default:
			o.own = o.by
		}
		if need.Packet == framing.None {
			slot.Ready = a.slot(number, a.gobs-1).Ready
		}
		if a.outcomes = append(a.outcomes, o); a.measured(number) && f.wants(need) {
			a.deadlines.explain(a.capture(number), slot, o.at, o.own, o.by)
		}
	}
	if a.Layers() > 1 { // since packets that were underway when it was shown may have been withheld
		a.countMissing(f)
	}
	if r := &f.record; a.measured(number) {
		a.sum.SourceSize, a.sum.ParitySize = a.sum.SourceSize+r.SourceSize, a.sum.ParitySize+r.ParitySize
		a.sum.Packets, a.sum.MissingPackets = a.sum.Packets+r.Packets, a.sum.MissingPackets+r.MissingPackets
		a.overBudget += one(r.OverBudget)
	}
	a.screen.review(f, a.outcomes)
}

func (f *auditedFrame) firstMissing(block int) *journey {
	i := f.Blocks[block].First
	for f.journeys[i].arrived != sim.Never {
		i++
	}
	return &f.journeys[i]
}
