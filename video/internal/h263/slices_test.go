package h263

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
)

const anyBytes = 1 << 30

// A slicedPicture is a copy of what a Slicer made of one picture.
type slicedPicture struct {
	slices, standard []Slice
	modes            []Mode
	vectors          []Vector
	reconstruction   *picture.Picture
}

// slice codes a clip with an I picture every so many.
func slice(config Config, slicing Slicing, sources []*picture.Picture, period int, choose policy) (pictures []slicedPicture) {
	e, l := NewEncoder(config), config.Layout
	s := NewSlicer(e, slicing)
	for n, source := range sources {
		e.begin(source, 8, n%period == 0)
		quantizers, modes := make([]int, l.GOBs), make([]Mode, l.BlockCount())
		for gob := range quantizers {
			first, end := l.Blocks(gob)
			quantizers[gob] = choose(e, first, modes[first:end])
		}
		drafted := cloneSlices(s.Draft(quantizers, modes))
		s.Commit(modes)
		pictures = append(pictures, slicedPicture{drafted, cloneSlices(s.Standard()), modes, slices.Clone(s.vectors), videotest.Clone(e.Reconstruction())})
	}
	return pictures
}

func cloneSlices(all []Slice) (copies []Slice) {
	for _, s := range all {
		copies = append(copies, Slice{slices.Clone(s.Blocks), [Partitions][]byte{bytes.Clone(s.Parts[0]), bytes.Clone(s.Parts[1]), bytes.Clone(s.Parts[2])}})
	}
	return copies
}

// unitsOf lists the partitions that are sent, with nil for those that are lost.
func unitsOf(all []Slice, lost func(slice, partition int) bool) (units [][]byte) {
	for i, s := range all {
		for partition, part := range s.Parts {
			if lost != nil && lost(i, partition) {
				units = append(units, nil)
			} else if len(part) > 0 {
				units = append(units, part)
			}
		}
	}
	return units
}

func randomSlicing(random *rand.Rand) Slicing {
	return Slicing{Bytes: []int{1, 30, 100, 400, anyBytes}[random.IntN(5)], Dispersed: random.IntN(2) == 0, Partitioned: random.IntN(2) == 0}
}

func randomConfig(t *testing.T, random *rand.Rand) Config {
	size := picture.Size{Width: 16 + random.IntN(80), Height: 16 + random.IntN(64)}
	return Config{Layout: mustLayout(t, size), FrameRate: fps, HalfPixel: random.IntN(2) == 0, Optimize: random.IntN(2) == 0}
}

func TestEverySlicingGivesTheSamePicturesWithoutLoss(t *testing.T) {
	for seed := range uint64(60) {
		random := newRandom(seed)
		config, slicing := randomConfig(t, random), randomSlicing(random)
		sources := moving(config.Layout.Size, 4, seed)
		plain := slice(config, Slicing{Bytes: anyBytes}, sources, 3, randomChoices(seed))
		d, standard := NewSliceDecoder(config.Layout, slicing), NewSliceDecoder(config.Layout, Slicing{})
		for n, p := range slice(config, slicing, sources, 3, randomChoices(seed)) {
			units := unitsOf(p.slices, nil)
			random.Shuffle(len(units), func(i, j int) { units[i], units[j] = units[j], units[i] })
			want := plain[n].reconstruction
			if !videotest.SamePixels(d.Decode(units), want) || !videotest.SamePixels(standard.Decode(unitsOf(p.standard, nil)), want) || slices.Min(d.states) != complete {
				t.Fatalf("seed %d, %+v: picture %d differs", seed, slicing, n)
			}
			checkSlices(t, config.Layout, slicing, p)
		}
	}
}

func checkSlices(t *testing.T, l Layout, slicing Slicing, p slicedPicture) {
	t.Helper()
	var all []int
	for _, s := range p.slices {
		if all = append(all, s.Blocks...); len(slices.Concat(s.Parts[:]...)) > slicing.Bytes && len(s.Blocks) > 1 {
			t.Errorf("%+v: a slice of %d macroblocks has %d bytes", slicing, len(s.Blocks), len(slices.Concat(s.Parts[:]...)))
		}
		hasIntra := slices.ContainsFunc(s.Blocks, func(block int) bool { return p.modes[block] == Intra })
		if (len(s.Parts[IntraTexture]) > 0) != (hasIntra && slicing.Partitioned) {
			t.Errorf("%+v: partition B has %d bytes", slicing, len(s.Parts[IntraTexture]))
		}
		for _, block := range s.Blocks {
			neighbours := l.Neighbours(block)
			if slicing.Dispersed && slices.ContainsFunc(neighbours[:], func(n int) bool { return slices.Contains(s.Blocks, n) }) {
				t.Errorf("macroblock %d shares a dispersed slice with a neighbour", block)
			}
		}
	}
	if slices.Sort(all); len(all) != l.BlockCount() || len(slices.Compact(all)) != l.BlockCount() {
		t.Errorf("%+v: the slices do not hold each macroblock once", slicing)
	}
}

func TestFFmpegDecodesOurSlices(t *testing.T) {
	foreman := simtest.Clip(t, "foreman", qcif.String())
	for _, c := range []struct {
		size    picture.Size
		frames  int
		slicing Slicing
		choose  policy
	}{
		{qcif, 30, Slicing{Bytes: 200}, plainInter(6)},
		{qcif, 12, Slicing{Bytes: 60, Dispersed: true, Partitioned: true}, randomChoices(1)},
		{picture.Size{Width: 128, Height: 96}, 6, Slicing{Bytes: 1}, randomChoices(2)},
		{picture.Size{Width: 201, Height: 147}, 6, Slicing{Bytes: anyBytes}, randomChoices(3)},
		{picture.Size{Width: 640, Height: 368}, 2, Slicing{Bytes: 500}, randomChoices(4)},
		{picture.Size{Width: 704, Height: 576}, 2, Slicing{Bytes: 500}, randomChoices(5)},
		{picture.Size{Width: 1280, Height: 720}, 2, Slicing{Bytes: 1400}, plainInter(12)},
	} {
		t.Run(c.size.String(), func(t *testing.T) {
			t.Parallel()
			layout, sources := mustLayout(t, c.size), scaled(t, foreman, c.size, c.frames)
			d := NewSliceDecoder(layout, c.slicing)
			var stream []byte
			var ours []*picture.Picture
			for _, p := range slice(Config{Layout: layout, FrameRate: fps, HalfPixel: true}, c.slicing, sources, 10, c.choose) {
				stream, ours = append(stream, slices.Concat(unitsOf(p.standard, nil)...)...), append(ours, videotest.Clone(d.Decode(unitsOf(p.slices, nil))))
			}
			checkAgreement(t, sources, ours, ffmpegDecode(t, stream, layout.CodedSize(), fps))
			if _, _, err := new(Parser).Parse(stream); !errors.Is(err, ErrUnsupported) {
				t.Errorf("a parser of GOBs says %v", err)
			}
		})
	}
}

func TestDamagedSlicesLeaveTheNextIPictureExact(t *testing.T) {
	for seed := range uint64(100) {
		random := newRandom(seed)
		config, slicing := randomConfig(t, random), randomSlicing(random)
		pictures := slice(config, slicing, moving(config.Layout.Size, 3, seed), 2, randomChoices(seed))
		d := NewSliceDecoder(config.Layout, slicing)
		for n := range 20 {
			units := unitsOf(cloneSlices(pictures[n%2].slices), func(int, int) bool { return random.IntN(5) == 0 })
			for i, unit := range units {
				if len(unit) > 0 {
					unit[random.IntN(len(unit))] ^= 1 << random.IntN(8)
					units[i] = unit[:len(unit)-random.IntN(2)*random.IntN(len(unit))]
				}
			}
			d.Decode(units)
		}
		if !videotest.SamePixels(d.Decode(unitsOf(pictures[2].slices, nil)), pictures[2].reconstruction) {
			t.Fatalf("seed %d: the I picture differs", seed)
		}
	}
}
