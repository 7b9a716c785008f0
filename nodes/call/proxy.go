package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/audit"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// A proxy stands between a wired network and a radio, so that each carries
// only the protection that it needs (Pei and Modestino, section 5). Before a
// radio it repairs and strips the parity. After one, it adds the parity.
type proxy struct {
	*session
	relay    *wire.Relay
	audit    *audit.Auditor
	inboxes  inboxes
	unpacker framing.Unpacker
	// sender keeps the accounts. It is asked only what the headers of a block would
	// say: the number and class that it gave a packet, or set aside for it.
	sender *sender
	// cause is the packet in hand, and madeFrom its header.
	cause    *links.Packet
	madeFrom rtp.Header
	made     int
}

func startProxies(origin *sender, auditor *audit.Auditor) (proxies []*proxy) {
	base := proxy{session: origin.session, audit: auditor, sender: origin}
	if origin.uplink != nil {
		proxies = append(proxies, newUplinkProxy(base, *origin.uplink))
	}
	if origin.downlink != nil {
		proxies = append(proxies, newDownlinkProxy(base, *origin.downlink))
	}
	return proxies
}

// take keeps a packet's payload, and has use called for each packet that it makes possible.
func (x *proxy) take(p *links.Packet, parity bool, use func(framing.Made)) {
	h, payload := rtp.ReadHeader(p.Payload)
	now := x.flow.Engine.Now()
	for x.Display(x.inboxes.first) < now {
		x.inboxes.dropFirst()
	}
	if h.Frame >= x.inboxes.first {
		in := x.inboxes.of(h.Frame)
		in.Add(payload, now)
		x.cause, x.madeFrom = p, h
		x.flow.OK(x.unpacker.Complete(&in.Inbox, payload, parity, use))
	}
}

func (x *proxy) packet(m framing.Made, kind string) *links.Packet {
	p, h := x.relay.NewPacket(x.cause), x.madeFrom
	h.Packet += m.Offset
	if a, known := x.sender.history.firstAttempt(h.Frame, h.Packet); known {
		p.Sequence, h.Class = a.sequence, a.class
		p.DSCP, p.SentAs = x.Classes[a.class].DSCP, x.Classes[a.class].DSCP
	}
	p.Size, p.Payload = x.Header+m.Size, append(h.Append(p.Payload), m.Payload...)
	if p.Label.Kind, p.Label.GOB = kind, m.GOB; p.Label.Measured {
		x.made++
	}
	x.audit.Remade(h.Frame, h.Packet)
	return p
}

// An uplinkProxy takes packets from the sender's radio to the wired network.
type uplinkProxy struct {
	proxy
	use    func(framing.Made)
	parity []*links.Packet
}

func newUplinkProxy(base proxy, at Proxy) *proxy {
	x := &uplinkProxy{proxy: base}
	x.relay, x.use = x.flow.Forward.AddRelay(at.Name, at.Hop, x.handle), x.addParity
	return &x.proxy
}

func (x *uplinkProxy) handle(p *links.Packet) {
	x.parity = x.parity[:0]
	x.take(p, true, x.use)
	p.Exposed = 0 // a fresh checksum covers whatever the radio has left of it
	x.relay.Pass(p)
	for _, parity := range x.parity {
		x.relay.Pass(parity)
	}
}

func (x *uplinkProxy) addParity(m framing.Made) {
	if a, reserved := x.sender.history.firstAttempt(x.madeFrom.Frame, x.madeFrom.Packet+m.Offset); reserved {
		p := x.packet(m, rtp.KindParity)
		x.relay.Add(p, true)
		x.sender.audit.Charge(x.madeFrom.Frame, x.sender.count(&outgoing{label: p.Label, way: video.Way{Class: a.class}, wiredOnly: true, size: p.Size}))
		x.parity = append(x.parity, p)
	}
}

// A downlinkProxy takes packets from the wired network to the receiver's radio.
// It reports on the wired side in the receiver's place.
type downlinkProxy struct {
	proxy
	feedback *feedback
	radios   *path.Radios
	// toReceiver is the least delay from here, and free when the radio is expected to fall idle.
	toReceiver *path.LeastDelay
	free       sim.Time
	choice     links.RadioChoice // the last that the sender made for a source packet
	use        func(framing.Made)
	rebuilt    []*links.Packet
}

func newDownlinkProxy(base proxy, at Proxy) *proxy {
	s := base.session
	hops := s.flow.Forward.Hops[at.Hop:]
	x := &downlinkProxy{
		proxy: base, feedback: newFeedback(s, at.BackHop, skipping{}.lag),
		radios:     path.NewRadios(path.Segments{Before: hops}, s.codePoints(), path.RadioSettings{AdaptCode: true, AdaptPower: true, Exposes: s.UDPLite, Attempts: s.attemptLimits(), Header: s.Header}),
		toReceiver: s.leastDelay(hops),
	}
	x.relay, x.use = x.flow.Forward.AddRelay(at.Name, at.Hop, x.handle), x.addSource
	return &x.proxy
}

func (x *downlinkProxy) handle(p *links.Packet) {
	h, payload := rtp.ReadHeader(p.Payload)
	x.feedback.arrived(p, h)
	wiredOnly := h.Frame == rtp.NoFrame || framing.IsParity(payload)
	if !wiredOnly {
		x.choice = p.Radio
	}
	x.rebuilt = x.rebuilt[:0]
	if x.take(p, false, x.use); wiredOnly {
		x.relay.Absorb(p)
	} else {
		x.relayIfInTime(p)
	}
	for _, source := range x.rebuilt {
		x.relayIfInTime(source)
	}
}

func (x *downlinkProxy) addSource(m framing.Made) {
	p := x.packet(m, rtp.KindRebuilt)
	if p.Radio = x.choice; m.GOB != framing.None {
		p.Due = x.Slot(x.madeFrom.Frame, m.GOB).Due
	}
	x.relay.Add(p, false)
	x.rebuilt = append(x.rebuilt, p)
}

// relayIfInTime spares the radio a packet that would only be late.
func (x *downlinkProxy) relayIfInTime(p *links.Packet) {
	now := x.flow.Engine.Now()
	h, _ := rtp.ReadHeader(p.Payload)
	x.radios.Refresh(now, now)
	end := max(x.free, now) + x.radios.Find(p.Radio).Outlook(p.Size, p.Size-x.Header, h.Class).AirTime
	if end+x.toReceiver.At(now) > p.Due {
		x.audit.Declined(p)
		x.relay.Discard(p)
		return
	}
	if x.free = end; x.UDPLite {
		p.Exposed = int(p.Size - x.Header)
	}
	x.relay.Pass(p)
}

func proxyMetrics(proxies []*proxy) []results.Metric {
	if len(proxies) == 0 {
		return nil
	}
	made := 0
	for _, x := range proxies {
		made += x.made
	}
	return []results.Metric{{Name: "proxy_made", Value: float64(made)}}
}
