package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results"
)

var videoHeader = []string{
	"PSNR dB", "difference ", "decodable", "difference ", "from", "layers", "frozen", "stalls", "stalled",
	"late", "dropped", "missing", "damaged", "delay", "kbps", "cost", "saving", "joules",
}

var isVideo = (*results.Subject).IsVideo

// qualityCells compares flows by PSNR, or else by the share of decodable frames.
func qualityCells(flow *results.Subject, baseline string) []string {
	cells := make([]string, 5)
	chief, scored := flow.Metric("psnr_db")
	if scored {
		cells[0], cells[1] = estimate(chief.Estimate, 2), change(chief.Difference, 2)
	}
	if decodable, isStream := flow.Metric("decodable_share"); isStream {
		if cells[2] = percent(decodable.Mean); !scored && decodable.Difference != nil {
			points := *decodable.Difference
			points.Mean, points.CI95 = 100*points.Mean, 100*points.CI95
			chief, cells[3] = decodable, change(&points, 1)
		}
	}
	if chief.Difference != nil {
		cells[4] = baseline
	}
	return cells
}

func (p *page) videoCells(flow *results.Subject, baseline string) []string {
	sent := mean(flow, "sent")
	return append(qualityCells(flow, baseline),
		ifMeasured("layers_mean", flow, func(layers float64) string { return fmt.Sprintf("%.2f", layers) }),
		p.ifEver("frozen_share", flow, percent), ifMeasured("stalls", flow, amount),
		ifMeasured("stalled_ms", flow, func(ms float64) string { return amount(ms/1000) + "s" }),
		percent(mean(flow, "late")/sent), percent(dropped(flow)/sent), percent(mean(flow, "residual_loss")),
		p.ifEver("damaged", flow, func(packets float64) string { return percent(packets / sent) }),
		meanDelay(flow), amount(mean(flow, "sent_kbps")),
		p.ifEver("cost", flow, amount), saving(flow), p.ifEver("energy", flow, amount),
	)
}

// ifEver shows a metric that the flow has, unless it is zero for every video flow.
func (p *page) ifEver(metric string, flow *results.Subject, show func(float64) string) string {
	if p.aboveZero[metric] {
		return ifMeasured(metric, flow, show)
	}
	return ""
}

func ifMeasured(metric string, flow *results.Subject, show func(float64) string) string {
	if m, has := flow.Metric(metric); has {
		return show(m.Mean)
	}
	return ""
}

// videoFlows gives each flow a grid of cases, or a lone case one grid of flows.
func (p *page) videoFlows() {
	names, notes := p.fewReceivers(p.flowNames(isVideo))
	switch {
	case len(names) == 0:
		return
	case len(names) > 1 && len(p.Cases) == 1:
		p.section("Video flows", p.grid(1, append([]string{"flow"}, videoHeader...), func(c *results.Case) (rows [][]string) {
			for _, flow := range pick(c.Flows, func(f *results.Subject) bool { return slices.Contains(names, f.Name) }) {
				rows = append(rows, append([]string{flow.Name}, p.videoCells(flow, "")...))
			}
			return rows
		}))
	default:
		p.videoByCase(names)
	}
	for _, note := range notes {
		p.say(note)
	}
	switch {
	case p.mostRuns > 1 && len(p.baselines()) > 0:
		p.say("± is the 95% interval; * marks a paired difference whose interval is clear of zero.")
	case p.mostRuns > 1:
		p.say("± is the 95% interval.")
	}
}

// videoByCase names the baselines in a column if there is room, or else below.
func (p *page) videoByCase(names []string) {
	inColumn := !slices.ContainsFunc(names, func(name string) bool { return !p.videoGrid(name, true).fits() })
	for _, name := range names {
		p.section("Video flow "+name, p.videoGrid(name, inColumn))
	}
	if !inColumn {
		for _, sentence := range p.baselines() {
			p.say(sentence)
		}
	}
}

func (p *page) videoGrid(name string, withBaselines bool) *grid {
	return p.grid(0, videoHeader, func(c *results.Case) (rows [][]string) {
		baseline := ""
		if withBaselines && c.Baseline >= 0 {
			baseline = p.Cases[c.Baseline].Variant
		}
		for _, flow := range pick(c.Flows, func(f *results.Subject) bool { return f.Name == name && isVideo(f) }) {
			rows = append(rows, p.videoCells(flow, baseline))
		}
		return rows
	})
}

// baselines has a sentence for each. They are the same at every point.
func (p *page) baselines() (sentences []string) {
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
	for _, baseline := range order {
		sentences = append(sentences, fmt.Sprintf("The difference is from %s for %s.", baseline, strings.Join(compared[baseline], ", ")))
	}
	return sentences
}
