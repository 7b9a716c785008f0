// Package videotest has what the tests of the codec and of its files share:
// ffmpeg as a second opinion, and comparisons of pictures.
package videotest

import (
	"bytes"
	"io"
	"math"
	"os/exec"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/picture"
)

// FFmpeg runs ffmpeg between pipes, and fails the test if it so much as warns.
func FFmpeg(t testing.TB, input []byte, arguments ...string) []byte {
	t.Helper()
	command := exec.Command(simtest.Tool(t, "ffmpeg"), slices.Concat([]string{"-v", "warning"}, arguments, []string{"-"})...)
	var stderr bytes.Buffer
	command.Stdin, command.Stderr = bytes.NewReader(input), &stderr
	output, err := command.Output()
	if err != nil || stderr.Len() > 0 {
		t.Fatalf("ffmpeg %v: %v\n%s", arguments, err, &stderr)
	}
	return output
}

// SplitRaw reads the pictures of raw I420 video.
func SplitRaw(t testing.TB, size picture.Size, raw []byte) (pictures []*picture.Picture) {
	t.Helper()
	for r := bytes.NewReader(raw); r.Len() > 0; {
		p := picture.New(size)
		for _, plane := range p.Planes() {
			for y := range plane.Height {
				if _, err := io.ReadFull(r, plane.Row(y)); err != nil {
					t.Fatalf("the raw video is no whole number of %v pictures", size)
				}
			}
		}
		p.Pad()
		pictures = append(pictures, p)
	}
	return pictures
}

// Clone returns a copy that shares nothing.
func Clone(p *picture.Picture) *picture.Picture {
	copied := picture.New(p.Size())
	copied.CopyFrom(p)
	return copied
}

// SamePixels compares all that is stored, padding included.
func SamePixels(a, b *picture.Picture) bool {
	return bytes.Equal(a.Y.Pixels, b.Y.Pixels) && bytes.Equal(a.Cb.Pixels, b.Cb.Pixels) && bytes.Equal(a.Cr.Pixels, b.Cr.Pixels)
}

// PSNR is that of the mean squared error of one plane, over what is seen of a.
func PSNR(a, b []*picture.Picture, plane int) float64 {
	var sum, count int
	for n := range a {
		ours, theirs := a[n].Planes()[plane], b[n].Planes()[plane]
		for y := range ours.Height {
			other := theirs.Row(y)
			for x, pixel := range ours.Row(y) {
				difference := int(pixel) - int(other[x])
				sum += difference * difference
			}
		}
		count += ours.Width * ours.Height
	}
	return 10 * math.Log10(255*255*float64(count)/float64(sum))
}
