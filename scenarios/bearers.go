package scenarios

import (
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/sim"
)

// bearersOf gives the sizes that each bearer's settings come to, and what it does to packets.
func bearersOf(s *nodes.Simulation) (lines []string, _ error) {
	for link := range s.Topology.Links() {
		for _, hop := range []nodes.Hop{{Link: &link}, {Link: &link, Reversed: true}} {
			if hop.Config().Bearer == nil {
				continue
			}
			previous := ""
			for _, phase := range slices.Concat([]links.Phase{{Config: *hop.Config()}}, hop.Config().Schedule) {
				if text := describeBlocks(phase.Bearer) + describeBlockLoss(&phase.Config); text != previous {
					lines, previous = append(lines, fmt.Sprintf("%s from %v: %s", hop.Name(), phase.From, text)), text
				}
			}
		}
	}
	return lines, nil
}

func describeBlocks(b *links.Bearer) string {
	if b.Packing == links.OnePacket {
		return fmt.Sprintf("a block for each packet, with a header of %v, in intervals of %v", b.Header, b.Interval)
	}
	room := (sim.Size(b.Blocks) * (b.Block - b.Header)).Over(b.Interval)
	return fmt.Sprintf("%d x %v every %v, which leaves %v for packets and length indicators of %v", b.Blocks, b.Block, b.Interval, room, b.Indicator)
}

func describeBlockLoss(config *links.Config) string {
	const small, large sim.Size = 100, 500
	forecast := config.WirelessOptions(0, sim.Never)[0]
	loss := func(size sim.Size) string { return roughShare(forecast.Outlook(size, 0, links.BestEffort).Loss) }
	return fmt.Sprintf("; loses %s of packets of %v, and %s of %v", loss(small), small, loss(large), large)
}
