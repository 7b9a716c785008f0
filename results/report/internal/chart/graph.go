package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Graph is a network, drawn in layers: across the sheet if they fit, or else down it.
type Graph struct {
	Nodes []GraphNode
	Edges []GraphEdge
}

// A GraphNode is a host or a router, or several alike.
type GraphNode struct {
	Name                   string
	Router, Several, Sends bool
	Receives, Proxy        bool
}

// A GraphEdge joins two nodes, by index.
type GraphEdge struct {
	From, To     int
	Name, Detail string
	// Video is true on a video's route, and Drops where packets were dropped or lost.
	Video, Drops bool
}

const (
	nodeHeight vg.Length = 16
	// Above mostLabelled nodes, only the shape of the network is drawn.
	mostLabelled = 60
)

// A placement is a graph laid out on a sheet.
type placement struct {
	*Graph
	centres          []vg.Point
	layerOf          []int
	across, labelled bool
	// nodeRoom and edgeRoom are the widths that names may have.
	nodeRoom, edgeRoom vg.Length
}

// Draw lays out the graph.
func (g *Graph) Draw(width vg.Length) *Sheet {
	key := g.legend(width)
	p, height := g.place(width - 2*margin)
	sheet, c := newSheet(width, height+key.height()+2*margin)
	c = key.draw(c)
	for i := range p.centres {
		p.centres[i] = p.centres[i].Add(c.Min)
	}
	curves := p.curves(c.Center())
	for i, edge := range g.Edges {
		c.StrokeLines(edge.pen(), curves[i])
	}
	for i, edge := range g.Edges {
		p.labelEdge(&c, edge, curves[i][len(curves[i])/2])
	}
	for i, node := range g.Nodes {
		p.drawNode(&c, node, p.centres[i])
	}
	return sheet
}

func (e GraphEdge) pen() draw.LineStyle {
	style := pen(faintInk, 0.7)
	if e.Video {
		style = pen(blue, 2)
	}
	if e.Drops {
		style = pen(red, max(style.Width, 1.2), 4, 1.5)
	}
	return style
}

func (g *Graph) legend(width vg.Length) *legend {
	key, seen := newLegend(width), map[string]bool{}
	for _, edge := range g.Edges {
		name := map[[2]bool]string{{true, false}: "carries video", {false, true}: "loses packets", {true, true}: "carries video, loses packets"}[[2]bool{edge.Video, edge.Drops}]
		if !seen[name] {
			seen[name] = true
			key.add(name, func(c *draw.Canvas, left vg.Point) {
				c.StrokeLine2(edge.pen(), left.X, left.Y, left.X+sampleWidth, left.Y)
			})
		}
	}
	for _, node := range g.Nodes {
		name, _ := node.kind()
		if !seen[name] {
			seen[name] = true
			key.add(name, func(c *draw.Canvas, left vg.Point) {
				node.drawBox(c, left.Add(vg.Point{X: sampleWidth - 6}), vg.Point{X: 6, Y: 3.5})
			})
		}
	}
	return key
}

func (g *Graph) place(width vg.Length) (p *placement, height vg.Length) {
	layers := g.layers()
	p = &placement{Graph: g, centres: make([]vg.Point, len(g.Nodes)), layerOf: make([]int, len(g.Nodes)), labelled: len(g.Nodes) <= mostLabelled}
	widest := 1
	for _, layer := range layers {
		widest = max(widest, len(layer))
	}
	count, breadth := vg.Length(len(layers)), vg.Length(widest)
	const roomyLayer, tightLayer, tightNode = 105, 60, 45
	fitsAcross, fitsDown := width/count >= tightLayer, width/breadth >= tightNode
	p.labelled = p.labelled && (fitsAcross || fitsDown)
	p.across = width/count >= roomyLayer || !fitsDown || !p.labelled
	alongPitch, sidePitch := vg.Length(62), min(width/breadth, 150)
	p.nodeRoom, p.edgeRoom, height = sidePitch-14, sidePitch-8, alongPitch*(count-1)+nodeHeight+8
	if p.across {
		alongPitch, sidePitch = min(width/max(count-0.45, 1), 210), 52
		if !p.labelled {
			sidePitch = min(12, 500/breadth)
		}
		p.nodeRoom, p.edgeRoom, height = alongPitch*0.55-12, alongPitch*0.7, sidePitch*breadth
	}
	for i, layer := range layers {
		for j, node := range layer {
			along, side := (vg.Length(i)-(count-1)/2)*alongPitch, (vg.Length(j)-vg.Length(len(layer)-1)/2)*sidePitch
			p.layerOf[node], p.centres[node] = i, vg.Point{X: width/2 + side, Y: height/2 - along}
			if p.across {
				p.centres[node] = vg.Point{X: width/2 + along, Y: height/2 - side}
			}
		}
	}
	return p, height
}

// curves bends the edges that would hide another, and towards the middle those that would run through a node.
func (p *placement) curves(middle vg.Point) (curves [][]vg.Point) {
	drawn := map[[2]int]int{}
	for _, edge := range p.Edges {
		ends := [2]int{min(edge.From, edge.To), max(edge.From, edge.To)}
		from, to, earlier := p.centres[ends[0]], p.centres[ends[1]], drawn[ends]
		drawn[ends]++
		way := to.Sub(from)
		length := vg.Length(math.Hypot(float64(way.X), float64(way.Y)))
		bend := vg.Length(24 * ((earlier + 1) / 2) * (1 - 2*(earlier%2)))
		if p.passesNode(edge) {
			inwards := vg.Point{X: -way.Y, Y: way.X}.Dot(middle.Sub(from))
			bend = vg.Length(math.Copysign(float64(24*(1+earlier)), float64(inwards)))
		}
		if !p.labelled {
			bend /= 4
		}
		steps := 12
		if bend == 0 {
			steps = 2
		}
		curve := make([]vg.Point, steps+1)
		for i := range curve {
			t := vg.Length(i) / vg.Length(steps)
			curve[i] = from.Add(way.Scale(t)).Add(vg.Point{X: -way.Y, Y: way.X}.Scale(4 * t * (1 - t) * bend / length))
		}
		curves = append(curves, curve)
	}
	return curves
}

func (p *placement) passesNode(edge GraphEdge) bool {
	from, to := p.centres[edge.From], p.centres[edge.To]
	if p.layerOf[edge.From] != p.layerOf[edge.To] {
		return false
	}
	for i, centre := range p.centres {
		if p.layerOf[i] == p.layerOf[edge.From] && centre.Sub(from).Dot(centre.Sub(to)) < 0 {
			return true
		}
	}
	return false
}

func (p *placement) labelEdge(c *draw.Canvas, edge GraphEdge, at vg.Point) {
	if !p.labelled {
		return
	}
	for i, line := range []string{shorten(edge.Name, p.edgeRoom), shorten(edge.Detail, p.edgeRoom)} {
		y, half := at.Y+lineHeight*(0.5-vg.Length(i)), widthOf(line)/2+1.5
		if p.across && p.centres[edge.From].Y == at.Y { // a level line can run between the two
			y += 2 - 4*vg.Length(i)
		}
		c.FillPolygon(white, box(at.X-half, y-lineHeight/2, at.X+half, y+lineHeight/2))
		write(c, []color.RGBA{ink, faintInk}[i], text.XCenter, vg.Point{X: at.X, Y: y}, line)
	}
}

func (p *placement) drawNode(c *draw.Canvas, node GraphNode, at vg.Point) {
	if !p.labelled {
		node.drawBox(c, at, vg.Point{X: 3, Y: 3})
		return
	}
	name := shorten(node.Name, p.nodeRoom)
	half := vg.Point{X: max(widthOf(name)/2+5, 14), Y: nodeHeight / 2}
	if node.Several {
		node.drawBox(c, at.Add(vg.Point{X: 2.5, Y: 2.5}), half)
	}
	node.drawBox(c, at, half)
	write(c, map[bool]color.RGBA{false: ink, true: white}[node.Router], text.XCenter, at, name)
}

func (n GraphNode) kind() (name string, fill color.RGBA) {
	switch {
	case n.Proxy:
		return "proxy", blue
	case n.Router:
		return "router", ink
	}
	return "host", shade
}

func (n GraphNode) drawBox(c *draw.Canvas, at, half vg.Point) {
	corners := box(at.X-half.X, at.Y-half.Y, at.X+half.X, at.Y+half.Y)
	_, fill := n.kind()
	c.FillPolygon(fill, corners)
	c.StrokeLines(pen(ink, 0.6), append(corners, corners[:2]...))
}
