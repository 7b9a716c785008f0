package table

import (
	"fmt"

	"github.com/vidsim/vidsim/results"
)

var regionHeader = []string{"perceptual dB", "difference ", "region dB", "background dB", "composite", "area", "skipped"}

func (p *page) regions() {
	p.gridForEachFlow("Region of interest of ", "psnr_perceptual_db", regionHeader, regionCells)
}

func regionCells(flow *results.Subject) []string {
	perceptual, _ := flow.Metric("psnr_perceptual_db")
	inside, _ := flow.Metric("psnr_roi_db")
	outside, _ := flow.Metric("psnr_background_db")
	return []string{
		estimate(perceptual.Estimate, 2), change(perceptual.Difference, 2), estimate(inside.Estimate, 2), estimate(outside.Estimate, 2),
		fmt.Sprintf("%.5f", mean(flow, "composite_distortion")), percent(mean(flow, "roi_share")), ifMeasured("skipped_share", flow, percent),
	}
}
