package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results"
)

var videoHeader = []string{"PSNR dB", "difference ", "from", "late", "dropped", "missing", "damaged", "delay", "kbps", "cost", "saving", "joules"}

func isVideo(flow *results.Subject) bool {
	_, ok := flow.Metric("psnr_db")
	return ok
}

func (p *page) videoCells(flow *results.Subject, baseline string) []string {
	psnr, _ := flow.Metric("psnr_db")
	if psnr.Difference == nil {
		baseline = ""
	}
	sent := mean(flow, "sent")
	return []string{
		estimate(psnr.Estimate, 2), change(psnr.Difference, 2), baseline,
		percent(mean(flow, "late") / sent), percent(dropped(flow) / sent), percent(mean(flow, "residual_loss")),
		p.ifEver("damaged", flow, func(packets float64) string { return percent(packets / sent) }),
		meanDelay(flow), amount(mean(flow, "sent_kbps")),
		p.ifEver("cost", flow, amount), saving(flow), p.ifEver("energy", flow, amount),
	}
}

// ifEver shows a metric that the flow has, unless it is zero for every video flow.
func (p *page) ifEver(metric string, flow *results.Subject, show func(float64) string) string {
	if m, has := flow.Metric(metric); has && p.aboveZero[metric] {
		return show(m.Mean)
	}
	return ""
}

// videoFlows gives each flow a grid of cases, or a lone case one grid of flows.
func (p *page) videoFlows() {
	names := p.flowNames(isVideo)
	switch {
	case len(names) == 0:
		return
	case len(names) > 1 && len(p.Cases) == 1:
		p.section("Video flows", p.grid(1, append([]string{"flow"}, videoHeader...), func(c *results.Case) (rows [][]string) {
			for _, flow := range pick(c.Flows, isVideo) {
				rows = append(rows, append([]string{flow.Name}, p.videoCells(flow, "")...))
			}
			return rows
		}))
	default:
		p.videoByCase(names)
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
