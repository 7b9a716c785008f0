package spec

import (
	"math"

	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const usualRefresh = sim.Second

var layerKind = oneOf([]option[video.LayerKind]{{"snr", video.SNRLayers}}...)

func readLayers(t *table) (l video.Layers) {
	l.Kind = optional(t, "kind", layerKind, video.SNRLayers)
	l.BaseRate = optional(t, "base_rate", anyRate, 0)
	l.BaseMSE = optional(t, "base_psnr", psnrAsMSE, 0)
	l.Refresh = optional(t, "refresh", orNone(positiveTime, 0), usualRefresh)
	switch byRate, byQuality := t.has("base_rate"), t.has("base_psnr"); {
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
