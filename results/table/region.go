package table

import (
	"fmt"

	"github.com/vidsim/vidsim/results"
)

var regionHeader = []string{"perceptual dB", "difference ", "region dB", "background dB", "composite", "area", "skipped"}

func hasRegion(flow *results.Subject) bool {
	_, has := flow.Metric("psnr_perceptual_db")
	return has
}

// regions gives a grid to each flow that has a region of interest.
func (p *page) regions() {
	for _, name := range p.flowNames(hasRegion) {
		p.section("Region of interest of "+name, p.grid(0, regionHeader, func(c *results.Case) (rows [][]string) {
			for _, flow := range pick(c.Flows, func(f *results.Subject) bool { return f.Name == name && hasRegion(f) }) {
				rows = append(rows, regionCells(flow))
			}
			return rows
		}))
	}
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
