package table

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/internal/present"
)

const (
	// More flows than this are shown as totals.
	mostFlows = 4
	mostLinks = 3
	// A link that drops nothing is shown if it is the busiest, or this busy.
	busyUtilisation = 0.5
)

func dropped(flows ...*results.Subject) (packets float64) {
	for _, flow := range flows {
		packets += present.Dropped(flow)
	}
	return packets
}

func meanDelay(flow *results.Subject) string { return milliseconds(mean(flow, "delay_mean_ms")) }

func isOther(flow *results.Subject) bool { return !isVideo(flow) }

func (p *page) otherFlows() {
	title := "Flows"
	if len(p.flowNames(isVideo)) > 0 {
		title = "Other flows"
	}
	asTotals := len(p.flowNames(isOther)) > mostFlows
	if asTotals {
		title += ", in total (summary.csv has each)"
	}
	header := []string{"flow", "sent", "on time", "late", "dropped", "share dropped", "delay", "kbps arrived"}
	p.section(title, p.grid(1, header, func(c *results.Case) (rows [][]string) {
		flows := pick(c.Flows, isOther)
		if asTotals && len(flows) > 0 {
			return [][]string{flowCells(present.Count(len(flows), "flow"), "", flows...)}
		}
		for _, flow := range flows {
			rows = append(rows, flowCells(flow.Name, meanDelay(flow), flow))
		}
		return rows
	}))
}

func flowCells(name, delay string, flows ...*results.Subject) []string {
	sent := total(flows, "sent")
	return []string{
		name, amount(sent), amount(total(flows, "on_time")), amount(total(flows, "late")),
		amount(dropped(flows...)), percent(dropped(flows...) / sent), delay, amount(total(flows, "throughput_kbps")),
	}
}

// A load is the worst that a link met in any case.
type load struct {
	name               string
	drops, utilisation float64
}

func (p *page) loads() (loads []load) {
	index := map[string]int{}
	for _, c := range p.Cases {
		for i := range c.Links {
			link := &c.Links[i]
			if _, ok := index[link.Name]; !ok {
				index[link.Name] = len(loads)
				loads = append(loads, load{name: link.Name})
			}
			l := &loads[index[link.Name]]
			l.drops = max(l.drops, present.Dropped(link))
			l.utilisation = max(l.utilisation, mean(link, "utilisation"))
		}
	}
	slices.SortStableFunc(loads, func(a, b load) int {
		return cmp.Or(cmp.Compare(b.drops, a.drops), cmp.Compare(b.utilisation, a.utilisation))
	})
	return loads
}

func (p *page) links() {
	loads := p.loads()
	listed := min(1, len(loads))
	for listed < len(loads) && (loads[listed].drops > 0 || loads[listed].utilisation >= busyUtilisation) {
		listed++
	}
	title := "Links"
	switch {
	case listed > mostLinks:
		title = fmt.Sprintf("Links, %d of the %d that drop packets or are busy (summary.csv has each)", mostLinks, listed)
		listed = mostLinks
	case listed < len(loads):
		title = fmt.Sprintf("Links, %d of %d (the others drop nothing and are idle most of the time)", listed, len(loads))
	}
	header := []string{"link", "offered", "busy", "policed", "queue drops", "channel losses", "wait"}
	p.section(title, p.grid(1, header, func(c *results.Case) (rows [][]string) {
		for _, l := range loads[:listed] {
			for _, link := range pick(c.Links, func(link *results.Subject) bool { return link.Name == l.name }) {
				rows = append(rows, linkCells(link))
			}
		}
		return rows
	}))
}

func linkCells(link *results.Subject) []string {
	offered, policedShare := mean(link, "offered"), ""
	if policed := mean(link, "dropped_policer"); policed > 0 {
		policedShare = percent(policed / offered)
	}
	return []string{
		link.Name, amount(offered), percent(mean(link, "utilisation")), policedShare,
		percent(mean(link, "dropped_queue") / offered), percent(mean(link, "lost_channel") / offered),
		milliseconds(mean(link, "wait_mean_ms")),
	}
}
