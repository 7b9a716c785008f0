package call

import (
	"slices"

	"github.com/pion/rtp"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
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

// protocol is how a flow's packets look in a capture: RTP forwards, and RTCP back.
type protocol struct{ *session }

func (s protocol) Portray(out *wire.Portrait, p *links.Packet) error {
	if out.Reply {
		return portrayFeedback(out, p.Payload)
	}
	h, payload := readHeader(p.Payload)
	fixed := rtp.Header{Version: 2, PayloadType: typeProbe, SequenceNumber: uint16(p.Sequence), Timestamp: rtpTime(p.Sent), SSRC: out.Flow}
	out.Payload = slices.Grow(out.Payload, fixed.MarshalSize())[:fixed.MarshalSize()]
	if h.frame == noFrame && h.span.Block > 0 {
		out.Payload, fixed.PayloadType = framing.AppendSpanRTPPayload(out.Payload, h.span, payload, p.Size-s.Header), typeParity
	}
	if h.frame != noFrame {
		var format framing.Format
		out.Payload, format, fixed.Marker = framing.AppendRTPPayload(out.Payload, payload, h.gobs, s.Stream != nil)
		fixed.PayloadType, fixed.Timestamp = payloadTypes[format], rtpTime(s.sampled(h))
		if p.Label.Kind == kindRepeat {
			fixed.PayloadType++
		}
	}
	_, err := fixed.MarshalTo(out.Payload)
	return err
}

// sampled returns when a packet's picture was taken, which for stored video is in display order.
func (s protocol) sampled(h header) sim.Time {
	if s.Stream != nil {
		return s.start + s.rate.Start(s.Stream.Frame(h.encoding, h.frame).Display)
	}
	return s.capture(h.frame)
}
