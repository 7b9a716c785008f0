package spec

import (
	"slices"

	"github.com/vidsim/vidsim/nodes"
)

var (
	nodeSection = section{noun: "node", limit: maxNodes, repeats: true, referred: true}
	linkSection = section{noun: "link", limit: maxLinks, repeats: true, defining: []string{"from", "to"}}
)

func nodeKinds() []option[nodes.Node] {
	return []option[nodes.Node]{{"host", nodes.Node{}}, {"router", nodes.Node{Router: true}}, {"proxy", nodes.Node{Router: true, Proxy: true}}}
}

func (r *reader) readNodes(f field) []nodes.Node {
	list, routers := make([]nodes.Node, 0, expectedNames(f)), 0
	r.nodeNames = nodeSection.each(f, func(entry field, name string) {
		node := oneOf(nodeKinds()...)(entry)
		node.Name = name
		if list = append(list, node); node.Router {
			routers++
		}
	})
	if routers > maxRouters {
		f.stopf("there are %d routers, which is more than the limit of %d", routers, maxRouters)
	}
	return list
}

// readNetwork leaves the topology nil if a mistake makes its routes doubtful.
func (r *reader) readNetwork(nodeField, linkField field) {
	var nodeList []nodes.Node
	routable := !r.fails(func() { nodeList = r.readNodes(nodeField) })
	r.treatments = map[direction]treatment{}
	linkList := make([]nodes.Link, 0, expectedNames(linkField))
	large := cap(linkList) > mostDetailedLinks
	routers := map[string]bool{}
	for _, node := range nodeList {
		if node.Router {
			routers[node.Name] = true
		}
	}
	r.badLinks = r.fails(func() {
		r.linkNames = linkSection.each(linkField, func(entry field, name string) {
			link := within(entry, func(t *table) nodes.Link {
				link := readLink(t, name)
				minor := large && isPlain(t) && (!routers[link.From] || !routers[link.To])
				link.Brief = !optional(t, "detail", boolean, !minor)
				return link
			})
			linkList, routable = append(linkList, link), routable && link.From != ""
		})
		routable = routable && !r.linkNames.incomplete
	})
	if routable && !r.stopped() {
		var err error
		if r.simulation.Topology, err = nodes.NewTopology(nodeList, linkList); err != nil {
			linkField.errorf("%v", err)
		}
	}
}

// In a network of more links than this, plain links to hosts have brief results.
const mostDetailedLinks = 20

// isPlain reports whether a link has only a rate and a delay.
func isPlain(t *table) bool {
	return !slices.ContainsFunc(t.value.Keys(), func(key string) bool {
		return !slices.Contains([]string{"from", "to", "rate", "delay", "weight"}, key)
	})
}
