package rtp

import (
	"slices"

	pion "github.com/pion/rtp"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/timetable"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream"
)

// RTP payload types. The repeats of each of the first three have the next.
// All share one stream, since the simulated packets share their sequence numbers.
const (
	typeVideo  = 96
	typeParity = 98
	typeSpread = 100
	typeProbe  = 102
)

var payloadTypes = [...]uint8{framing.SourceFormat: typeVideo, framing.ParityFormat: typeParity, framing.SpreadFormat: typeSpread}

const rtpClockRate = 90_000

// rtpTime returns the nearest tick of a clock that starts with the run.
func rtpTime(t sim.Time) uint32 {
	return uint32(t/sim.Second*rtpClockRate + (t%sim.Second*rtpClockRate+sim.Second/2)/sim.Second)
}

// A Protocol is how a flow's packets look in a capture: RTP forwards, and RTCP back.
type Protocol struct {
	*timetable.Timetable
	Name string
	// Stream is nil for live video.
	Stream *stream.Stream
	Size   picture.Size
	// Header is what the flow adds to each packet.
	Header sim.Size
	// Reports and Requests say which kinds of feedback the receiver sends.
	Reports, Requests bool
}

// Portray completes a packet in either direction.
func (s *Protocol) Portray(out *wire.Portrait, p *links.Packet) error {
	if out.Reply {
		return portrayFeedback(out, p.Payload)
	}
	h, payload := ReadHeader(p.Payload)
	fixed := pion.Header{Version: 2, PayloadType: typeProbe, SequenceNumber: uint16(p.Sequence), Timestamp: rtpTime(p.Sent), SSRC: out.Flow}
	out.Payload = slices.Grow(out.Payload, fixed.MarshalSize())[:fixed.MarshalSize()]
	if h.Frame == NoFrame && h.Span.Block > 0 {
		out.Payload, fixed.PayloadType = framing.AppendSpanRTPPayload(out.Payload, h.Span, payload, p.Size-s.Header), typeParity
	}
	if h.Frame != NoFrame {
		var format framing.Format
		out.Payload, format, fixed.Marker = framing.AppendRTPPayload(out.Payload, payload, h.GOBs, s.Stream != nil)
		fixed.PayloadType, fixed.Timestamp = payloadTypes[format], rtpTime(s.sampled(h))
		if p.Label.Kind == KindRepeat {
			fixed.PayloadType++
		}
	}
	_, err := fixed.MarshalTo(out.Payload)
	return err
}

// sampled returns when a packet's picture was taken, which for stored video is in display order.
func (s *Protocol) sampled(h Header) sim.Time {
	if s.Stream != nil {
		return s.Start + s.FPS.Start(s.Stream.Frame(h.Encoding, h.Frame).Display)
	}
	return s.Capture(h.Frame)
}
