package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/fec"
	"github.com/vidsim/vidsim/video/protect"
)

// spans are a sender's codes whose blocks span frames.
type spans struct {
	codes []*spanCode
	// begun counts the blocks of them all.
	begun int
	odds  fec.Odds
}

// A spanCode protects one kind of packet with blocks that fill over as many
// frames as it takes. A block's parity follows its last source packet.
type spanCode struct {
	protect.Parity
	id     int // the Code of its protections
	packer framing.SpanPacker
	open   *spanBlock // nil between blocks
	// The packets that it has taken since a time, and their bytes without and with its parity.
	since         sim.Time
	packets       int
	bare, guarded sim.Size
}

// A spanBlock is what the sender knows of one.
type spanBlock struct {
	code   *spanCode
	number int
	// members are its source packets, and then its parity.
	members []spanMember
	// way and slot are those of the last source.
	way  video.Way
	slot video.Slot
	bare sim.Size
	// oldest has its first frame of each type, or a number beyond all frames.
	oldest rtp.Unfinished
	// layer is the highest of its sources'.
	layer uint8
	// parity is zero until it is closed.
	parity int

	// outlook is that of its repairing nothing, as judged at a time.
	outlook  path.Outlook
	judgedAt sim.Time
}

type spanMember struct {
	attempt
	size sim.Size
	sent bool
}

// growth returns how many times larger its parity makes what it covers.
func (c *spanCode) growth() float64 {
	if c.bare == 0 {
		return float64(c.N) / float64(c.K)
	}
	return float64(c.guarded) / float64(c.bare)
}

// joinSpan adds a packet to the open block of its code, if it has one. It must then be queued.
func (s *sender) joinSpan(f *sentFrame, packet int) {
	if s.Protection == nil || f.Packets[packet].Bundle == framing.None {
		return
	}
	p := &s.Protection.Of[f.frameType][f.partOf(packet)]
	parity := orZero(p.Parity)[0]
	if !parity.SpansFrames() {
		return
	}
	c := s.spanCode(p.Code, parity)
	if c.open == nil {
		s.spans.begun++
		c.open = &spanBlock{code: c, number: s.spans.begun, judgedAt: -1, oldest: rtp.UnfinishedFrom(s.frames)}
	}
	c.open.oldest[f.frameType] = min(c.open.oldest[f.frameType], f.number)
	sends, h := &f.sends[packet], f.header
	sends.block, sends.place, h.Packet = c.open, framing.Place{Block: c.open.number, Index: c.packer.Sources()}, packet
	c.packer.Add(append(h.Identity().Append(nil), f.Packets[packet].Payload...), f.Packets[packet].Size)
	s.audit.Joined(c.open.number, f.number)
}

func (s *sender) spanCode(id int, parity protect.Parity) *spanCode {
	for _, c := range s.spans.codes {
		if c.id == id {
			return c
		}
	}
	s.spans.codes = append(s.spans.codes, &spanCode{Parity: parity, id: id, since: s.flow.Engine.Now()})
	return s.spans.codes[len(s.spans.codes)-1]
}

// noteSpan follows the queueing of a packet that has joined a block, and closes that if it is full.
func (s *sender) noteSpan(f *sentFrame, packet int, slot video.Slot) {
	b := f.sends[packet].block
	if b == nil {
		return
	}
	m := spanMember{size: s.Header + f.Packets[packet].Size}
	m.attempt, m.sent = f.sends[packet].latest()
	b.members, b.way, b.slot, b.bare = append(b.members, m), f.Packets[packet].Way, slot, b.bare+m.size
	b.layer = max(b.layer, s.layerOf(f.number, f.encoding, &f.Layout, packet))
	if b.code.packets++; len(b.members) == b.code.K {
		s.closeSpan(b.code)
	}
}

// closeSpans ends the flow's last blocks early, with parity in proportion.
func (s *sender) closeSpans() {
	for _, c := range s.spans.codes {
		if c.open != nil {
			s.closeSpan(c)
		}
	}
}

func (s *sender) closeSpan(c *spanCode) {
	b, sources := c.open, len(c.open.members)
	b.parity = c.ForBlock(sources)
	payloads, size, err := c.packer.Close(b.parity)
	if !s.flow.OK(err) {
		return
	}
	slot := video.Slot{Ready: max(b.slot.Ready, s.Slot(s.frame, 0).Ready), Due: b.slot.Due}
	queued := 0
	for i, payload := range payloads {
		if i == len(payloads)-1 { // so that the last tells of the block's end
			c.open = nil
		}
		m, l := spanMember{size: s.Header + size}, s.load(b.way, size)
		if m.sent = !s.expires(b.way, l, slot, true); m.sent {
			queued++
			m.attempt = s.queue(outgoing{
				label: links.Label{Kind: rtp.KindParity, Frame: s.frame, GOB: -1}, data: payload, way: b.way, size: m.size, due: slot.Due + s.onward,
				header: rtp.Header{Frame: rtp.NoFrame, Span: framing.Place{Block: b.number, Index: sources + i}, Unfinished: s.unfinished(s.frame)}, layer: b.layer,
			}, l, slot.Ready)
		}
		b.members = append(b.members, m)
	}
	c.bare, c.guarded = c.bare+b.bare, c.guarded+b.bare+sim.Size(b.parity)*(s.Header+size)
	s.audit.BlockClosed(b.number, queued)
}

// unfinished is for the header of a packet that is queued with a frame.
func (s *sender) unfinished(frame int) rtp.Unfinished {
	u := rtp.UnfinishedFrom(frame)
	for _, c := range s.spans.codes {
		if c.open != nil {
			for i, oldest := range c.open.oldest {
				u[i] = min(u[i], oldest)
			}
		}
	}
	return u
}
