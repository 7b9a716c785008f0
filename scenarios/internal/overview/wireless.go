package overview

import (
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/radio"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/sim"
)

func phasesOf(hop nodes.Hop) []links.Phase {
	return slices.Concat([]links.Phase{{Config: *hop.Config()}}, hop.Config().Schedule)
}

// radiosOf gives the SNR that a radio's settings come to, and what that does to a packet.
func radiosOf(hop nodes.Hop) (lines []string) {
	const size sim.Size = 500
	if hop.Config().Radio == nil {
		return nil
	}
	var previous links.RadioModel
	for _, phase := range phasesOf(hop) {
		model, is := phase.Radio.(*radio.Model)
		if !is || phase.Radio == previous {
			continue
		}
		settings, outlook := model.Settings(), model.Options()[0].Outlook(size, 0, links.BestEffort)
		line := fmt.Sprintf("%s from %v: Eb/N0 %.1fdB", hop.Name(), phase.From, float64(settings.SNR-sim.ToDecibels(settings.Code.Value())))
		if settings.Doppler > 0 {
			line += fmt.Sprintf(", Doppler %.1fHz", settings.Doppler)
		}
		if phase.Bearer == nil { // or else its own line gives the loss
			line += fmt.Sprintf("; loses %s of best-effort packets of %v", roughShare(outlook.Loss), size)
		}
		lines, previous = append(lines, line), model
	}
	return lines
}

// bearersOf gives the sizes that a bearer's settings come to, and what it does to packets.
func bearersOf(hop nodes.Hop) (lines []string) {
	if hop.Config().Bearer == nil {
		return nil
	}
	previous := ""
	for _, phase := range phasesOf(hop) {
		if text := describeBlocks(phase.Bearer) + describeBlockLoss(&phase.Config); text != previous {
			lines, previous = append(lines, fmt.Sprintf("%s from %v: %s", hop.Name(), phase.From, text)), text
		}
	}
	return lines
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

// roughShare claims no digits for a chance far smaller than any run could show.
func roughShare(share float64) string {
	if share < 1e-6 {
		return "under 0.0001%"
	}
	return fmt.Sprintf("about %.3g%%", 100*share)
}
