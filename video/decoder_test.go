package video

import (
	"bytes"
	"math/bits"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// codings has one for each way in which units are laid out.
var codings = []Coding{
	{},
	{SliceSize: 150, Dispersed: true, Partitioned: true},
	{Layers: Layers{Kind: SNRLayers, BaseRate: 100e3}},
	{Layers: Layers{Kind: FineLayers, BaseRate: 100e3}},
}

// firstFrame returns a small I picture and its plan.
func firstFrame(t testing.TB, coding Coding) (original *picture.Picture, plan *Plan) {
	t.Helper()
	original = picture.New(picture.Size{Width: 32, Height: 32})
	for i := range original.Y.Pixels {
		original.Y.Pixels[i] = uint8(i%32*5 + i*i%23)
	}
	coding.Packing = 1
	coder, err := NewCoder(original.Size(), picture.FrameRate{Frames: 30, Seconds: 1}, coding)
	if err != nil {
		t.Fatal(err)
	}
	plan, err = coder.Encode(original, &Request{
		Classes: []Class{{Rate: 200e3, Missing: NewLossCurve(0)}}, MTU: 1500, Time: sim.Second / 50,
		Slots: slices.Repeat([]Slot{{Due: sim.Second}}, 2),
	})
	if err != nil {
		t.Fatal(err)
	}
	if last := plan.Bundles[len(plan.Bundles)-1]; coding.Layered() && last.Part != Enhancement {
		t.Fatalf("%+v: the frame has no enhancement layer", coding)
	}
	return original, plan
}

func TestABundleNamesTheFirstGOBThatItsLossHarms(t *testing.T) {
	for _, coding := range append(codings[:3:3], Coding{SliceSize: 60}, Coding{Quantizer: 8}) {
		original, plan := firstFrame(t, coding)
		for _, b := range plan.Bundles {
			want, _ := h263.Identify(plan.Units[b.First])
			if b.Part != Enhancement {
				d, err := NewDecoder(original.Size(), coding)
				if err != nil {
					t.Fatal(err)
				}
				units := slices.Clone(plan.Units)
				clear(units[b.First:b.End])
				d.Decode(units)
				want = bits.TrailingZeros32(d.Concealed())
			}
			if b.GOB != want {
				t.Errorf("%+v: %+v starts in GOB %d", coding, b, want)
			}
		}
	}
}

func FuzzDecoder(f *testing.F) {
	unitBreak := []byte("\xff|\xff")
	var original *picture.Picture
	intact := make([]*Plan, len(codings))
	for kind, coding := range codings {
		original, intact[kind] = firstFrame(f, coding)
		f.Add(bytes.Join(intact[kind].Units, unitBreak), uint8(kind))
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		kind, units := int(choice)%len(codings), bytes.Split(data, unitBreak)
		d, err := NewDecoder(original.Size(), codings[kind])
		if err != nil {
			t.Fatal(err)
		}
		d.Decode(units)
		d.Decode(units[1:])
		if got, want := picture.MSE(original, d.Decode(intact[kind].Units)), intact[kind].CodedMSE; got != want || d.Concealed() != 0 {
			t.Errorf("after the damage, an I picture has an error of %v and not %v, and the GOBs %b are concealed", got, want, d.Concealed())
		}
	})
}
