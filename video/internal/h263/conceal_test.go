package h263

import (
	"math"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/picture"
)

var smallSize = picture.Size{Width: 96, Height: 80}

func lumaOf(p *picture.Picture, l Layout, block int, v Vector) (luma [256]uint8) {
	column, row := l.position(block)
	predictLuma(&luma, p, column, row, v)
	return luma
}

// A result is what a decoder may make of a macroblock.
type result int

const (
	decoded result = iota
	ownMotion
	neighboursMotion
	frameCopy
)

// resultsOf says which results a shown macroblock is equal to.
func resultsOf(l Layout, shown, before *picture.Picture, p slicedPicture, block int) [frameCopy + 1]bool {
	got, neighbours := lumaOf(shown, l, block, Vector{}), l.Neighbours(block)
	copied := func(v Vector) bool { return got == lumaOf(before, l, block, l.vectorRange(l.position(block)).clamp(v)) }
	return [...]bool{
		decoded: got == lumaOf(p.reconstruction, l, block, Vector{}), ownMotion: copied(p.vectors[block]), frameCopy: copied(Vector{}),
		neighboursMotion: copied(Vector{}) || slices.ContainsFunc(neighbours[:], func(n int) bool { return n >= 0 && copied(p.vectors[n]) }),
	}
}

// TestPartitionsAreConcealedAsInConnie has a case for each row of table 2.1 of Connie (2008).
func TestPartitionsAreConcealedAsInConnie(t *testing.T) {
	l, slicing := mustLayout(t, smallSize), Slicing{Bytes: anyBytes, Partitioned: true}
	everyFifthIntra := func(_ *Encoder, first int, modes []Mode) int {
		for i := range modes {
			modes[i] = [...]Mode{Intra, Inter, Inter, Inter, Inter}[(first+i)%5]
		}
		return 2
	}
	pictures := slice(Config{Layout: l, FrameRate: fps, HalfPixel: true}, slicing, moving(smallSize, 2, 1), 9, everyFifthIntra)
	before, p := pictures[0].reconstruction, pictures[1]
	for _, row := range []struct {
		name         string
		lost         []int
		intra, inter result
	}{
		{"A and B", []int{InterTexture}, decoded, ownMotion},
		{"A and C", []int{IntraTexture}, neighboursMotion, decoded},
		{"A", []int{IntraTexture, InterTexture}, neighboursMotion, ownMotion},
		{"B and C", []int{Head}, frameCopy, frameCopy},
		{"B", []int{Head, InterTexture}, frameCopy, frameCopy},
		{"C", []int{Head, IntraTexture}, frameCopy, frameCopy},
	} {
		t.Run(row.name, func(t *testing.T) {
			d := NewSliceDecoder(l, slicing)
			d.Decode(unitsOf(pictures[0].slices, nil))
			shown := d.Decode(unitsOf(p.slices, func(_, partition int) bool { return slices.Contains(row.lost, partition) }))
			var differing, moved int
			for block, mode := range p.modes {
				is := resultsOf(l, shown, before, p, block)
				want := map[bool]result{true: row.intra, false: row.inter}[mode == Intra]
				if !is[want] {
					t.Errorf("macroblock %d, in mode %d, is not as result %d", block, mode, want)
				}
				if !is[decoded] {
					differing++
				}
				if !is[decoded] && !is[frameCopy] {
					moved++
				}
			}
			if differing == 0 || (moved == 0) != (row.inter == frameCopy) || d.Complete(0) {
				t.Errorf("%d macroblocks differ, of which %d moved", differing, moved)
			}
		})
	}
}

func painted(luma func(x, y int) float64) *picture.Picture {
	p := picture.New(smallSize)
	for y := range smallSize.Height {
		for x := range smallSize.Width {
			p.Y.Pixels[y*p.Y.Stride+x] = uint8(luma(x, y))
		}
	}
	return p
}

func waves(shift int) *picture.Picture {
	return painted(func(x, y int) float64 {
		return 128 + 60*math.Sin(float64(x+shift)/4) + 50*math.Cos(float64(y)/3+float64(x+shift)/9)
	})
}

func TestALostSliceGroupIsConcealedFromTheOther(t *testing.T) {
	l, slicing := mustLayout(t, smallSize), Slicing{Bytes: anyBytes, Dispersed: true}
	slope := painted(func(x, y int) float64 { return float64(40 + x + y) })
	for _, c := range []struct {
		name    string
		sources []*picture.Picture
		period  int
	}{
		{"a pan, by the neighbours' motion", []*picture.Picture{waves(0), waves(3)}, 9},
		{"a first picture, by interpolation", []*picture.Picture{slope}, 1},
		{"an I picture after a cut, by interpolation", []*picture.Picture{waves(0), slope}, 1},
		{"a still I picture, by copying", []*picture.Picture{waves(0), waves(0)}, 1},
	} {
		d, last := NewSliceDecoder(l, slicing), len(c.sources)-1
		var shown *picture.Picture
		for n, p := range slice(Config{Layout: l, FrameRate: fps}, slicing, c.sources, c.period, plainInter(2)) {
			shown = d.Decode(unitsOf(p.slices, func(slice, _ int) bool { return n == last && slice == 1 }))
		}
		for block := range l.BlockCount() {
			if neighbours := l.Neighbours(block); slices.Min(neighbours[:]) < 0 {
				continue
			}
			got, want, sum := lumaOf(shown, l, block, Vector{}), lumaOf(c.sources[last], l, block, Vector{}), 0
			for i := range got {
				sum += (int(got[i]) - int(want[i])) * (int(got[i]) - int(want[i]))
			}
			if sum > 4*len(got) { // about twice what the quantizer leaves
				t.Errorf("%s: macroblock %d has a mean squared error of %d", c.name, block, sum/len(got))
			}
		}
	}
}
