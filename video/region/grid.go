package region

import "slices"

// A grid is cells that are set or not, in raster order.
type grid struct {
	width, height int
	set           []bool
}

func newGrid(width, height int) grid { return grid{width, height, make([]bool, width*height)} }

func (g grid) has(x, y int) bool { return x >= 0 && x < g.width && y >= 0 && y < g.height }

func (g grid) at(x, y int) bool { return g.has(x, y) && g.set[y*g.width+x] }

// opened keeps the cells that are part of a full square of three by three.
func (g grid) opened() grid { return g.withNeighbours(9).withNeighbours(1) }

// grownInto adds the cells of another grid that touch a set one.
func (g grid) grownInto(other grid) grid {
	result := g.withNeighbours(1)
	for cell, near := range result.set {
		result.set[cell] = g.set[cell] || near && other.set[cell]
	}
	return result
}

// withNeighbours sets the cells that have at least so many set in the square around them.
func (g grid) withNeighbours(least int) grid {
	result := newGrid(g.width, g.height)
	for cell := range g.set {
		count := 0
		for i := range 9 {
			if g.at(cell%g.width+i%3-1, cell/g.width+i/3-1) {
				count++
			}
		}
		result.set[cell] = count >= least
	}
	return result
}

// patches returns the groups of cells that are set, or that are not, and touch side to side.
func (g grid) patches(set bool) (patches [][]int) {
	seen := make([]bool, len(g.set))
	for start := range g.set {
		if seen[start] || g.set[start] != set {
			continue
		}
		patch := []int{start}
		seen[start] = true
		for i := 0; i < len(patch); i++ {
			for _, step := range [...][2]int{{-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
				x, y := patch[i]%g.width+step[0], patch[i]/g.width+step[1]
				if next := y*g.width + x; g.has(x, y) && !seen[next] && g.set[next] == set {
					patch, seen[next] = append(patch, next), true
				}
			}
		}
		patches = append(patches, patch)
	}
	return patches
}

func (g grid) largestPatches() grid {
	patches, largest := g.patches(true), 0
	for _, patch := range patches {
		largest = max(largest, len(patch))
	}
	result := newGrid(g.width, g.height)
	for _, patch := range patches {
		for _, cell := range patch {
			result.set[cell] = float64(len(patch)) >= keptShare*float64(largest)
		}
	}
	return result
}

// filled sets the cells that have no way out to the edge.
func (g grid) filled() grid {
	result := grid{g.width, g.height, slices.Clone(g.set)}
	for _, patch := range g.patches(false) {
		enclosed := !slices.ContainsFunc(patch, g.onEdge)
		for _, cell := range patch {
			result.set[cell] = enclosed
		}
	}
	return result
}

func (g grid) onEdge(cell int) bool {
	x, y := cell%g.width, cell/g.width
	return x == 0 || y == 0 || x == g.width-1 || y == g.height-1
}
