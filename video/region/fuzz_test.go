package region

import (
	"testing"

	"github.com/vidsim/vidsim/video/picture"
)

// A lumaClip repeats its bytes to fill a picture.
type lumaClip []byte

func (c lumaClip) Read(_ int, into *picture.Picture) error {
	for y := range into.Y.Height {
		for x := range into.Y.Row(y) {
			into.Y.Row(y)[x] = c[(y*into.Y.Width+x)%len(c)]
		}
	}
	return nil
}

func FuzzMask(f *testing.F) {
	f.Add(append(make([]byte, 300), 127, 128), uint8(32), uint8(16))
	f.Fuzz(func(t *testing.T, luma []byte, right, bottom uint8) {
		size, clip := picture.Size{Width: 1 + int(right), Height: 1 + int(bottom)}, append(lumaClip{0}, luma...)
		got, err := (&Mask{Clip: clip}).Find(0, picture.New(size))
		if err != nil {
			t.Fatal(err)
		}
		light := map[[2]int]bool{}
		for i := range size.Width * size.Height {
			block := [2]int{i % size.Width / 16, i / size.Width / 16}
			light[block] = light[block] || clip[i%len(clip)] > 127
		}
		for block, want := range light {
			if *got.at(16*block[0], 16*block[1]) != want {
				t.Errorf("macroblock %v of %v is marked: %v", block, size, !want)
			}
		}
	})
}
