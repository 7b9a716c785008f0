package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A sender with more receivers than this has only three of them shown.
const mostReceivers = 8

// fewReceivers thins a list of video flows, and has a note on each sender whose receivers it leaves out.
func (p *page) fewReceivers(names []string) (shown, notes []string) {
	var senders []string
	receivers := map[string][]string{}
	for _, name := range names {
		sender, _, _ := strings.Cut(name, "@")
		if receivers[sender] == nil {
			senders = append(senders, sender)
		}
		receivers[sender] = append(receivers[sender], name)
	}
	quality := p.meanQualities()
	for _, sender := range senders {
		all := receivers[sender]
		if n := len(all); n > mostReceivers {
			slices.SortStableFunc(all, func(a, b string) int { return cmp.Compare(quality[a], quality[b]) })
			all = []string{all[0], all[n/2], all[n-1]}
			notes = append(notes, fmt.Sprintf("These are the worst, middle and best of the %d receivers of %s; summary.csv has each.", n, sender))
		}
		shown = append(shown, all...)
	}
	return shown, notes
}

// meanQualities gives each video flow its PSNR over the cases, or else its share of decodable frames.
func (p *page) meanQualities() map[string]float64 {
	means, cases := map[string]float64{}, map[string]float64{}
	for _, c := range p.Cases {
		for _, flow := range pick(c.Flows, isVideo) {
			chief, scored := flow.Metric("psnr_db")
			if !scored {
				chief, _ = flow.Metric("decodable_share")
			}
			cases[flow.Name]++
			means[flow.Name] += (chief.Mean - means[flow.Name]) / cases[flow.Name]
		}
	}
	return means
}
