package call

import (
	"cmp"
	"math"
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/schedule"
	"github.com/vidsim/vidsim/nodes/internal/scratch"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/stream"
)

// What is left of a frame's gain once an ancestor is lost for good. A decoder conceals
// the gap and goes on. In a trace the frame counts for nothing, and is sent only if there is room.
const concealedShare, undecodableShare = 0.25, 1e-3

// A dispatcher sends a stored stream by RaDiO (Chou and Miao 2006). Frames
// enter the history unsent, and once a frame period it picks the packets,
// new or repeated, that go into the buffer.
type dispatcher struct {
	onRequest
	server    *server
	scheduler schedule.Scheduler
	problem   schedule.Problem
	// opportunity counts the frame periods so far.
	opportunity int
	allowance   sim.Size
	units       []offer     // for each of the problem's
	channels    []video.Way // likewise
	// For each frame so far: once it is past due, its chance of being
	// decodable; until then, its last unit, which carries its gain.
	usable   []float64
	lastUnit []int
	// closed is how many frames are past due.
	closed int
}

func startDispatcher(s *sender, v *server) *dispatcher {
	d := &dispatcher{onRequest: onRequest{s}, server: v}
	s.flow.Engine.At(s.Start, d)
	return d
}

// admit leaves the frame for the opportunities to come.
func (*dispatcher) admit(*sentFrame) {}

// lingers gives it a look at each frame once that is due.
func (d *dispatcher) lingers() sim.Time { return 2 * d.Period }

// Handle takes one opportunity.
func (d *dispatcher) Handle() {
	now := d.flow.Engine.Now()
	if d.frame == d.frames { // so no new frame has done this
		d.survey(now)
		d.review(now)
	}
	d.pose(now)
	for _, unit := range d.scheduler.Choose(&d.problem) {
		d.send(&d.units[unit], now)
	}
	if d.opportunity++; d.closed < d.frames {
		d.flow.Engine.At(d.Start+d.FPS.Start(d.opportunity), d)
	}
}

// send queues a packet, and a frame's parity once all its sources have been.
func (d *dispatcher) send(o *offer, now sim.Time) {
	f, slot := o.frame, video.Slot{Ready: now, Due: o.due}
	way, first := f.Packets[o.packet].Way, len(f.sends[o.packet].attempts) == 0
	if !first && !d.budget.affords(d.load(way, o.size()), d.budget.advance(d.frame)) {
		return
	}
	if !d.dispatch(f, o.packet, slot) || !first || f.unsent() > 0 {
		return
	}
	for i, packet := range f.Packets {
		if packet.Parity {
			d.dispatch(f, i, slot)
		}
	}
}

// dispatch queues a packet if it can be in time, and reports whether it did.
func (d *dispatcher) dispatch(f *sentFrame, index int, slot video.Slot) bool {
	packet := &f.Packets[index]
	if d.tooLate(packet.Way, packet.Size, slot.Ready, slot.Due) {
		return false
	}
	d.allowance -= d.Header + packet.Size
	kind := rtp.KindRepeat
	if len(f.sends[index].attempts) == 0 {
		kind = f.kindOf(index)
	}
	return d.queuePacket(kind, f, index, packet.Way, slot)
}

func (d *dispatcher) pose(now sim.Time) {
	p := &d.problem
	p.Now, p.Interval, p.Units, p.Channels = max(now, d.buffer.free), d.Period, p.Units[:0], p.Channels[:0]
	d.units, d.channels = d.units[:0], d.channels[:0]
	d.allow(now)
	for len(d.usable) < d.frame {
		d.usable, d.lastUnit = append(d.usable, 0), append(d.lastUnit, framing.None)
	}
	for i := range d.history.frames.Len() {
		if f := d.history.at(i); d.Display(f.number)-d.onward > now {
			d.addFrame(f)
		} else {
			d.closeFrame(f)
		}
	}
	d.addBeyond()
}

// allow adds a period's worth of the rate to the allowance, unless a slower radio has held up the buffer.
func (d *dispatcher) allow(now sim.Time) {
	rate := slices.MinFunc(d.request.Classes, func(a, b video.Class) int { return cmp.Compare(a.Rate, b.Rate) }).Rate
	share := sim.Size(math.Round(float64(rate) * d.Period.Seconds() / 8))
	if d.buffer.free-now <= d.Period+rate.TimeFor(d.MTU) {
		d.allowance = min(d.allowance, d.MTU) + share
	}
	d.problem.Allowance = max(0, d.allowance)
}

// closeFrame is for one that is past due, of which news may still come.
func (d *dispatcher) closeFrame(f *sentFrame) {
	if f.number >= d.closed {
		if d.closed = f.number + 1; d.Measured(f.number) {
			d.tally.expired += f.unsent()
		}
	}
	usable := float64(one(len(f.Needs) > 0)) * d.reach(f)
	for _, need := range f.Needs {
		usable *= 1 - d.needOutlook(f, need).Miss
	}
	d.usable[f.number], d.lastUnit[f.number] = usable, framing.None
}

// reach returns the chance that a frame's parents that have no units are decodable.
func (d *dispatcher) reach(f *sentFrame) float64 {
	reach := 1.0
	for _, back := range d.Stream.Frame(f.encoding, f.number).Parents {
		if parent := f.number - back; parent >= 0 && d.lastUnit[parent] == framing.None {
			reach = min(reach, d.usable[parent])
		}
	}
	return reach
}

// addFrame adds a chain of units: the packets that may yet miss, or else any one.
func (d *dispatcher) addFrame(f *sentFrame) {
	p, first := &d.problem, len(d.problem.Units)
	for i, need := range f.Needs {
		miss := d.needOutlook(f, need).Miss
		if miss == 0 && (len(p.Units) > first || i < len(f.Needs)-1) {
			continue
		}
		u := d.addUnit(f, need, miss)
		if n := len(p.Units) - 1; n > first {
			u.Parents = append(u.Parents, n-1)
			continue
		}
		for _, back := range d.Stream.Frame(f.encoding, f.number).Parents {
			if parent := f.number - back; parent >= 0 && d.lastUnit[parent] != framing.None {
				u.Parents = append(u.Parents, d.lastUnit[parent])
			}
		}
	}
	if len(p.Units) == first {
		return
	}
	left, last := undecodableShare, len(p.Units)-1
	if d.Stream.Viewable() {
		left = concealedShare
	}
	reach := d.reach(f)
	for _, parent := range p.Units[first].Parents {
		reach = min(reach, d.usable[d.units[parent].frame.number])
	}
	d.usable[f.number], d.lastUnit[f.number] = reach, last
	p.Units[last].Gain, p.Units[last].Reach = d.server.importanceOf(f.encoding, f.number).Gain, left+(1-left)*reach
}

func (d *dispatcher) addUnit(f *sentFrame, need framing.Need, miss float64) *schedule.Unit {
	o, p := offer{frame: f, packet: need.Packet, due: d.target(f, need.Bundle)}, &d.problem
	d.units, p.Units = append(d.units, o), scratch.Resized(p.Units, len(p.Units)+1)
	u := &p.Units[len(p.Units)-1]
	*u = schedule.Unit{
		Size: d.Header + o.size(), Due: o.due - d.Period/2, Channel: d.channel(f.Packets[o.packet].Way),
		Miss: miss, Reach: 1, Parents: u.Parents[:0], Sent: u.Sent[:0],
	}
	for _, a := range f.sends[o.packet].attempts {
		if outlook, known := d.tracker.Outlook(a.sequence, o.due); !known || !outlook.Final {
			u.Sent = append(u.Sent, a.leaves)
		}
	}
	if f.spent(o.packet, p.Now) || len(f.sends[o.packet].attempts) > 0 && d.outOfWindow(f) {
		u.Due = p.Now - sim.Nanosecond // which leaves it no opportunity
	}
	return u
}

// channel returns the index of a way's, which it adds if it is new.
func (d *dispatcher) channel(way video.Way) int {
	if i := slices.Index(d.channels, way); i >= 0 {
		return i
	}
	class, size := &d.tracker.Classes[way.Class], d.MTU/2
	// Were an acknowledgement expected any sooner than the slowest, waiting for one would seem to have no use.
	radio, back := d.load(way, size).radio, max(d.tracker.ReportLag(), class.Floor)+d.reportInterval()
	d.channels, d.problem.Channels = append(d.channels, way), append(d.problem.Channels, schedule.Channel{
		Missing:        func(slack sim.Time) float64 { return class.Miss(size, radio, slack) },
		Unacknowledged: func(age sim.Time) float64 { return class.Miss(d.MTU, radio, age-back) },
	})
	return len(d.channels) - 1
}

// addBeyond credits the newest frame that later ones are predicted from with their gains, up to the next I frame.
func (d *dispatcher) addBeyond() {
	gain, newest := 0.0, framing.None
	for n := d.frame; n < min(d.frames, d.frame+mostAhead); n++ {
		frame := d.Stream.Frame(d.server.encoding, n)
		if frame.Type == stream.I {
			break
		}
		gain += d.server.importanceOf(d.server.encoding, n).Gain
		for _, back := range frame.Parents {
			if n-back < d.frame {
				newest = max(newest, n-back)
			}
		}
	}
	if newest != framing.None && d.lastUnit[newest] != framing.None {
		d.problem.Units[d.lastUnit[newest]].Beyond = gain
	}
}
