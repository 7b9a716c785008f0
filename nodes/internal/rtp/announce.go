package rtp

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode"

	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream"
)

// Announce writes the call's description as a session announcement (RFC 2974),
// from which Wireshark learns its ports and payload types.
func (s *Protocol) Announce(out *wire.Portrait) {
	const sapPort, sapVersion1 = 9875, 1 << 5
	messageID := uint16((out.Flow-1)%0xffff + 1) // never zero
	out.Payload = binary.BigEndian.AppendUint16(append(out.Payload, sapVersion1, 0), messageID)
	out.Payload = append(out.Payload, out.From.Addr().AsSlice()...)
	out.Payload = append(out.Payload, "application/sdp\x00"+s.describe(out)...)
	out.From, out.To = wire.WithPort(out.From, sapPort), wire.WithPort(out.To, sapPort)
}

// describe returns the SDP (RFC 8866).
func (s *Protocol) describe(out *wire.Portrait) string {
	var text strings.Builder
	fmt.Fprintf(&text, "v=0\no=- %d 1 IN IP4 %v\ns=%s\nc=IN IP4 %v\nt=0 0\n", out.Flow, out.From.Addr(), oneLine(s.Name), out.To.Addr())
	codec, parameters := s.format()
	encodings := []string{codec, codec, "x-parity", "x-parity", "x-spread", "x-spread", "x-probe"}
	fmt.Fprintf(&text, "m=video %d RTP/AVPF", out.To.Port())
	for i := range encodings {
		fmt.Fprintf(&text, " %d", typeVideo+i)
	}
	text.WriteString("\n")
	for i, encoding := range encodings {
		fmt.Fprintf(&text, "a=rtpmap:%d %s/%d\n", typeVideo+i, encoding, rtpClockRate)
	}
	if parameters != "" {
		fmt.Fprintf(&text, "a=fmtp:%d %s\na=fmtp:%d %[2]s\n", typeVideo, parameters, typeVideo+1)
	}
	fmt.Fprintf(&text, "a=framerate:%.5g\n", s.FPS.PerSecond())
	if s.Reports {
		text.WriteString("a=rtcp-rsize\na=rtcp-xr:pkt-rcpt-times rcvr-rtt=all\n")
	}
	if s.Requests {
		text.WriteString("a=rtcp-fb:* nack\n")
	}
	return strings.ReplaceAll(text.String(), "\n", "\r\n")
}

// format returns the name and parameters of the video's payload format.
func (s *Protocol) format() (name, parameters string) {
	switch {
	case s.Stream == nil || s.Stream.Codec() == stream.H263:
		return "H263-1998", sizeParameter(s.Size)
	case s.Stream.Codec() == stream.MPEG4:
		return "MP4V-ES", "" // RFC 6416
	case s.Stream.Codec() == stream.Trace:
		return "x-trace", ""
	}
	var sets []string
	for _, set := range s.Stream.ParameterSets(0) {
		sets = append(sets, base64.StdEncoding.EncodeToString(set))
	}
	return "H264", "packetization-mode=1;sprop-parameter-sets=" + strings.Join(sets, ",") // RFC 6184, 8.1
}

// oneLine keeps a name from ending its line of SDP.
func oneLine(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, name)
}

// sizeParameter names a picture size, at the shortest interval between pictures (RFC 4629, 8.1.1).
func sizeParameter(size picture.Size) string {
	dimensions := fmt.Sprintf("%d,%d", size.Width, size.Height)
	standard := map[string]string{"128,96": "SQCIF", "176,144": "QCIF", "352,288": "CIF", "704,576": "CIF4", "1408,1152": "CIF16"}
	if name, ok := standard[dimensions]; ok {
		return name + "=1"
	}
	return "CUSTOM=" + dimensions + ",1"
}
