package spec

import (
	"math"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/traffic"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

var packetSize = between(quantity.Size, 1, maxPacketSize)

func readCBR(f *flow) nodes.Application {
	p := readPackets(f)
	if checkPackets(f, p) {
		gap := p.Size.Bits() / float64(p.Rate)
		unmeasured := sim.Size(math.Ceil(f.measureFrom().Seconds()/gap - 1e-6))
		if p.Rate.TimeFor(unmeasured*p.Size) >= f.Stop-f.Start {
			f.child("rate").errorf("the flow would never be measured: with a packet each %v, none is sent after the warm-up", sim.Seconds(gap))
		}
	}
	return traffic.CBR{Packets: p}
}

func readPoisson(f *flow) nodes.Application {
	p := readPackets(f)
	checkPackets(f, p)
	return traffic.Poisson{Packets: p}
}

func readOnOff(f *flow) nodes.Application {
	source := traffic.OnOff{
		Packets: readPackets(f),
		On:      required(f.table, "on", positiveTime),
		Off:     required(f.table, "off", positiveTime),
	}
	periods := kinds[float64]{
		{"exponential", func(*table) float64 { return 0 }},
		{"pareto", func(t *table) float64 { return optional(t, "shape", paretoShape, 1.5) }},
	}
	source.Shape = periods.read(f.table, "periods")
	if checkPackets(f, source.Packets) {
		if periods := float64(f.Stop-f.Start) / float64(source.On+source.Off); periods > maxEvents {
			f.child("on").errorf("the flow would switch on %.3g times in a run, which is more than the limit of %g", periods, maxEvents)
		}
	}
	return source
}

func readPackets(f *flow) traffic.Packets {
	p := traffic.Packets{
		Rate:     required(f.table, "rate", anyRate),
		Size:     required(f.table, "size", packetSize),
		Deadline: optional(f.table, "deadline", positiveTime, 0),
	}
	if c := optional(f.table, "class", class, f.classByName[bestEffort]); c.Name != "" {
		p.Class = c.DSCP
		f.sends(c, p.Size)
	}
	return p
}

// checkPackets ends the reading of keys, and reports whether the flow is sound.
func checkPackets(f *flow, p traffic.Packets) bool {
	if !f.checkable() {
		return false
	}
	if p.Rate.TimeFor(p.Size) < minPacketGap {
		f.child("rate").errorf("packets of %v at %v would be closer than the limit of %v", p.Size, p.Rate, minPacketGap)
		return false
	}
	if packets := (f.Stop - f.Start).Seconds() * float64(p.Rate) / p.Size.Bits(); packets > maxEvents {
		f.child("rate").errorf("the flow would send %.3g packets in a run, which is more than the limit of %g", packets, maxEvents)
		return false
	}
	if p.Deadline == 0 {
		return true
	}
	if slow := f.tooSlow([]links.DSCP{p.Class}, p.Size, p.Deadline); slow != "" {
		f.child("deadline").warnf("every packet will be late: %s, and the deadline is %v", slow, p.Deadline)
	}
	return true
}
