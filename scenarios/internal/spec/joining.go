package spec

import (
	"slices"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/stream"
)

const needsLayers = "has no use, since the flow has one layer; give it layers"

var (
	joinWords = oneOf([]option[nodes.Join]{
		{"all", nodes.Join{}}, {"probe", nodes.Join{Method: nodes.JoinProbe}}, {"equation", nodes.Join{Method: nodes.JoinEquation}},
	}...)
	fitWord   = oneOf([]option[int]{{"fit", nodes.FitLayers}}...)
	layerings = oneOf([]option[func(*stream.Stream) call.TemporalLayers]{
		{"none", nil}, {"frame-types", call.LayersByType}, {"references", call.LayersByReference},
	}...)
	joinTime = between(quantity.Time, 100*sim.Millisecond, 600*sim.Second)
)

func readTemporalLayers(t *table, s *call.Stream) {
	divide := optional(t, "layers", layerings, nil)
	if divide == nil || s.Stream == nil {
		return
	}
	if s.Layers = divide(s.Stream); (call.Config{Stream: s}).Layers() == 1 {
		t.child("layers").errorf("would put all of this stream's frames in one layer")
	}
}

// readLayerUse reads which of so many layers the receivers take and the proxies pass. It is zero after a mistake.
func (f *flow) readLayerUse(layers int) {
	layerCount := func(entry field) int {
		n := count(1000)(entry)
		if n > layers && layers > 1 {
			entry.errorf("%d is more than the %d layers that the flow has", n, layers)
		}
		return n
	}
	f.readJoins(layerCount)
	f.readJoinSettings()
	f.readProxyLayers(layerCount)
	if f.Group == nil {
		return
	}
	if f.Group.Layers = layers; layers == 1 && slices.ContainsFunc(f.receivers, func(r receiver) bool { return r.Join != nodes.Join{} }) {
		f.child("join").errorf(needsLayers)
	}
	if layers == 1 && len(f.Group.ProxyLayers) > 0 {
		f.child("proxy_layers").errorf(needsLayers)
	}
}

func (f *flow) readJoins(layerCount decoder[int]) {
	decode := func(entry field) (join nodes.Join) {
		if entry.isNumber() {
			join.Layers = layerCount(entry)
		} else {
			join = joinWords(entry)
		}
		if join != (nodes.Join{}) {
			f.onTree()
		}
		return join
	}
	switch joins := f.ask("join"); {
	case joins.value == nil:
	case joins.isTable():
		index := f.receiverIndex()
		eachNode(joins, func(entry field, node string) {
			if i, receives := index[node]; receives {
				f.receivers[i].Join = decode(entry)
			} else if f.From != "" {
				entry.errorf("%q is not one of the flow's receivers", node)
			}
		})
	default:
		join := decode(joins)
		for i := range f.receivers {
			f.receivers[i].Join = join
		}
	}
}

func (f *flow) readJoinSettings() {
	wait, trial := optional(f.table, "join_wait", joinTime, 2*sim.Second), optional(f.table, "join_trial", joinTime, 2*sim.Second)
	threshold := optional(f.table, "join_threshold", probability, 0.05)
	adapts, probes := false, false
	for i := range f.receivers {
		if join := &f.receivers[i].Join; join.Method != nodes.JoinFixed {
			join.Wait, join.Trial, join.Threshold = wait, trial, threshold
			adapts, probes = true, probes || join.Method == nodes.JoinProbe
		}
	}
	if f.findings.errors > f.errorsBefore {
		return
	}
	if !adapts {
		refuse(f.table, `has no use unless a receiver has join = "probe" or "equation"`, "join_wait", "join_trial")
	}
	if !probes {
		refuse(f.table, `has no use unless a receiver has join = "probe"`, "join_threshold")
	}
}

func (f *flow) readProxyLayers(layerCount decoder[int]) {
	limits := f.ask("proxy_layers")
	if !limits.isOn() {
		return
	}
	eachNode(limits, func(entry field, proxy string) {
		decode := fitWord
		if entry.isNumber() {
			decode = layerCount
		}
		var limit int
		if f.fails(func() { limit = decode(entry) }) {
			return
		}
		if group := f.onTree(); group.ProxyLayers == nil {
			group.ProxyLayers = map[string]int{}
		}
		if f.Group.ProxyLayers[proxy] = limit; f.route != nil {
			f.checkThinning(entry, proxy, limit)
		}
	})
}

func (f *flow) checkThinning(at field, proxy string, limit int) {
	var onward []nodes.Hop
	for _, r := range f.receivers {
		route := r.route()
		for i := 1; i < len(route); i++ {
			if route[i-1].To() == proxy {
				onward = append(onward, route[i])
			}
		}
	}
	switch {
	case !f.simulation.Topology.IsProxy(proxy):
		at.errorf(`%q is not a proxy; make it one under [nodes]`, proxy)
	case len(onward) == 0:
		at.errorf("the flow does not pass through %q", proxy)
	case limit == nodes.FitLayers && slices.ContainsFunc(onward, func(hop nodes.Hop) bool { return hop.Config().Radio != nil }):
		at.errorf("a link beyond %q is a radio, whose rate for video depends on its code and retries; give a number of layers", proxy)
	}
}

// getsAllLayers reports whether nothing on the way to a receiver, nor the receiver, may leave any out.
func (f *flow) getsAllLayers(r receiver) bool {
	route := r.route()
	return r.Join.Method == nodes.JoinFixed && (r.Join.Layers == 0 || r.Join.Layers == f.Group.Layers) &&
		!slices.ContainsFunc(route[:len(route)-1], func(hop nodes.Hop) bool {
			limit, thins := f.Group.ProxyLayers[hop.To()]
			return thins && limit < f.Group.Layers
		})
}
