package video

import (
	"slices"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/rope"
)

// A sliceWriter makes a unit of each slice, or of each partition that is not empty.
type sliceWriter struct {
	baseCodec
	slicer *h263.Slicer
	h263.Slicing

	// The last draft, which is of the frame in hand if drafted is set. Each slice goes the way of one of the decision's bundles.
	slices  []h263.Slice
	ways    []int
	drafted bool

	bundleOf      []int // for each macroblock
	bits          []int // for each bundle
	units, stream [][]byte
}

func newSliceWriter(layout h263.Layout, codec *h263.Encoder, slicing h263.Slicing) *sliceWriter {
	return &sliceWriter{baseCodec: baseCodec{codec}, slicer: h263.NewSlicer(codec, slicing), Slicing: slicing, bundleOf: make([]int, layout.BlockCount())}
}

// draft cuts a decided frame into slices, and gives each the way of the GOBs that most of its bits come from.
func (w *sliceWriter) draft(d *decision) {
	w.slices, w.ways = w.slicer.Draft(d.quantizers, d.modes), w.ways[:0]
	for i, bundle := range d.bundles {
		first, _ := d.layout.Blocks(bundle.First)
		for _, end := d.layout.Blocks(bundle.End - 1); first < end; first++ {
			w.bundleOf[first] = slices.IndexFunc(d.bundles[:i+1], func(b Bundle) bool { return b.Way == bundle.Way && b.Needed == bundle.Needed })
		}
	}
	for _, slice := range w.slices {
		w.bits = append(w.bits[:0], make([]int, len(d.bundles))...)
		for _, block := range slice.Blocks {
			w.bits[w.bundleOf[block]] += w.slicer.Bits(block)
		}
		w.ways = append(w.ways, slices.Index(w.bits, slices.Max(w.bits)))
	}
	w.drafted = true
}

func (w *sliceWriter) write(d *decision, p *Plan) {
	if !w.drafted {
		w.draft(d)
	}
	w.slicer.Commit(d.modes)
	w.drafted, p.Units, d.carriers = false, w.units[:0], slices.Grow(d.carriers[:0], len(d.modes))[:len(d.modes)]
	for partition := range h263.Partitions {
		for i := range w.slices {
			if slice := &w.slices[i]; len(slice.Parts[partition]) > 0 {
				bundle := d.bundles[w.ways[i]]
				bundle.First, bundle.End, bundle.Part = len(p.Units), len(p.Units)+1, w.part(partition)
				bundle.GOB = d.layout.GOBOf(slice.Blocks[0])
				d.carry(slice, partition, len(p.Units))
				p.Units, p.Bundles = append(p.Units, slice.Parts[partition]), append(p.Bundles, bundle)
			}
		}
	}
	w.units = p.Units
	if d.count(p); w.Dispersed || w.Partitioned {
		w.stream = w.stream[:0]
		for _, slice := range w.slicer.Standard() {
			w.stream = append(w.stream, slice.Parts[h263.Head])
		}
		p.Stream = w.stream
	}
}

func (w *sliceWriter) part(partition int) Part {
	if !w.Partitioned {
		return Whole
	}
	return PartA + Part(partition)
}

// carry notes which macroblocks depend on a unit. A slice's head must come first.
func (d *decision) carry(slice *h263.Slice, partition, unit int) {
	for _, block := range slice.Blocks {
		if mode := d.modes[block]; partition == h263.Head {
			d.carriers[block] = rope.Carrier{Head: unit, Texture: unit}
		} else if mode != h263.Skip && h263.TexturePartition(mode) == partition {
			d.carriers[block].Texture = unit
		}
	}
}
