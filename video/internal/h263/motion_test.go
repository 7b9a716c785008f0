package h263

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
)

// pixelAt interpolates a plane at a position in half pixels, as in 6.1.2.
func pixelAt(plane *picture.Plane, x, y, rounding int) uint8 {
	at := func(x, y int) int { return int(plane.Pixels[y/2*plane.Stride+x/2]) }
	switch {
	case x%2 == 1 && y%2 == 1:
		return uint8((at(x, y) + at(x+1, y) + at(x, y+1) + at(x+1, y+1) + 2 - rounding) / 4)
	case x%2 == 1 || y%2 == 1:
		return uint8((at(x, y) + at(x+1, y+1) + 1 - rounding) / 2)
	default:
		return uint8(at(x, y))
	}
}

// plainPredict predicts one macroblock pixel by pixel.
func plainPredict(dst, reference *picture.Picture, column, row int, v Vector, rounding int) {
	halve := func(component int) int { // to half pixels of chroma; quarters go to the half between
		if component%4 == 0 {
			return component / 2
		}
		return 2*int(math.Floor(float64(component)/4)) + 1
	}
	for i, plane := range dst.Planes() {
		side, dx, dy := 16, int(v.X), int(v.Y)
		if i > 0 {
			side, dx, dy = 8, halve(dx), halve(dy)
		}
		for y := side * row; y < side*(row+1); y++ {
			for x := side * column; x < side*(column+1); x++ {
				plane.Pixels[y*plane.Stride+x] = pixelAt(reference.Planes()[i], 2*x+dx, 2*y+dy, rounding)
			}
		}
	}
}

func lumaBlock(p *picture.Picture, column, row int) (pixels [256]uint8) {
	for i := range pixels {
		pixels[i] = p.Y.Pixels[(16*row+i/16)*p.Y.Stride+16*column+i%16]
	}
	return pixels
}

func pointsInside(l Layout, block int, v Vector) bool {
	x, y := 32*(block%l.Columns)+int(v.X), 32*(block/l.Columns)+int(v.Y)
	return x >= 0 && y >= 0 && x <= 32*(l.Columns-1) && y <= 32*(l.Rows-1)
}

func TestPredictionMatchesTheFormulas(t *testing.T) {
	layout, random := mustLayout(t, picture.Size{Width: 48, Height: 40}), newRandom(1)
	references := []*picture.Picture{noise(layout.Size, random), noise(layout.Size, random, 0, 1, 254, 255)}
	got, want := picture.New(layout.Size), picture.New(layout.Size)
	for trial := range 10000 {
		block, v := random.IntN(9), Vector{int8(random.IntN(64) - 32), int8(random.IntN(64) - 32)}
		column, row, reference := block%3, block/3, references[trial%2]
		if allowed := layout.vectorRange(column, row).contains(v); allowed != pointsInside(layout, block, v) {
			t.Fatalf("macroblock %d: %v is allowed: %v", block, v, allowed)
		} else if !allowed {
			continue
		}
		predictMacroblock(got, reference, column, row, v)
		plainPredict(want, reference, column, row, v, 0)
		var luma [256]uint8
		predictLuma(&luma, reference, column, row, v)
		if !videotest.SamePixels(got, want) || luma != lumaBlock(want, column, row) {
			t.Fatalf("macroblock %d, vector %v: wrong prediction", block, v)
		}
	}
}

func TestSearchFindsAKnownShift(t *testing.T) {
	layout, first := mustLayout(t, qcif), foreman(t, 1)[0]
	for _, shift := range []Vector{{0, 0}, {2, -4}, {-1, 0}, {5, 3}, {-14, 9}, {24, -2}, {-32, 30}} {
		e := NewEncoder(Config{Layout: layout, FrameRate: fps, HalfPixel: (shift.X|shift.Y)&1 == 1})
		encodeAll(e, first, 2, Intra)
		second, movable, found := videotest.Clone(e.Reconstruction()), 0, 0
		for block := range layout.BlockCount() {
			if pointsInside(layout, block, shift) {
				plainPredict(second, e.Reconstruction(), block%layout.Columns, block/layout.Columns, shift, 0)
				movable++
			}
		}
		e.Begin(second, 2)
		for _, v := range e.Vectors() {
			if v == shift {
				found++
			}
		}
		if found < movable*9/10 {
			t.Errorf("found %v in %d of %d macroblocks", shift, found, movable)
		}
	}
}

func TestConcealmentVector(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		layout, _ := NewLayout(picture.Size{Width: rapid.IntRange(16, 80).Draw(t, "width"), Height: rapid.IntRange(16, 1152).Draw(t, "height")})
		random, step := newRandom(rapid.Uint64().Draw(t, "seed")), rapid.IntRange(1, 2).Draw(t, "step")
		vectors := make([]Vector, layout.BlockCount())
		for i := range vectors {
			vectors[i] = Vector{int8(random.IntN(64)/step*step - 32), int8(random.IntN(64)/step*step - 32)}
		}
		for block := range vectors {
			got, want := layout.Concealment(vectors, block), plainConcealment(layout, vectors, block)
			if got != want || int(got.X)%step != 0 || int(got.Y)%step != 0 {
				t.Fatalf("macroblock %d: got %v, want %v in steps of %d", block, got, want, step)
			}
		}
	})
}

func plainConcealment(l Layout, vectors []Vector, block int) Vector {
	gob := 0
	for _, end := l.Blocks(gob); end <= block; _, end = l.Blocks(gob) {
		gob++
	}
	if gob == 0 {
		return Vector{}
	}
	first, _ := l.Blocks(gob)
	column := block % l.Columns
	top := first - l.Columns + column
	v := vectors[top]
	if column > 0 && column < l.Columns-1 {
		v.X = slices.Sorted(slices.Values([]int8{vectors[top-1].X, v.X, vectors[top+1].X}))[1]
		v.Y = slices.Sorted(slices.Values([]int8{vectors[top-1].Y, v.Y, vectors[top+1].Y}))[1]
	}
	for !pointsInside(l, block, Vector{X: v.X}) {
		v.X -= v.X / abs(v.X)
	}
	for !pointsInside(l, block, v) {
		v.Y -= v.Y / abs(v.Y)
	}
	return v
}
