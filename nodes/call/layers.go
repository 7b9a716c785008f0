package call

import (
	"fmt"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// checkLayers refuses what two layers cannot be combined with.
func (c *Config) checkLayers(found *problems) {
	switch {
	case !c.Coding.Layered():
	case c.Coding.Quantizer > 0 && c.Coding.Layers.Kind != video.FineLayers:
		found.refuse("layers", `the optimizer codes an SNR layer, but a fixed quantizer turns it off; remove one of the two, or use kind = "fine"`)
	case c.Coding.SliceSize > 0 || c.Coding.Dispersed || c.Coding.Partitioned:
		found.refuse("layers", "both layers are coded and concealed in whole GOBs; remove this, or slice_size, ordering and partitions")
	case c.Coding.Parity.Scheme == video.SpreadGOBs:
		found.refuse("fec", "this scheme spreads a frame over shared packets, from which the base layer could not be had alone; use scheme 1 with layers")
	case c.UDPLite:
		found.refuse("transport", `a GOB's own header says which layer it is of, and bit errors could change that; use "udp" with layers`)
	case c.Coding.Layers.BaseRate > 0 && c.Coding.Layers.BaseRate >= c.highestRate():
		found.refuse("layers", fmt.Sprintf("a base_rate of %v leaves the enhancement layer nothing of %v; lower it, or raise the flow's rate",
			c.Coding.Layers.BaseRate, c.highestRate()))
	}
}

// highestRate returns the most that the flow ever sends at.
func (c *Config) highestRate() (highest sim.Rate) {
	rate := c.Rate
	if c.Congestion != nil {
		rate = c.Limits.Max
	}
	for _, class := range c.Classes {
		highest = max(highest, pace(rate, class))
		for _, change := range c.Schedule {
			highest = max(highest, pace(change.Rate, class))
		}
	}
	return unlimitedIfZero(highest)
}

// checkLayerRoom warns of a layer that its empty packets, which take the least rate, would overrun.
func (c *Config) checkLayerRoom(found *problems, least sim.Rate) {
	switch base := c.Coding.Layers.BaseRate; {
	case base == 0:
	case base < least:
		found.warn("layers", fmt.Sprintf("a base_rate of %v cannot be kept, since the layer's headers alone need %.0fkbps", base, least.Kbps()))
	case c.highestRate()-base < least:
		found.warn("layers", fmt.Sprintf("a base_rate of %v leaves less than the %.0fkbps that the enhancement layer's headers need, so it will seldom be sent",
			base, least.Kbps()))
	}
}

// byLayer has a sum for the base layer and one for the enhancement layer.
type byLayer [2]float64

// layerMetrics names a figure of each layer.
func layerMetrics(name string, value func(layer int) float64) []results.Metric {
	return []results.Metric{{Name: "base_" + name, Value: value(0)}, {Name: "enhancement_" + name, Value: value(1)}}
}

// A layerTally counts the bytes, with headers, that the measured frames put in the buffer.
type layerTally struct{ all, parity byLayer }

func (t *layerTally) count(p *outgoing) {
	if p.label.Kind != kindProbe {
		t.all[min(p.layer, 1)] += float64(p.size)
	}
	if p.label.Kind == kindParity {
		t.parity[min(p.layer, 1)] += float64(p.size)
	}
}

func (t *layerTally) metrics(s *session) []results.Metric {
	if !s.Coding.Layered() {
		return nil
	}
	return append(layerMetrics("kbps", func(i int) float64 { return s.flow.Kbps(sim.Size(t.all[i])) }),
		layerMetrics("parity_share", func(i int) float64 { return t.parity[i] / t.all[i] })...)
}

// layerScores adds up what the receiver had of each layer of the measured frames.
type layerScores struct {
	basePSNR         float64
	packets, missing byLayer
}

func (l *layerScores) review(f *auditedFrame, outcomes []outcome) {
	for i, o := range outcomes {
		if layer := one(f.Bundles[f.Needs[i].Bundle].Part == video.Enhancement); f.wants(f.Needs[i]) {
			l.packets[layer]++
			l.missing[layer] += float64(one(o.at > o.due))
		}
	}
}

func (l *layerScores) metrics(s *session, frames float64) []results.Metric {
	if !s.Coding.Layered() {
		return nil
	}
	return append([]results.Metric{{Name: "base_psnr_db", Value: l.basePSNR / frames}},
		layerMetrics("residual_loss", func(i int) float64 { return l.missing[i] / l.packets[i] })...)
}
