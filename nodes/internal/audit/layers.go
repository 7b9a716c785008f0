package audit

import (
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/video"
)

// ByLayer has a sum for the base layer and one for the enhancement layer.
type ByLayer [2]float64

// LayerMetrics names a figure of each layer.
func LayerMetrics(name string, value func(layer int) float64) []results.Metric {
	return []results.Metric{{Name: "base_" + name, Value: value(0)}, {Name: "enhancement_" + name, Value: value(1)}}
}

// layerScores adds up what the receiver had of each layer of the measured frames.
type layerScores struct {
	basePSNR         float64
	packets, missing ByLayer
}

func (l *layerScores) review(f *frame, outcomes []outcome) {
	for i, o := range outcomes {
		if layer := one(f.Bundles[f.Needs[i].Bundle].Part == video.Enhancement); f.wants(f.Needs[i]) {
			l.packets[layer]++
			l.missing[layer] += float64(one(o.at > o.due))
		}
	}
}

func (l *layerScores) metrics(s *Call, frames float64) []results.Metric {
	if !s.Coding.Layered() {
		return nil
	}
	return append([]results.Metric{{Name: "base_psnr_db", Value: l.basePSNR / frames}},
		LayerMetrics("residual_loss", func(i int) float64 { return l.missing[i] / l.packets[i] })...)
}
