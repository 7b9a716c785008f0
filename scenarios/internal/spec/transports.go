package spec

import (
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/nodes/sctp"
	"github.com/vidsim/vidsim/nodes/tcp"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

const usualBuffer sim.Size = 128_000

var bufferSize = between(quantity.Size, 1500, 1e9)

// A transportChoice has no connection for UDP.
type transportChoice struct {
	connection call.Transport
	lite       bool
}

var protocols = kinds[transportChoice]{
	{"udp", func(*table) transportChoice { return transportChoice{} }},
	{"udp-lite", func(*table) transportChoice { return transportChoice{lite: true} }},
	{"sctp", func(t *table) transportChoice { return transportChoice{connection: readSCTP(t)} }},
	{"tcp", func(t *table) transportChoice { return transportChoice{connection: readMessageTCP(t)} }},
}

// transportOf decodes a protocol's name, or a table of its settings.
func transportOf(f field) transportChoice {
	if f.isTable() {
		return within(f, func(t *table) transportChoice { return protocols.read(t, "protocol") })
	}
	read := oneOf(protocols...)(f)
	if read == nil {
		return transportChoice{}
	}
	f.value = &document.Value{Kind: document.Table}
	return within(f, read)
}

// readTransport reads that of a video or stream flow, and then what it has a say in.
func readTransport(f *flow, c *call.Config) {
	var chosen transportChoice
	unclear := f.fails(func() { chosen = optional(f.table, "transport", transportOf, transportChoice{}) })
	if c.Transport, c.UDPLite = chosen.connection, chosen.lite; c.UDPLite && c.Stream != nil {
		f.child("transport").errorf(`a stream's decoder cannot tell which bits are wrong, so UDP-Lite is for video flows; use "udp"`)
	}
	if f.readSecondRoute() && !unclear && !c.TwoDescriptions && (c.Transport == nil || !c.Transport.Selective()) {
		f.child("second_route").errorf(`has no use without transport = "sctp", or a video flow's descriptions = 2`)
	}
	if c.Transport == nil {
		return
	}
	if f.match != nil && c.Stream == nil {
		f.child("transport").errorf("a variant with match cannot keep its budget, since the sender does not know what its transport retransmits")
	}
	for _, hop := range f.secondRoute[:max(0, len(f.secondRoute)-1)] {
		if f.simulation.Topology.IsProxy(hop.To()) {
			f.child("second_route").errorf("the proxy %q works on UDP packets, and cannot join a connection; make it a router", hop.To())
		}
	}
	refuse(f.table, "is for UDP; SCTP and TCP have their real headers", "header")
	c.Header = call.RTPHeader + c.Transport.Overhead()
}

func readSCTP(t *table) sctp.Config {
	before := t.findings.errors
	c := sctp.Config{
		Unordered:     !optional(t, "ordered", boolean, true),
		PathMTU:       optional(t, "path_mtu", between(quantity.Size, sctp.LeastMTU, maxPacketSize), 0),
		SendBuffer:    optional(t, "send_buffer", bufferSize, usualBuffer),
		ReceiveWindow: optional(t, "receive_buffer", bufferSize, usualBuffer),
		MinTimeout:    optional(t, "min_rto", timeoutBound, sim.Second),
		MaxTimeout:    optional(t, "max_rto", timeoutBound, 60*sim.Second),
		AckDelay:      optional(t, "ack_delay", ackDelay, 200*sim.Millisecond),
		Heartbeat:     optional(t, "heartbeat", between(quantity.Time, 10*sim.Millisecond, 3600*sim.Second), 30*sim.Second),
		FailoverAfter: optional(t, "failover_after", count(100), 1),
	}
	switch {
	case t.findings.errors > before:
	case c.MinTimeout > c.MaxTimeout:
		t.child("max_rto").errorf("%v is below min_rto, %v", c.MaxTimeout, c.MinTimeout)
	default:
		warnOfAckDelay(t, c.AckDelay, c.MinTimeout)
	}
	return c
}

func readMessageTCP(t *table) tcp.Messages {
	before := t.findings.errors
	m := tcp.Messages{Config: readTCPSettings(t), SendBuffer: optional(t, "send_buffer", bufferSize, usualBuffer)}
	if m.Header = tcpHeader; t.findings.errors == before {
		warnOfAckDelay(t, m.AckDelay, m.MinTimeout)
	}
	return m
}

func warnOfAckDelay(t *table, delay, minTimeout sim.Time) {
	if delay >= minTimeout {
		t.child("ack_delay").warnf("a lone packet may time out while its acknowledgment waits %v, since min_rto is only %v", delay, minTimeout)
	}
}
