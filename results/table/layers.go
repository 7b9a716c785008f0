package table

import "github.com/vidsim/vidsim/results"

var layersHeader = []string{"base dB", "kbps", "parity", "missing", "enhanced dB", "kbps", "parity", "missing"}

func hasLayers(flow *results.Subject) bool {
	_, has := flow.Metric("base_psnr_db")
	return has
}

// layers gives a grid to each flow that has two.
func (p *page) layers() {
	for _, name := range p.flowNames(hasLayers) {
		p.section("Layers of "+name, p.grid(0, layersHeader, func(c *results.Case) (rows [][]string) {
			for _, flow := range pick(c.Flows, func(f *results.Subject) bool { return f.Name == name && hasLayers(f) }) {
				rows = append(rows, append(layerCells(flow, "base_psnr_db", "base"), layerCells(flow, "psnr_db", "enhancement")...))
			}
			return rows
		}))
	}
}

func layerCells(flow *results.Subject, psnr, layer string) []string {
	quality, _ := flow.Metric(psnr)
	return []string{
		estimate(quality.Estimate, 2), ifMeasured(layer+"_kbps", flow, amount),
		ifMeasured(layer+"_parity_share", flow, percent), ifMeasured(layer+"_residual_loss", flow, percent),
	}
}
