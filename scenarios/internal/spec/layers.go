package spec

import (
	"math"

	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const usualRefresh = sim.Second

var (
	layerKind    = oneOf([]option[video.LayerKind]{{"snr", video.SNRLayers}, {"fine", video.FineLayers}}...)
	powerSharing = oneOf([]option[video.PowerSharing]{{"optimal", video.OptimalPower}, {"equal", video.EqualPower}}...)
)

// readLayers is told whether the base layer has a fixed quantizer.
func readLayers(t *table, fixed bool) (l video.Layers) {
	l.Kind = optional(t, "kind", layerKind, video.SNRLayers)
	l.BaseRate = optional(t, "base_rate", anyRate, 0)
	l.BaseMSE = optional(t, "base_psnr", psnrAsMSE, 0)
	l.Refresh = optional(t, "refresh", orNone(positiveTime, 0), usualRefresh)
	l.Packets = optional(t, "packets", orAuto(count(video.MostFinePackets)), 0)
	l.Power = optional(t, "power", powerSharing, video.UnnamedPower)
	if l.Kind == video.FineLayers {
		refuse(t, "has no use, since nothing is predicted from a fine layer", "refresh")
	} else {
		refuse(t, `is only for kind = "fine"`, "packets", "power")
	}
	switch byRate, byQuality := t.has("base_rate"), t.has("base_psnr"); {
	case fixed && l.Kind == video.FineLayers:
		refuse(t, "the fixed quantizer decides what the base layer takes; remove one of the two", "base_rate", "base_psnr")
	case byRate && byQuality:
		t.child("base_psnr").errorf("the base layer has either a rate or a quality; remove this or base_rate")
	case !byRate && !byQuality:
		t.errorf(`needs the base layer's share: a base_rate such as "180kbps", or a base_psnr such as "30dB"`)
	}
	return l
}

func psnrAsMSE(f field) float64 {
	const peak = 255
	return peak * peak / math.Pow(10, float64(between(quantity.Decibels, 10, 60)(f))/10)
}
