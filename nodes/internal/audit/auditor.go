package audit

import (
	"cmp"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/scratch"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// An Auditor follows each of one receiver's frames until it has been shown and all its packets have ended.
type Auditor struct {
	*Call
	screen    screen
	deadlines *explainer

	open  sim.FIFO[*frame]
	first int // the number of the oldest open frame
	// released is how many frames the sender has let go of.
	released int
	blocks   map[int]*spanBlock
	// delivering is the journey of the last message that a transport delivered, if there is one.
	delivering carrier.Journey
	spare      []*frame
	times      []sim.Time
	outcomes   []outcome

	// sum adds up the records of the measured frames.
	sum        results.Frame
	overBudget int
	// damaged counts the measured packets that arrived with flipped bits.
	damaged int
}

func newAuditor(s *Call, newScreen screens) (*Auditor, error) {
	screen, err := newScreen(s)
	a := &Auditor{Call: s, screen: screen, blocks: map[int]*spanBlock{}, deadlines: newExplainer(s)}
	s.Flow.Forward.Ended, s.Flow.Forward.Withheld, s.Flow.Finish = a.ended, a.withheld, a.finish
	return a, err
}

func (a *Auditor) frame(number int) *frame { return *a.open.At(number - a.first) }

func (a *Auditor) coded(plan *video.Plan, layout *framing.Layout) {
	f := scratch.Reuse(&a.spare)
	f.CopyFrom(layout)
	f.gobs, f.codedMSE, f.isShown = scratch.Resized(f.gobs, len(plan.Units)), plan.CodedMSE, false
	for i, gob := range plan.Units {
		f.gobs[i] = append(f.gobs[i][:0], gob...)
	}
	f.journeys, f.had = f.journeys[:0], f.had[:0]
	if n := len(f.Blocks); n > 0 {
		f.journeys = scratch.Resized(f.journeys, f.Blocks[n-1].End)
	}
	holdsAll := a.Flow.Forward.Holds(uint8(a.Layers - 1))
	for i := range f.journeys {
		// What becomes of the packet decides this, unless it is never sent.
		withheld := !holdsAll && !a.Flow.Forward.Holds(a.LayerOf(a.first+a.open.Len(), plan.Encoding, layout, i))
		f.journeys[i] = journey{firstLeft: sim.Never, arrived: sim.Never, trail: f.journeys[i].trail[:0], withheld: withheld}
	}
	a.open.Push(f)
	a.screen.coded(plan)
}

func (a *Auditor) published(record *results.Frame, energy sim.Energy) {
	f := a.frame(record.Number)
	classSizes := f.record.ClassSizes[:0]
	if a.Record.Frame != nil {
		classSizes = nil // since a recorder may keep them
	}
	classSizes = append(classSizes, record.ClassSizes...)
	f.record, f.energy = *record, energy
	f.record.ClassSizes = classSizes
}

func (a *Auditor) queued(frame, packet int, leaves sim.Time) {
	f := a.frame(frame)
	f.underway++
	f.journeys[packet].firstLeft = min(f.journeys[packet].firstLeft, leaves)
}

// Remade notes a packet that a proxy has made. What becomes of it now is what counts.
func (a *Auditor) Remade(frame, packet int) {
	f := a.frame(frame)
	f.underway++
	f.journeys[packet].firstLeft, f.journeys[packet].place = min(f.journeys[packet].firstLeft, a.Flow.Engine.Now()), ""
}

func (a *Auditor) release(frame int) { a.released = frame + 1 }

// finish follows the end of the simulation.
func (a *Auditor) finish() error {
	a.release(a.Frames - 1)
	a.closeFinished()
	return cmp.Or(a.Flow.Failure(), a.screen.finish())
}

// Metrics returns those of what the receiver had, once the flow has finished.
func (a *Auditor) Metrics() []results.Metric {
	a.deadlines.endBurst()
	metrics := append(a.screen.metrics(), []results.Metric{
		{Name: "residual_loss", Value: float64(a.sum.MissingPackets) / float64(a.sum.Packets)},
		{Name: "frames_over_budget", Value: float64(a.overBudget)},
		{Name: "source_kbps", Value: a.Flow.Kbps(a.sum.SourceSize)},
		{Name: "parity_kbps", Value: a.Flow.Kbps(a.sum.ParitySize)},
	}...)
	if a.UDPLite {
		metrics = append(metrics, results.Metric{Name: "damaged", Value: float64(a.damaged)})
	}
	return metrics
}

// Declined notes a packet that a proxy is about to discard.
func (a *Auditor) Declined(p *links.Packet) {
	if p.Label.Measured {
		a.deadlines.transmitted(p, false, a.Flow.Engine.Now())
	}
}

func (a *Auditor) ended(p *links.Packet, fate links.Fate, place string) {
	now, arrived := a.Flow.Engine.Now(), place == ""
	if p.Label.Measured {
		a.deadlines.transmitted(p, fate == links.OnTime || fate == links.Late, now)
		if arrived && p.Damaged {
			a.damaged++
		}
	}
	a.settle(p, fate, place)
}

// settle notes that a packet has reached the receiver, or else the place where it ended.
func (a *Auditor) settle(p *links.Packet, fate links.Fate, place string) {
	now, arrived := a.Flow.Engine.Now(), place == ""
	a.endJourney(p, func(j *journey) {
		switch j.withheld = false; {
		case arrived && j.arrived == sim.Never:
			j.arrived, j.left, j.trail = now, p.Sent, append(j.trail, p.Trail...)
		case !arrived && j.place == "":
			j.fate, j.place = fate, place
		}
	})
}

func (a *Auditor) withheld(p *links.Packet) {
	a.endJourney(p, func(j *journey) { j.withheld = j.arrived == sim.Never && j.place == "" })
}

// endJourney notes that one attempt is no longer underway.
func (a *Auditor) endJourney(p *links.Packet, note func(*journey)) {
	h, _ := rtp.ReadHeader(p.Payload)
	if h.Frame == rtp.NoFrame {
		if h.Span.Block > 0 {
			a.parityEnded(h.Span.Block)
		}
		return
	}
	f := a.frame(h.Frame)
	note(&f.journeys[h.Packet])
	f.underway--
	a.closeFinished()
}

// countMissing fills in the record's packets.
func (a *Auditor) countMissing(f *frame) {
	r := &f.record
	r.Packets, r.MissingPackets = 0, 0
	for _, need := range f.Needs {
		if f.wants(need) {
			at, _ := a.met(f, need)
			r.Packets, r.MissingPackets = r.Packets+1, r.MissingPackets+one(at > a.Due(r.Number, &f.Layout, need.Bundle)+f.lag)
		}
	}
}

// Shown takes the GOBs that the receiver had of a frame, for which it stalled, and how far behind that left it.
func (a *Auditor) Shown(number int, gobs [][]byte, lag, stalled sim.Time) {
	f := a.frame(number)
	f.isShown, f.lag, f.record.Stalled = true, lag, stalled
	a.countMissing(f)
	if a.screen.show(f, gobs); a.Received != nil {
		a.Received(&f.record, gobs)
	}
	if a.Record.Spending != nil {
		a.Record.Spending(video.Spending{Cost: f.record.Cost, Energy: f.energy, Distortion: f.record.ExpectedMSE})
	}
	a.closeFinished()
}

// met returns when a need was met, or sim.Never, and the packet that met it.
func (a *Auditor) met(f *frame, need framing.Need) (at sim.Time, by *journey) {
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

func (a *Auditor) closeFinished() {
	for a.open.Len() > 0 && a.frame(a.first).isShown && a.frame(a.first).underway == 0 && (a.first < a.released || !a.Stalls) {
		a.close(a.frame(a.first))
		a.spare = append(a.spare, a.open.Pop())
		a.first++
	}
}

// close counts a frame, and explains its packets.
func (a *Auditor) close(f *frame) {
	number := f.record.Number
	a.outcomes = a.outcomes[:0]
	for _, need := range f.Needs {
		slot := a.BundleSlot(number, f.Bundles[need.Bundle])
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
			slot.Ready = a.Slot(number, a.GOBs-1).Ready
		}
		if a.outcomes = append(a.outcomes, o); a.Measured(number) && f.wants(need) {
			a.deadlines.explain(a.Capture(number), slot, o.at, o.own, o.by)
		}
	}
	if a.Layers > 1 { // since packets that were underway when it was shown may have been withheld
		a.countMissing(f)
	}
	if r := &f.record; a.Measured(number) {
		a.sum.SourceSize, a.sum.ParitySize = a.sum.SourceSize+r.SourceSize, a.sum.ParitySize+r.ParitySize
		a.sum.Packets, a.sum.MissingPackets = a.sum.Packets+r.Packets, a.sum.MissingPackets+r.MissingPackets
		a.overBudget += one(r.OverBudget)
	}
	a.screen.review(f, a.outcomes)
}
