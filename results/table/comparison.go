package table

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/internal/present"
)

var (
	chiefVideoMetrics = []string{"psnr_db", "decodable_share", "stalled_ms", "residual_loss", "delay_mean_ms", "delay_p95_ms", "sent_kbps", "cost", "energy"}
	chiefOtherMetrics = []string{"throughput_kbps", "goodput_kbps", "delay_mean_ms", "dropped_queue"}
)

// WriteComparison prints the chief metrics of two sets of results side by side.
func WriteComparison(w io.Writer, c *results.Comparison) error {
	const mostChanges = 12
	p := new(page)
	p.say("A: " + c.Names[0])
	p.say("B: " + c.Names[1])
	if len(c.Changes) > 0 {
		p.say("They differ in")
	}
	for _, change := range c.Changes[:min(len(c.Changes), mostChanges)] {
		p.say("  " + change)
	}
	if more := len(c.Changes) - mostChanges; more > 0 {
		p.say(fmt.Sprintf("  and %d more", more))
	}

	g := &grid{names: 2, header: []string{"flow", "metric", "A", "B", "B less A "}}
	for _, compared := range c.Cases {
		addCompared(g, compared)
	}
	p.say("")
	p.lines = append(p.lines, g.lines()...)
	p.say("")
	for side, labels := range c.Alone {
		if len(labels) > 0 {
			p.say(fmt.Sprintf("Only in %c: %s.", 'A'+side, strings.Join(labels, "; ")))
		}
	}
	if c.Paired {
		p.say("The seed is the same, so runs are paired by number.")
	} else {
		p.say("The seeds differ, so runs are not paired, and the intervals of differences are Welch's.")
	}
	p.say("± is the 95% interval; * marks a difference whose interval is clear of zero.")
	_, err := io.WriteString(w, strings.Join(p.lines, "\n")+"\n")
	return err
}

func comparedHeading(c results.ComparedCase) string {
	heading := strings.Join(slices.Compact(c.Labels[:]), " against ") + ": " + present.Count(c.Runs[0], "run")
	if c.Runs[1] != c.Runs[0] {
		heading += fmt.Sprintf(" against %d", c.Runs[1])
	}
	for side, unpaired := range c.Unpaired {
		if unpaired > 0 {
			heading += fmt.Sprintf(", leaving out %d that only %c has", unpaired, 'A'+side)
		}
	}
	return heading
}

func addCompared(g *grid, c results.ComparedCase) {
	const mostOtherFlows = 4
	g.addHeading(comparedHeading(c))
	var videos, others []string
	for _, m := range c.Metrics {
		if m.Kind == "flow" && (m.Metric == "psnr_db" || m.Metric == "decodable_share") && !slices.Contains(videos, m.Name) {
			videos = append(videos, m.Name)
		}
	}
	for _, m := range c.Metrics {
		if m.Kind == "flow" && m.Metric == "sent" && !slices.Contains(videos, m.Name) {
			others = append(others, m.Name)
		}
	}
	addFlows(g, c, videos, chiefVideoMetrics)
	addFlows(g, c, others[:min(len(others), mostOtherFlows)], chiefOtherMetrics)
	switch {
	case len(others) > mostOtherFlows:
		g.addHeading("  and " + present.Count(len(others)-mostOtherFlows, "more flow"))
	case len(videos)+len(others) == 0:
		g.addHeading("  no flow has the same name in both")
	}
}

func addFlows(g *grid, c results.ComparedCase, flows, metrics []string) {
	for _, flow := range flows {
		name := "  " + flow
		for _, metric := range metrics {
			i := slices.IndexFunc(c.Metrics, func(m results.ComparedMetric) bool { return m.Kind == "flow" && m.Name == flow && m.Metric == metric })
			if i < 0 || metric == "energy" && c.Metrics[i].Sides[0].Mean == 0 && c.Metrics[i].Sides[1].Mean == 0 {
				continue
			}
			m := c.Metrics[i]
			decimals := decimalsFor(m)
			g.add(name, metric, estimate(m.Sides[0], decimals), estimate(m.Sides[1], decimals), change(&m.Difference, decimals))
			name = ""
		}
	}
}

// decimalsFor shows four digits of the greater side.
func decimalsFor(m results.ComparedMetric) int {
	size := 0.0
	for _, side := range m.Sides {
		if math.Abs(side.Mean) > size {
			size = math.Abs(side.Mean)
		}
	}
	if size == 0 {
		return 0
	}
	return min(max(0, 3-int(math.Floor(math.Log10(size)))), 6)
}
