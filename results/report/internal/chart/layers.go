package chart

import (
	"cmp"
	"slices"
)

// layers sorts the nodes by their distance from the first that sends, so that
// traffic runs one way across the drawing. A host that only sends goes before its router.
func (g *Graph) layers() (layers [][]int) {
	neighbours := make([][]int, len(g.Nodes))
	for _, e := range g.Edges {
		neighbours[e.From], neighbours[e.To] = append(neighbours[e.From], e.To), append(neighbours[e.To], e.From)
	}
	depths := g.depths(neighbours)
	for i, node := range g.Nodes {
		if len(neighbours[i]) == 1 && node.Sends && !node.Receives {
			depths[i] = max(0, min(depths[i], depths[neighbours[i][0]]-1))
		}
	}
	for i, depth := range depths {
		for len(layers) <= depth {
			layers = append(layers, nil)
		}
		layers[depth] = append(layers[depth], i)
	}
	layers = slices.DeleteFunc(layers, func(layer []int) bool { return len(layer) == 0 })
	untangle(layers, neighbours)
	return layers
}

func (g *Graph) depths(neighbours [][]int) []int {
	depths, found := make([]int, len(g.Nodes)), make([]bool, len(g.Nodes))
	for _, sendersOnly := range []bool{true, false} {
		for root, node := range g.Nodes {
			if found[root] || sendersOnly && !node.Sends {
				continue
			}
			found[root] = true
			for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
				for _, next := range neighbours[queue[0]] {
					if !found[next] {
						found[next], depths[next], queue = true, depths[queue[0]]+1, append(queue, next)
					}
				}
			}
		}
	}
	return depths
}

// untangle orders each layer by the mean place of its neighbours in the layer
// before: forwards, backwards, and forwards again.
func untangle(layers, neighbours [][]int) {
	for range 3 {
		for i := 1; i < len(layers); i++ {
			before, pull := map[int]float64{}, map[int]float64{}
			for place, node := range layers[i-1] {
				before[node] = (float64(place) + 0.5) / float64(len(layers[i-1]))
			}
			for place, node := range layers[i] {
				const inertia = 0.01 // holds a node that has no neighbour there
				sum, count := inertia*(float64(place)+0.5)/float64(len(layers[i])), inertia
				for _, other := range neighbours[node] {
					if at, ok := before[other]; ok {
						sum, count = sum+at, count+1
					}
				}
				pull[node] = sum / count
			}
			slices.SortStableFunc(layers[i], func(a, b int) int { return cmp.Compare(pull[a], pull[b]) })
		}
		slices.Reverse(layers)
	}
	slices.Reverse(layers)
}
