package page

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report/internal/chart"
	"github.com/vidsim/vidsim/results/report/internal/record"
)

const (
	// Up to mostApart hosts that are alike are drawn one by one.
	mostApart = 3
	mostDrawn = 400
)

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
			drops[c.Links[i].Name] = drops[c.Links[i].Name] || dropped(&c.Links[i]) > 0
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
	return gather(g)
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

// A likeness is all that a drawing shows of a host with one link, but for names.
type likeness struct {
	neighbour int
	node      chart.GraphNode
	edge      chart.GraphEdge
}

// gather draws as one the hosts that hang alike from the same node.
func gather(g *chart.Graph) *chart.Graph {
	degrees := make([]int, len(g.Nodes))
	for _, e := range g.Edges {
		degrees[e.From]++
		degrees[e.To]++
	}
	leafOf := func(e chart.GraphEdge) (leaf, neighbour int) {
		if degrees[e.From] == 1 {
			return e.From, e.To
		}
		return e.To, e.From
	}
	alike := map[likeness][]int{}
	for i, e := range g.Edges {
		if leaf, neighbour := leafOf(e); degrees[leaf] == 1 {
			key := likeness{neighbour, g.Nodes[leaf], chart.GraphEdge{Detail: e.Detail, Video: e.Video, Drops: e.Drops}}
			key.node.Name = ""
			alike[key] = append(alike[key], i)
		}
	}
	gone := map[int]bool{}
	for _, edges := range alike {
		if len(edges) <= mostApart {
			continue
		}
		first, last := &g.Edges[edges[0]], g.Edges[edges[len(edges)-1]]
		leaf, _ := leafOf(*first)
		first.Name += " … " + last.Name
		g.Nodes[leaf].Name, g.Nodes[leaf].Several = fmt.Sprintf("%s +%d", g.Nodes[leaf].Name, len(edges)-1), true
		for _, i := range edges[1:] {
			other, _ := leafOf(g.Edges[i])
			gone[other] = true
		}
	}
	return without(g, gone)
}

func without(g *chart.Graph, gone map[int]bool) *chart.Graph {
	kept, index := new(chart.Graph), make([]int, len(g.Nodes))
	for i, node := range g.Nodes {
		if !gone[i] {
			index[i], kept.Nodes = len(kept.Nodes), append(kept.Nodes, node)
		}
	}
	for _, e := range g.Edges {
		if !gone[e.From] && !gone[e.To] {
			e.From, e.To = index[e.From], index[e.To]
			kept.Edges = append(kept.Edges, e)
		}
	}
	return kept
}

func dropped(s *results.Subject) (total float64) {
	for _, fate := range networkFates {
		total += fate.mean(s)
	}
	return total
}

// busiestLinks puts first those that drop most.
func busiestLinks(c *results.Case, most int) []results.Subject {
	links := slices.SortedStableFunc(slices.Values(c.Links), func(a, b results.Subject) int {
		return cmp.Or(cmp.Compare(dropped(&b), dropped(&a)), cmp.Compare(busy.mean(&b), busy.mean(&a)))
	})
	return links[:min(len(links), most)]
}

func (b *builder) linkTable() *grid {
	const mostLinks = 5
	columns := slices.Concat([]measure{busy, wait, offered}, networkFates)
	table := &grid{Names: 2, Header: []string{"Case", "Link"}, Folded: "The busiest links", Note: "Counts are for one run, of all flows."}
	for _, m := range columns {
		table.Header = append(table.Header, m.label())
	}
	for _, c := range b.shown {
		for _, link := range busiestLinks(c.Case, mostLinks) {
			row := []string{c.Name, link.Name}
			for _, m := range columns {
				row = append(row, m.text(&link))
			}
			table.Rows = append(table.Rows, row)
		}
	}
	return table.tidy()
}
