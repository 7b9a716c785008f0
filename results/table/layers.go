package table

import "github.com/vidsim/vidsim/results"

var layersHeader = []string{"base dB", "kbps", "parity", "missing", "enhanced dB", "kbps", "parity", "missing"}

func (p *page) layers() {
	p.gridForEachFlow("Layers of ", "base_psnr_db", layersHeader, func(flow *results.Subject) []string {
		return append(layerCells(flow, "base_psnr_db", "base"), layerCells(flow, "psnr_db", "enhancement")...)
	})
}

func layerCells(flow *results.Subject, psnr, layer string) []string {
	quality, _ := flow.Metric(psnr)
	return []string{
		estimate(quality.Estimate, 2), ifMeasured(layer+"_kbps", flow, amount),
		ifMeasured(layer+"_parity_share", flow, percent), ifMeasured(layer+"_residual_loss", flow, percent),
	}
}
