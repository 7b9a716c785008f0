package page

import "slices"

var basePSNR = measure{metric: "base_psnr_db", name: "PSNR of the base layer", unit: "dB", decimals: 2, floating: true}

// withLayers adds the measures of layers, if any flow has them.
func (b *builder) withLayers(f focus) focus {
	if b.ever(basePSNR) {
		f.others = slices.Concat(f.others, []measure{basePSNR})
		f.columns = slices.Concat(f.columns, []measure{
			basePSNR,
			{metric: "base_residual_loss", name: "Base packets missing", unit: "%"},
			{metric: "enhancement_residual_loss", name: "Enhancement packets missing", unit: "%"},
		})
	}
	if held := (measure{metric: "layers_mean", name: "Layers held", decimals: 2}); b.ever(held) {
		f.others, f.columns = slices.Concat(f.others, []measure{held}), slices.Concat(f.columns, []measure{held})
	}
	return f
}

// layerRates shows how the rate is divided between the layers and their parity.
func (b *builder) layerRates(g group) *block {
	var s stack
	for _, e := range g.entries {
		if _, layered := e.Metric("base_kbps"); !layered {
			continue
		}
		s.startRow(e.name)
		for _, layer := range []string{"base", "enhancement"} {
			rate, share := measure{metric: layer + "_kbps"}.mean(e.Subject), measure{metric: layer + "_parity_share"}.mean(e.Subject)
			s.add(layer, rate*(1-share))
			s.add(layer+" parity", rate*share)
		}
	}
	return b.stacked(&s, s.rows, g, "Layers", "Means over all runs, with headers and repeats.", "Rate (kbit/s)", "layer-rates")
}
