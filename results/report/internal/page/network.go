package page

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/internal/present"
	"github.com/vidsim/vidsim/results/report/internal/chart"
	"github.com/vidsim/vidsim/results/report/internal/record"
)

const mostDrawn = 400 // nodes

func (b *builder) network() *section {
	s := &section{ID: "network", Title: "Network"}
	s.add(b.topologies(), &block{Table: b.linkTable()})
	return s
}

// topologies draws each distinct network once.
func (b *builder) topologies() *block {
	row := &block{Note: "Links are duplex. Each shows its rate and delay, and after a slash those of the way back if they differ."}
	var networks []*record.Network
	var users [][]*shownCase
	for _, c := range b.shown {
		network := &c.recording.Network
		i := slices.IndexFunc(networks, func(n *record.Network) bool { return reflect.DeepEqual(n, network) })
		if i < 0 {
			i, networks, users = len(networks), append(networks, network), append(users, nil)
		}
		users[i] = append(users[i], c)
	}
	for i, network := range networks {
		graph := graphOf(network, users[i])
		if len(graph.Nodes) == 0 || len(graph.Nodes) > mostDrawn {
			continue
		}
		name := ""
		if len(networks) > 1 {
			name = b.sharedName(users[i])
		}
		f := b.figure(graph, whole, "Topology", "topology", name)
		f.Caption = name
		for _, c := range users[i] {
			f.Cases += c.id() + " "
		}
		row.Figures = append(row.Figures, f)
	}
	if len(networks) < len(b.shown) {
		row.Note += " A link is marked if it loses packets in any of the cases."
	}
	return row
}

// sharedName gives the variants of some cases, unless they are all, and the settings that the cases share.
func (b *builder) sharedName(cases []*shownCase) (name string) {
	var variants styles
	for _, c := range cases {
		variants.of(c.Variant)
	}
	if len(variants) < len(b.variants) {
		name = joinNames(variants...)
	}
	for _, path := range b.swept {
		text := cases[0].Point[path.index].Text
		if !slices.ContainsFunc(cases, func(c *shownCase) bool { return c.Point[path.index].Text != text }) {
			name = joinNames(name, path.name+" = "+text)
		}
	}
	return name
}

func graphOf(network *record.Network, cases []*shownCase) *chart.Graph {
	g, index := new(chart.Graph), map[string]int{}
	for i, node := range network.Nodes {
		index[node.Name], g.Nodes = i, append(g.Nodes, chart.GraphNode{Name: node.Name, Router: node.Router, Proxy: node.Proxy})
	}
	video, drops := map[string]bool{}, map[string]bool{}
	for _, flow := range network.Flows {
		if from, ok := index[flow.From]; ok {
			g.Nodes[from].Sends, g.Nodes[index[flow.To]].Receives = true, true
		}
		for _, link := range flow.Route {
			video[link] = true
		}
	}
	for _, c := range cases {
		for i := range c.Links {
			drops[c.Links[i].Name] = drops[c.Links[i].Name] || present.Dropped(&c.Links[i]) > 0
		}
	}
	for _, link := range network.Links {
		edge := chart.GraphEdge{
			From: index[link.From], To: index[link.To], Name: link.Name, Detail: linkDetail(link),
			Video: video[link.Name], Drops: drops[link.Name] || drops[link.Name+":reverse"],
		}
		if edge.From != edge.To {
			g.Edges = append(g.Edges, edge)
		}
	}
	return g.Gathered()
}

func linkDetail(link record.Link) string {
	if link.Varies {
		return "varies over time"
	}
	rate, delay := link.Rate.String(), link.Delay.String()
	if link.ReverseRate > 0 && link.ReverseRate != link.Rate {
		rate += " / " + link.ReverseRate.String()
	}
	switch {
	case link.ByClass:
		delay = "delay by class"
	case link.ReverseRate > 0 && link.ReverseDelay != link.Delay:
		delay += " / " + link.ReverseDelay.String()
	}
	return rate + ", " + delay
}

// busiestLinks puts first those that drop most.
func busiestLinks(c *results.Case, most int) []results.Subject {
	links := slices.SortedStableFunc(slices.Values(c.Links), func(a, b results.Subject) int {
		return cmp.Or(cmp.Compare(present.Dropped(&b), present.Dropped(&a)), cmp.Compare(busy.mean(&b), busy.mean(&a)))
	})
	return links[:min(len(links), most)]
}

func (b *builder) linkTable() *grid {
	const mostLinks = 5
	columns := slices.Concat([]measure{busy, wait, offered}, networkFates)
	table := &grid{Names: 2, Header: append([]string{"Case", "Link"}, labels(columns)...), Folded: "The busiest links", Note: "Counts are for one run, of all flows."}
	for _, c := range b.shown {
		for _, link := range busiestLinks(c.Case, mostLinks) {
			table.Rows = append(table.Rows, append([]string{c.Name, link.Name}, texts(columns, &link)...))
		}
	}
	return table.tidy()
}
