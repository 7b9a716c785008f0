package call

import (
	"io"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// An audience is a sender's receivers, of which unicast has one. It passes what the sender says to all their auditors.
type audience []*receiver

// newAudience starts a receiver for each flow that shares the lead's sender.
func newAudience(lead *session) (all audience, err error) {
	screens := newScreens(lead)
	for _, s := range lead.sessions() {
		audit, err := newAuditor(s, screens)
		if err != nil {
			return nil, err
		}
		s.flow.Finish = audit.finish
		all = append(all, newReceiver(s, audit))
	}
	if lead.Stream == nil {
		lead.Record.Bitstream = all.bitstream()
	}
	return all, nil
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

// bitstream returns nil if none of them keeps the stream as it was coded.
func (all audience) bitstream() io.Writer {
	var files []io.Writer
	for _, r := range all {
		if r.Record.Bitstream != nil {
			files = append(files, r.Record.Bitstream)
		}
	}
	if files == nil {
		return nil
	}
	return io.MultiWriter(files...)
}

func (all audience) store(h header, payload []byte) {
	for _, r := range all {
		r.store(h, payload)
	}
}

func (all audience) coded(plan *video.Plan, layout *framing.Layout) {
	for _, r := range all {
		r.audit.coded(plan, layout)
	}
}

func (all audience) published(record *results.Frame, energy sim.Energy) {
	for _, r := range all {
		r.audit.published(record, energy)
	}
}

func (all audience) queued(frame, packet int, leaves sim.Time) {
	for _, r := range all {
		r.audit.queued(frame, packet, leaves)
	}
}

func (all audience) joined(block, frame int) {
	for _, r := range all {
		r.audit.joined(block, frame)
	}
}

func (all audience) blockClosed(block, parity int) {
	for _, r := range all {
		r.audit.blockClosed(block, parity)
	}
}

func (all audience) release(frame int) {
	for _, r := range all {
		r.audit.release(frame)
	}
}

// ChanceOfMissing returns that of a packet of middling size in the first class, by the
// settings with which a route starts. It ranks the receivers of a tree.
func (c Config) ChanceOfMissing(route []*links.Config) float64 {
	times, err := newTimetable(&c, 0)
	if err != nil || times.horizon() <= 0 || len(c.Classes) == 0 {
		return 0 // and Check says why
	}
	c.KnowledgeGiven, c.Proxies = true, nil
	size, tracker, radios := c.MTU/2, path.NewGiven(route, c.codePoints(), times.horizon()), c.radios(route)
	tracker.Refresh(0)
	var radio video.RadioOutlook
	if radios.Refresh(0, 0); len(radios.Options) > 0 {
		radio = radios.Find(links.RadioChoice{}).Outlook(size, 0, 0)
	}
	return tracker.Classes[0].Miss(size, radio, times.horizon())
}

// CheckTree finds the settings that cannot work on a tree.
func (c Config) CheckTree() []Problem {
	var found problems
	if c.stalls() {
		found.refuse("player", `a sender on a tree cannot wait for each receiver's player, nor a player tell a layer that it lacks from one that is late; use "skip"`)
	}
	if c.TwoDescriptions {
		found.refuse("descriptions", "each description has a route of its own to one receiver, so they cannot share a tree; make a flow for each receiver")
	}
	if c.Transport != nil {
		found.refuse("transport", `a connection has one receiver, so a tree needs UDP; or make a flow for each receiver`)
	}
	return found
}
