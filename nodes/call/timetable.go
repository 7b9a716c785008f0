package call

import (
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

// A timetable says when each frame and GOB is due (Zhai 2004, section 2.1.2).
// GOBs are coded one after another from capture, and decoded one after another
// up to display, so each has the same time for the buffer and the network.
type timetable struct {
	rate                picture.FrameRate
	starts              func(frame int) sim.Time
	gobs, gobHeight     int
	start, deadline     sim.Time
	period, frameCoding sim.Time
	// whole says that a frame is coded before any of it is sent, and decoded once all is due.
	whole bool
	// grace is how long the player would wait for a frame.
	grace sim.Time
}

func newTimetable(c *Config, start sim.Time) (timetable, error) {
	t := timetable{rate: c.FrameRate(), start: start, deadline: c.Deadline}
	t.starts, t.period = t.rate.Start, t.rate.Start(1)
	if c.Stream != nil { // whose frames take no time to code
		if t.starts, t.gobs, t.whole = c.Stream.Start, 1, true; c.stalls() {
			t.grace = c.Stream.Stall.Limit
		}
		return t, nil
	}
	gobs, height, err := video.GOBs(c.Clip.Size())
	if err != nil {
		return timetable{}, err
	}
	t.gobs, t.gobHeight, t.frameCoding, t.whole = gobs, height, t.period, !c.Coding.InGOBs()
	if c.CodingTime != nil {
		t.frameCoding = *c.CodingTime
	}
	return t, nil
}

func (t *timetable) capture(frame int) sim.Time { return t.start + t.starts(frame) }

func (t *timetable) display(frame int) sim.Time { return t.capture(frame) + t.deadline }

// codingTime returns how long it takes to code, or to decode, some GOBs.
func (t *timetable) codingTime(gobs int) sim.Time {
	return t.frameCoding / sim.Time(t.gobs) * sim.Time(gobs)
}

func (t *timetable) slot(frame, gob int) video.Slot {
	if t.whole {
		gob = t.gobs - 1
	}
	ready := t.capture(frame) + t.codingTime(gob+1)
	return video.Slot{Ready: ready, Due: ready + t.horizon()}
}

// bundleSlot runs from when a bundle's last GOB is coded to when its first must be decoded.
func (t *timetable) bundleSlot(frame int, b video.Bundle) video.Slot {
	return video.Slot{Ready: t.slot(frame, b.End-1).Ready, Due: t.slot(frame, b.First).Due}
}

func (t *timetable) due(frame int, layout *framing.Layout, bundle int) sim.Time {
	return t.slot(frame, layout.Bundles[bundle].First).Due
}

// packetSlot gives a packet with no bundle of its own the slot of the last one before it, or else of the last bundle.
func (t *timetable) packetSlot(frame int, f *framing.Frame, packet int) video.Slot {
	for i := packet; i >= 0; i-- {
		if bundle := f.Packets[i].Bundle; bundle != framing.None {
			return t.bundleSlot(frame, f.Bundles[bundle])
		}
	}
	return t.bundleSlot(frame, f.Bundles[len(f.Bundles)-1])
}

// horizon is the time that a packet has for the buffer and the network (equation 2.3).
func (t *timetable) horizon() sim.Time {
	if t.whole {
		return t.deadline - t.codingTime(2*t.gobs)
	}
	return t.deadline - t.codingTime(t.gobs+1)
}
