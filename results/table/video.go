package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results"
)

var videoHeader = []string{"PSNR dB", "vs baseline ", "late", "dropped", "missing", "delay", "kbps", "cost", "saving"}

func isVideo(flow *results.Subject) bool {
	_, ok := flow.Metric("psnr_db")
	return ok
}

func videoCells(flow *results.Subject) []string {
	psnr, _ := flow.Metric("psnr_db")
	sent := mean(flow, "sent")
	return []string{
		decibels(psnr.Estimate), gain(psnr.Difference),
		percent(mean(flow, "late") / sent), percent(dropped(flow) / sent), percent(mean(flow, "residual_loss")),
		meanDelay(flow), amount(mean(flow, "sent_kbps")), amount(mean(flow, "cost")), saving(flow),
	}
}

// videoFlows gives each flow a grid of cases, or a lone case one grid of flows.
func (p *page) videoFlows() {
	names := p.flowNames(isVideo)
	if len(names) == 0 {
		return
	}
	if len(p.Cases) == 1 && len(names) > 1 {
		p.section("Video flows", 1, append([]string{"flow"}, videoHeader...), func(c *results.Case) (rows [][]string) {
			for _, flow := range pick(c.Flows, isVideo) {
				rows = append(rows, append([]string{flow.Name}, videoCells(flow)...))
			}
			return rows
		})
		names = nil
	}
	for _, name := range names {
		p.section("Video flow "+name, 0, videoHeader, func(c *results.Case) (rows [][]string) {
			for _, flow := range pick(c.Flows, func(f *results.Subject) bool { return f.Name == name && isVideo(f) }) {
				rows = append(rows, videoCells(flow))
			}
			return rows
		})
	}
	p.videoLegend()
}

func (p *page) videoLegend() {
	baselines := p.baselines()
	if baselines != "" {
		p.say(baselines)
	}
	switch {
	case p.mostRuns > 1 && baselines != "":
		p.say("± is the 95% interval; * marks a paired difference whose interval is clear of zero.")
	case p.mostRuns > 1:
		p.say("± is the 95% interval.")
	}
}

// baselines says which variant each is compared with. That is the same at every point.
func (p *page) baselines() string {
	var order []string
	compared := map[string][]string{}
	for _, c := range p.Cases {
		if c.Baseline < 0 {
			continue
		}
		baseline := p.Cases[c.Baseline].Variant
		if compared[baseline] == nil {
			order = append(order, baseline)
		}
		if !slices.Contains(compared[baseline], c.Variant) {
			compared[baseline] = append(compared[baseline], c.Variant)
		}
	}
	switch len(order) {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf("The baseline is %s.", order[0])
	}
	for i, baseline := range order {
		order[i] = baseline + " for " + strings.Join(compared[baseline], ", ")
	}
	return "Baselines: " + strings.Join(order, "; ") + "."
}
