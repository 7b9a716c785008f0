package region

import (
	"image"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source"
)

func painted(size picture.Size, luma func(x, y int) int) *picture.Picture {
	p := picture.New(size)
	for y := range size.Height {
		for x := range size.Width {
			p.Y.Row(y)[x] = uint8(luma(x, y))
		}
	}
	return p
}

type still struct{ *picture.Picture }

func (s still) Read(_ int, into *picture.Picture) error { into.CopyFrom(s.Picture); return nil }

func find(t interface{ Fatal(...any) }, f Finder, p *picture.Picture) Map {
	m, err := f.Find(0, p)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(1, math.Abs(b)) }

func TestRectanglesAndMasksAgreeAndTheirScoresAddUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(least, most int) int { return rapid.IntRange(least, most).Draw(t, "") }
		size := picture.Size{Width: draw(1, 70), Height: draw(1, 70)}
		box := image.Rect(draw(0, 80), draw(0, 80), draw(0, 80), draw(0, 80))
		marks := painted(size, func(x, y int) int {
			if image.Pt(x, y).In(box) {
				return 128
			}
			return 127
		})
		m := find(t, Rectangles{box}, marks)
		if masked := find(t, &Mask{Clip: still{marks}}, marks); !slices.Equal(m.Inside, masked.Inside) {
			t.Fatalf("the rectangle gives %v, and its mask %v", m, masked)
		}
		shown := painted(size, func(x, y int) int { return x*x + 3*y })
		s := (&Region{Importance: 0.7}).Score(m, marks, shown)
		covered := Covered(box, size).Size()
		if !near(s.Share, float64(covered.X*covered.Y)/float64(size.Width*size.Height)) {
			t.Fatalf("%v covers a share of %v", covered, s.Share)
		}
		whole := s.PerceptualMSE
		if s.Share > 0 && s.Share < 1 {
			whole = s.Share*s.Inside.MSE + (1-s.Share)*s.Outside.MSE
		}
		if !near(whole, picture.MSE(marks, shown)) {
			t.Fatalf("%+v does not add up to %v", s, picture.MSE(marks, shown))
		}
	})
}

func TestMeasuresOfKnownPictures(t *testing.T) {
	size := picture.Size{Width: 32, Height: 16}
	r, m := &Region{Importance: 0.75, Fidelity: 0.5, Blockiness: 0.3}, Map{Columns: 2, Inside: []bool{true, false}}
	ramp := painted(size, func(x, y int) int { return 5*x + 5*y })
	// One block of the region is 10 too light, which shows on two of the region's six edges.
	// The background is 2 too light, which shows on none.
	stepped := painted(size, func(x, y int) int { return 5*x + 5*y + map[bool]int{true: 10}[x < 8 && y < 8] + 2*(x/16) })
	first, second := r.Score(m, ramp, stepped), r.Score(m, ramp, ramp)
	if want := (Score{Part{25, 1.0 / 3}, Part{4, 0}, 0.5, 19.75}); first != want || second != (Score{Share: 0.5}) {
		t.Fatalf("got %+v and %+v, want %+v and no error", first, second, want)
	}
	var tally Tally
	tally.Add(r, first)
	tally.Add(r, second)
	const frames, flicker = 2, 4.0 / 36
	composite := 0.75/frames*(0.5*25/65025+0.3/3+0.2*flicker) + 0.25/frames*(0.5*4/65025)
	if s := tally.Summary(r); !near(s.Composite, composite) || !near(s.PerceptualPSNR, (100-10*math.Log10(19.75/65025))/2) {
		t.Errorf("got %+v, want a composite of %v", s, composite)
	}
}

func TestTextureIsNotBlockiness(t *testing.T) {
	size := picture.Size{Width: 32, Height: 32}
	stripes := painted(size, func(x, y int) int { return 100 * ((x + y) % 2) })
	if s := new(Region).Score(newMap(size), stripes, stripes); s.Outside.Blockiness != 0 {
		t.Errorf("got %+v", s)
	}
}

func TestFramesWithoutARegionCountOnlyOutsideIt(t *testing.T) {
	size, r := picture.Size{Width: 32, Height: 16}, &Region{Importance: 0.9, Fidelity: 1}
	dark, lighter := painted(size, func(int, int) int { return 0 }), painted(size, func(x, _ int) int { return 1 + x/16 })
	var tally Tally
	tally.Add(r, r.Score(Map{2, []bool{false, false}}, dark, lighter))
	tally.Add(r, r.Score(Map{2, []bool{true, false}}, dark, lighter))
	s := tally.Summary(r)
	if !near(s.InsidePSNR, picture.PSNR(1)) || !near(s.OutsidePSNR, (picture.PSNR(2.5)+picture.PSNR(4))/2) || !near(s.Composite, (2.5+1.3)/2/65025) {
		t.Errorf("got %+v", s)
	}
}

// The faces' places in the first frames are model-labelled.
func TestSkinFindsFaces(t *testing.T) {
	for name, c := range map[string]struct {
		face image.Rectangle
		most float64
	}{
		"builtin:talk": {image.Rect(60, 50, 92, 96), 0.4},
		"carphone":     {image.Rect(68, 44, 104, 90), 0.25},
		"foreman":      {image.Rect(66, 58, 112, 120), 0.4},
		"akiyo":        {image.Rect(74, 42, 104, 82), 0.45}, // with her pink jacket
	} {
		t.Run(name, func(t *testing.T) {
			if name != "builtin:talk" {
				found, _ := filepath.Glob(filepath.Join(simtest.Shared(t, "video"), name+"_*.mp4"))
				simtest.Tool(t, "ffmpeg")
				name = found[0]
			}
			size := picture.Size{Width: 176, Height: 144}
			clip, err := source.Open(t.Context(), source.Spec{Name: name, Size: size, Span: sim.Millisecond})
			if err != nil {
				t.Fatal(err)
			}
			defer clip.Close()
			p := picture.New(size)
			if err := clip.Read(0, p); err != nil {
				t.Fatal(err)
			}
			m := find(t, UsualSkin, p)
			taken := 0
			for block, isFace := range find(t, Rectangles{c.face}, p).Inside {
				if m.Inside[block] {
					taken++
				} else if isFace {
					t.Errorf("it misses macroblock %d of the face", block)
				}
			}
			if share := float64(taken) / float64(len(m.Inside)); share > c.most {
				t.Errorf("it takes %.2f of the picture", share)
			}
		})
	}
}

func TestSkinFindsNothingInGrey(t *testing.T) {
	for _, size := range []picture.Size{{Width: 1, Height: 1}, {Width: 17, Height: 33}, {Width: 176, Height: 144}} {
		if m := find(t, UsualSkin, picture.New(size)); slices.Contains(m.Inside, true) {
			t.Errorf("at %v it finds %v", size, m)
		}
	}
}
