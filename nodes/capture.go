package nodes

import (
	"encoding/binary"
	"fmt"
	"net/netip"

	"github.com/vidsim/vidsim/nodes/internal/pcap"
	"github.com/vidsim/vidsim/nodes/internal/wire"
)

const (
	firstAddress = 10<<24 + 1
	// Each flow has two ports at each end, from a range that Wireshark gives to no protocol.
	firstPort       = 50000
	flowsPerAddress = 2000
	// aliasStep leads to a node's next address, beyond the first addresses of all nodes.
	aliasStep = 2 << 16
)

// capture starts the captures of a network whose flows are launched.
func (n *network) capture() error {
	if len(n.Captures) == 0 {
		return nil
	}
	writers := make([]*pcap.Writer, len(n.Topology.nodes))
	for name, file := range n.Captures {
		node, exists := n.Topology.index[name]
		if !exists {
			return fmt.Errorf("there is no node %q to capture at", name)
		}
		var err error
		if writers[node], err = pcap.NewWriter(file); err != nil {
			return fmt.Errorf("capturing at %q: %w", name, err)
		}
	}
	flowsAt := make([]int, len(writers))
	nextEnd := func(name string) wire.End {
		node := n.Topology.index[name]
		flowsAt[node]++
		return wire.End{Address: flowAddress(node, flowsAt[node]-1), Capture: writers[node]}
	}
	for i, flow := range n.Flows {
		if flow.Group == nil {
			n.running[i].Capture(uint32(i+1), nextEnd(flow.From), nextEnd(flow.To))
		} else if i == 0 || n.Flows[i-1].Group != flow.Group {
			n.trees[flow.Group].Capture(uint32(i+1), oncePerNode(nextEnd))
		}
	}
	return nil
}

func oncePerNode(nextEnd func(node string) wire.End) func(node string) wire.End {
	ends := map[string]wire.End{}
	return func(node string) wire.End {
		if _, has := ends[node]; !has {
			ends[node] = nextEnd(node)
		}
		return ends[node]
	}
}

// flowAddress returns the address and even port of one of a node's flows. Both count from zero.
func flowAddress(node, flow int) netip.AddrPort {
	var address [4]byte
	binary.BigEndian.PutUint32(address[:], uint32(firstAddress+node+flow/flowsPerAddress*aliasStep))
	return netip.AddrPortFrom(netip.AddrFrom4(address), uint16(firstPort+flow%flowsPerAddress*2))
}
