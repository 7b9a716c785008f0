package call

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/stream"
)

// TemporalLayers puts each frame of a stored stream in a layer. The zero value has one.
type TemporalLayers struct {
	count int
	// byFrame is for each encoding, in decoding order.
	byFrame [][]uint8
}

// LayersByType gives I, P and B frames a layer each, of those that the stream has.
func LayersByType(s *stream.Stream) TemporalLayers {
	return layersByRank(s, func(encoding int) (ranks []uint8) {
		for n := range s.Len() {
			ranks = append(ranks, uint8(slices.Index([]stream.Type{stream.I, stream.P, stream.B}, s.Frame(encoding, n).Type)))
		}
		return ranks
	})
}

// LayersByReference puts the B frames from which none is predicted, and any P frames like them, above the rest.
func LayersByReference(s *stream.Stream) TemporalLayers {
	return layersByRank(s, func(encoding int) []uint8 {
		ranks := make([]uint8, s.Len())
		for n := range ranks {
			frame := s.Frame(encoding, n)
			ranks[n] = uint8(one(frame.Type != stream.I))
			for _, back := range frame.Parents {
				if back <= n {
					ranks[n-back] = 0
				}
			}
		}
		return ranks
	})
}

// layersByRank leaves out the ranks that no frame has.
func layersByRank(s *stream.Stream, rank func(encoding int) []uint8) (l TemporalLayers) {
	for encoding := range s.Encodings() {
		l.byFrame = append(l.byFrame, rank(encoding))
	}
	used := slices.Compact(slices.Sorted(slices.Values(slices.Concat(l.byFrame...))))
	for _, ranks := range l.byFrame {
		for n, rank := range ranks {
			ranks[n] = uint8(slices.Index(used, rank))
		}
	}
	l.count = len(used)
	return l
}

// Layers returns how many the flow sends, which receivers and proxies can tell apart.
func (c Config) Layers() int {
	if c.Stream != nil {
		return max(1, c.Stream.Layers.count)
	}
	return 1 + one(c.Coding.Layered())
}

// layerOf returns that of one of a frame's packets. Parity is in the highest layer that it covers.
func (c *Config) layerOf(frame, encoding int, layout *framing.Layout, packet int) uint8 {
	switch {
	case c.Layers() == 1:
		return 0
	case c.Stream != nil:
		return c.Stream.Layers.byFrame[encoding][frame%c.Stream.Len()]
	}
	part := video.Whole
	for _, need := range layout.Needs {
		if block := layout.Blocks[need.Block]; block.First <= packet && packet < block.End {
			if part = layout.Bundles[need.Bundle].Part; need.Packet == packet {
				break
			}
		}
	}
	return uint8(one(part == video.Enhancement))
}
