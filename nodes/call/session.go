package call

import (
	"github.com/vidsim/vidsim/nodes/internal/audit"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/timetable"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// A session is what both ends of a flow agree on beforehand.
type session struct {
	Config
	timetable.Timetable
	flow   *wire.Flow
	frames int
	edges
	conveyor conveyor
	// onward is the time that the sender allows for the way from a downlink
	// proxy: its delay as last known, and some for the radio to send what waits.
	// It is negative by as much as the sender takes a player to stall.
	onward sim.Time
	// leftOut marks the frames that the sender has passed over. A stalling player is taken to
	// learn of them at once and at no cost, since no later packet may come to tell it.
	leftOut []bool
	// played says that the last frame has been shown.
	played bool
}

func newSession(c Config, flow *wire.Flow) (*session, error) {
	if c.Transport != nil {
		c.MTU -= messageSlack
	}
	times, err := newTimetable(&c, flow.Start)
	if err != nil {
		return nil, err
	}
	times.MeasureFrom = flow.MeasureFrom
	frames := c.Frames(flow.Stop - flow.Start)
	s := &session{
		Config: c, Timetable: times, flow: flow, frames: frames, edges: c.edgesOf(flow.Forward.Hops),
		onward: -times.Grace, leftOut: make([]bool, frames),
	}
	s.conveyor = datagrams{s} // until a carriage takes over
	return s, nil
}

func newTimetable(c *Config, start sim.Time) (timetable.Timetable, error) {
	t := timetable.Timetable{FPS: c.FrameRate(), Start: start, Playout: c.Deadline}
	t.Starts, t.Period = t.FPS.Start, t.FPS.Start(1)
	if c.Stream != nil { // whose frames take no time to code
		if t.Starts, t.GOBs, t.Whole = c.Stream.Start, 1, true; c.stalls() {
			t.Grace = c.Stream.Stall.Limit
		}
		return t, nil
	}
	gobs, height, err := video.GOBs(c.Clip.Size())
	if err != nil {
		return timetable.Timetable{}, err
	}
	t.GOBs, t.GOBHeight, t.FrameCoding, t.Whole = gobs, height, t.Period, !c.Coding.InGOBs()
	if c.CodingTime != nil {
		t.FrameCoding = *c.CodingTime
	}
	return t, nil
}

func (s *session) audited() *audit.Call {
	return &audit.Call{
		Timetable: s.Timetable, Flow: s.flow, Frames: s.frames, Clip: s.Clip, Coding: s.Coding, Stream: s.stored(),
		Region: s.Region, Classes: s.Classes, Layers: s.Layers(), LayerOf: s.layerOf,
		DropsFrames: s.Stream != nil && s.Stream.DropFrames, Skips: s.Skips(), Stalls: s.stalls(),
		UDPLite: s.UDPLite, Carried: s.Transport != nil, Record: audit.Recorders(s.Record),
	}
}

func (s *session) protocol() *rtp.Protocol {
	return &rtp.Protocol{
		Timetable: &s.Timetable, Name: s.flow.Name, Stream: s.stored(), Size: s.Size(), Header: s.Header,
		Reports: s.Feedback, Requests: s.Retransmit.receiverAsks(),
	}
}

func (s *session) repairSettings() path.RepairSettings {
	return path.RepairSettings{
		Repeats: s.Retransmit != RetransmitNone, WithFrames: s.Retransmit == RetransmitOptimal,
		Slack: s.RetransmitSlack, Window: s.RetransmitWindow, Period: s.Period, Horizon: s.Horizon(),
	}
}

func one(if1 bool) int {
	if if1 {
		return 1
	}
	return 0
}

// sessions returns one for each receiver. Only the lead's has feedback.
func (s *session) sessions() (all []*session) {
	if s.flow.Audience == nil {
		return []*session{s}
	}
	for _, listener := range s.flow.Audience {
		own := s
		if listener.Flow != s.flow {
			own = new(*s)
			own.flow, own.Feedback, listener.Stop = listener.Flow, false, s.flow.Stop
			own.Record = listener.Application.(Config).Record
		}
		all = append(all, own)
	}
	return all
}
