package table

import (
	"fmt"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/internal/present"
)

// explanations ends the page with why packets were missing. Of many flows and
// cases, it takes those that missed most and fewest.
func (p *page) explanations() {
	const mostExplained = 6
	type explained struct {
		text    string
		missing float64
	}
	var all []explained
	manyFlows := len(p.flowNames(isVideo)) > 1
	for i := range p.Cases {
		for _, flow := range p.Cases[i].Flows {
			if sentences := flow.Explain(); len(sentences) > 0 {
				text := p.explanationLabel(&p.Cases[i], flow.Name, manyFlows) + strings.Join(sentences, " ")
				all = append(all, explained{text, missingShare(flow.Deadlines)})
			}
		}
	}
	if len(all) == 0 {
		return
	}
	title := "Deadlines of source packets, each counted once"
	if len(all) > mostExplained {
		worst, best := 0, len(all)-1
		for i, e := range all {
			if e.missing > all[worst].missing {
				worst = i
			}
			if e.missing < all[best].missing {
				best = i
			}
		}
		title += fmt.Sprintf(" (the worst and best of %d; deadlines/ has all)", len(all))
		all = []explained{all[worst], all[best]}
	}
	p.say("")
	p.say(title)
	for _, e := range all {
		p.say(e.text)
	}
}

func (p *page) explanationLabel(c *results.Case, flow string, withFlow bool) string {
	var words []string
	if len(p.Cases) > 1 {
		if !p.byValue {
			words = append(words, c.Variant)
		}
		var paths []string
		for _, setting := range c.Point {
			paths = append(paths, setting.Path)
		}
		for _, setting := range c.Point {
			words = append(words, present.PathEnding(setting.Path, paths)+" "+setting.Text)
		}
	}
	if withFlow {
		words = append(words, "flow "+flow)
	}
	if len(words) == 0 {
		return ""
	}
	return strings.Join(words, ", ") + ": "
}

func missingShare(d *results.Deadlines) float64 {
	var missing int64
	for _, cause := range d.Missing {
		missing += cause.Packets
	}
	return float64(missing) / float64(d.Packets)
}
