package call

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// A receiver buffers the packets that come in time, shows each frame at its
// deadline, and reports what has arrived.
type receiver struct {
	*session
	decoder *video.Decoder
	score   *scorer

	// waiting is the decoder buffer. It starts with frame next.
	waiting sim.FIFO[[]assembly]
	spare   [][]assembly
	next    int
	whole   [][]byte

	reporter    path.Reporter
	reportTimer *sim.Timer
}

// An assembly gathers the fragments of one GOB.
type assembly struct {
	data    []byte
	offsets []int // of the fragments that are here
	filled  int
}

func newReceiver(s *session, score *scorer) (*receiver, error) {
	decoder, err := video.NewDecoder(s.Clip.Size())
	if err != nil {
		return nil, err
	}
	r := &receiver{session: s, decoder: decoder, score: score, whole: make([][]byte, s.gobs)}
	s.flow.Forward.Receive = r.receive
	r.scheduleDisplay()
	if s.Feedback {
		r.reportTimer = s.flow.Engine.NewTimer(r.report)
		r.scheduleReport(s.start)
	}
	return r, nil
}

func (r *receiver) receive(p *links.Packet) {
	now := r.flow.Engine.Now()
	h, data := readHeader(p.Payload)
	if len(data) > 0 && now <= r.slot(h.frame, h.gob).Due {
		r.store(h, data)
	}
	if r.Feedback && r.reporter.Arrived(p.Sequence, now, h.heard) && r.reportTimer.IsSet() {
		r.report()
	}
}

func (r *receiver) store(h header, data []byte) {
	a := &r.frameBuffer(h.frame)[h.gob]
	if slices.Contains(a.offsets, h.offset) {
		return
	}
	a.data = slices.Grow(a.data, max(0, h.length-len(a.data)))[:h.length]
	a.offsets = append(a.offsets, h.offset)
	a.filled += copy(a.data[h.offset:], data)
}

func (r *receiver) frameBuffer(frame int) []assembly {
	for r.waiting.Len() <= frame-r.next {
		if n := len(r.spare); n > 0 {
			r.waiting.Push(r.spare[n-1])
			r.spare = r.spare[:n-1]
		} else {
			r.waiting.Push(make([]assembly, r.gobs))
		}
	}
	return *r.waiting.At(frame - r.next)
}

func (r *receiver) scheduleDisplay() {
	if r.next < r.frames {
		// The extra nanosecond lets in a packet that comes at the very last instant.
		r.flow.Engine.At(r.display(r.next)+sim.Nanosecond, r)
	}
}

// Handle shows the next frame. A GOB that lacks any fragment is concealed whole.
func (r *receiver) Handle() {
	packets := 0
	gobs := r.frameBuffer(r.next)
	for i := range gobs {
		a := &gobs[i]
		r.whole[i] = nil
		if a.filled > 0 && a.filled == len(a.data) {
			r.whole[i] = a.data
		}
		packets += len(a.offsets)
		*a = assembly{data: a.data[:0], offsets: a.offsets[:0]}
	}
	r.score.shown(r.decoder.Decode(r.whole), packets)
	r.spare = append(r.spare, r.waiting.Pop())
	r.next++
	r.scheduleDisplay()
}

// Reports go on whether or not anything arrives, so that the sender hears of
// losses that no later packet reveals.
func (r *receiver) scheduleReport(now sim.Time) {
	interval := r.ReportInterval
	if interval == 0 {
		interval = r.period / 2
	}
	if now+interval < r.flow.Stop {
		r.reportTimer.Set(now + interval)
	}
}

func (r *receiver) report() {
	now := r.flow.Engine.Now()
	p := r.flow.Backward.NewPacket(kindReport, r.reporter.Size(), r.FeedbackClass, now >= r.flow.MeasureFrom)
	p.Payload = r.reporter.Append(p.Payload, now)
	r.flow.Backward.Send(p)
	r.scheduleReport(now)
}
