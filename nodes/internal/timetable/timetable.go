// Package timetable says when each frame of a video flow, and each part of one, is ready and due.
package timetable

import (
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

// A Timetable follows Zhai 2004, section 2.1.2. GOBs are coded one after another from capture, and
// decoded one after another up to display, so each has the same time for the buffer and the network.
type Timetable struct {
	FPS picture.FrameRate
	// Starts returns how long after Start a frame is captured.
	Starts          func(frame int) sim.Time
	GOBs, GOBHeight int
	// Playout runs from capture to display.
	Start, Playout      sim.Time
	Period, FrameCoding sim.Time
	// Whole says that a frame is coded before any of it is sent, and decoded once all is due.
	Whole bool
	// Grace is how long the player would wait for a frame.
	Grace sim.Time
	// MeasureFrom ends the warm-up.
	MeasureFrom sim.Time
}

// Measured reports whether a frame, and what is sent with it, is past the warm-up.
func (t *Timetable) Measured(frame int) bool { return t.Capture(frame) >= t.MeasureFrom }

// Capture returns when a frame is taken, or can first be sent from store.
func (t *Timetable) Capture(frame int) sim.Time { return t.Start + t.Starts(frame) }

// Display returns when a frame is shown, if the player has not stalled.
func (t *Timetable) Display(frame int) sim.Time { return t.Capture(frame) + t.Playout }

// TimeToCode returns how long it takes to code, or to decode, some GOBs.
func (t *Timetable) TimeToCode(gobs int) sim.Time {
	return t.FrameCoding / sim.Time(t.GOBs) * sim.Time(gobs)
}

// Slot runs from when a GOB is coded to when it must be decoded.
func (t *Timetable) Slot(frame, gob int) video.Slot {
	if t.Whole {
		gob = t.GOBs - 1
	}
	ready := t.Capture(frame) + t.TimeToCode(gob+1)
	return video.Slot{Ready: ready, Due: ready + t.Horizon()}
}

// BundleSlot runs from when a bundle's last GOB is coded to when its first must be decoded.
func (t *Timetable) BundleSlot(frame int, b video.Bundle) video.Slot {
	return video.Slot{Ready: t.Slot(frame, b.End-1).Ready, Due: t.Slot(frame, b.First).Due}
}

// Due returns when one of a frame's bundles must be decoded.
func (t *Timetable) Due(frame int, layout *framing.Layout, bundle int) sim.Time {
	return t.Slot(frame, layout.Bundles[bundle].First).Due
}

// PacketSlot gives a packet with no bundle of its own the slot of the last one before it, or else of the last bundle.
func (t *Timetable) PacketSlot(frame int, f *framing.Frame, packet int) video.Slot {
	for i := packet; i >= 0; i-- {
		if bundle := f.Packets[i].Bundle; bundle != framing.None {
			return t.BundleSlot(frame, f.Bundles[bundle])
		}
	}
	return t.BundleSlot(frame, f.Bundles[len(f.Bundles)-1])
}

// Horizon is the time that a packet has for the buffer and the network (equation 2.3).
func (t *Timetable) Horizon() sim.Time {
	if t.Whole {
		return t.Playout - t.TimeToCode(2*t.GOBs)
	}
	return t.Playout - t.TimeToCode(t.GOBs+1)
}
