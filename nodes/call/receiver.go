package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// A receiver buffers packets, and shows each frame at its deadline with what
// came in time or could be rebuilt in time.
type receiver struct {
	*session
	unpacker framing.Unpacker
	decoder  *video.Decoder
	audit    *auditor
	feedback *feedback // nil if there is none, or a proxy gives it
	// buffer starts with the next frame to be shown.
	buffer inboxes
	dues   []sim.Time
}

func newReceiver(s *session, audit *auditor) (*receiver, error) {
	decoder, err := video.NewDecoder(s.Clip.Size())
	if err != nil {
		return nil, err
	}
	r := &receiver{session: s, decoder: decoder, audit: audit, dues: make([]sim.Time, s.gobs)}
	s.flow.Forward.Receive = r.receive
	r.scheduleDisplay()
	if s.downlink == nil {
		r.feedback = newFeedback(s, 0)
	}
	return r, nil
}

func (r *receiver) receive(p *links.Packet) {
	h, payload := readHeader(p.Payload)
	if h.frame >= r.buffer.first {
		r.store(h.frame, payload)
	}
	r.feedback.arrived(p, h)
}

func (r *receiver) store(frame int, payload []byte) {
	r.buffer.of(frame).Add(payload, r.flow.Engine.Now())
}

func (r *receiver) scheduleDisplay() {
	if r.buffer.first < r.frames {
		// The extra nanosecond lets in a packet that comes at the very last instant.
		r.flow.Engine.At(r.display(r.buffer.first)+sim.Nanosecond, r)
	}
}

// Handle shows the next frame.
func (r *receiver) Handle() {
	frame := r.buffer.first
	for gob := range r.dues {
		r.dues[gob] = r.slot(frame, gob).Due
	}
	gobs, err := r.unpacker.Unpack(r.buffer.of(frame), r.dues)
	if !r.ok(err) {
		return
	}
	r.audit.shown(frame, r.decoder.Decode(gobs), gobs)
	r.buffer.dropFirst()
	r.scheduleDisplay()
}
