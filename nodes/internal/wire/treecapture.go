package wire

import (
	"encoding/binary"
	"net/netip"

	"github.com/gopacket/gopacket"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/pcap"
)

// A treeCapture writes a tree's packets at the nodes that have a capture.
type treeCapture struct {
	*Tree
	number uint32
	end    func(node string) End
}

// Capture is Flow.Capture for the flows of a tree. It must get the same End for a node each time.
func (t *Tree) Capture(number uint32, end func(node string) End) {
	c := treeCapture{t, number, end}
	for _, first := range t.Root.children {
		c.tapBranch(first, t.Root.Node, 0)
	}
	if lead := t.sender; lead.Backward != nil {
		reports := newCapture(lead, number, end(t.Root.Node), end(lead.Forward.member.branch.Node))
		reports.announced = true
		reports.tap(lead.Backward, true)
	}
}

// tapBranch is for a branch whose packets have come from a node, through so many routers.
func (c treeCapture) tapBranch(b *Branch, from string, routers int) {
	if b.Resent {
		from, routers = b.parent.Node, 0
	}
	if b.parent.Node == from {
		b.leaving = c.tap(from, from, b.Unicast, 0)
	}
	if routers += len(b.Route); b.member != nil {
		b.member.arriving = c.tap(b.Node, from, b.Unicast, routers-1)
	}
	if b.Back != nil {
		b.Back.leaving, b.Back.arriving = c.tapRequests(b.Node, b), c.tapRequests(b.parent.Node, b)
	}
	for _, next := range b.children {
		c.tapBranch(next, from, routers)
	}
}

// tap returns what writes packets at a node, or nil if it has no capture.
func (c treeCapture) tap(at, from, unicast string, routers int) func(parcel) {
	file := c.end(at).Capture
	if file == nil {
		return nil
	}
	sender := End{Address: c.end(from).Address, Capture: file}
	if unicast != "" {
		one := newCapture(c.sender, c.number, sender, End{Address: c.end(unicast).Address})
		return func(p parcel) { one.write(file, p.Packet, false, routers) }
	}
	var groups []*capture
	for layer := range c.layers {
		groups = append(groups, newCapture(c.sender, c.number, sender, End{Address: c.group(layer)}))
	}
	return func(p parcel) {
		shown := *p.Packet
		if c.sender.Backward == nil { // or else reports name packets by the flow's own numbers
			shown.Sequence = p.ordinal
		}
		groups[p.layer].write(file, &shown, false, routers)
	}
}

// group returns a layer's address, in the block for local use (RFC 2365).
func (c treeCapture) group(layer int) netip.AddrPort {
	address := netip.AddrFrom4([4]byte{239, byte(c.number >> 8), byte(c.number), byte(layer + 1)})
	return netip.AddrPortFrom(address, c.end(c.Root.Node).Address.Port())
}

// tapRequests writes a branch's joins and leaves at a node.
func (c treeCapture) tapRequests(at string, b *Branch) func(*links.Packet) {
	file := c.end(at).Capture
	if file == nil {
		return nil
	}
	allRouters := netip.AddrPortFrom(netip.AddrFrom4([4]byte{224, 0, 0, 22}), 0)
	return func(p *links.Packet) {
		err := file.Write(&pcap.Packet{
			Time: c.network.Engine.Now(), From: c.end(b.Node).Address, To: allRouters, DSCP: uint8(p.DSCP), TTL: 1,
			ID: uint16(p.Sequence), IGMP: true, Payload: c.membershipReport(int(p.Payload[0])),
		})
		c.sender.captured(err)
	}
}

// membershipReport asks for so many layers, in IGMPv3 (RFC 3376, 4.2). To join is to exclude no source.
func (c treeCapture) membershipReport(layers int) []byte {
	const reportType, toInclude, toExclude = 0x22, 3, 4
	report := []byte{reportType, 0, 0, 0, 0, 0, 0, byte(c.layers - 1)}
	for layer := 1; layer < c.layers; layer++ {
		change := byte(toInclude)
		if layer < layers {
			change = toExclude
		}
		report = append(append(report, change, 0, 0, 0), c.group(layer).Addr().AsSlice()...)
	}
	binary.BigEndian.PutUint16(report[2:], gopacket.FoldChecksum(gopacket.ComputeChecksum(report, 0)))
	return report
}
