package ffmpeg

import (
	"errors"
	"io"
	"os/exec"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/picture"
)

// The numbers go backwards, and cross each boundary in FLV's time fields. As in
// any real stream, more frames lie between boundaries than cross them.
func TestNumbersComeBackInAnyOrder(t *testing.T) {
	want := []int{5, 3, 0, 4, 2, 1, 6, 7, 8, 10, 11, 12, stampStep, stampStep - 1, 1_000_000, 1<<24 + 7, 1<<24 - 1, 9, 1 << 30}
	for codec, arguments := range map[Codec][]string{H264: {"-f", "h264", "-"}, MPEG4: {"-f", "m4v", "-"}} {
		frame, err := exec.Command(simtest.Tool(t, "ffmpeg"), append([]string{"-f", "lavfi", "-i", "color=s=32x32", "-frames:v", "1"}, arguments...)...).Output()
		must(t, err)
		spool, err := NewSpool(codec)
		must(t, err)
		defer spool.Close()
		for _, number := range want {
			must(t, spool.Add(number, frame))
		}
		player, err := spool.Play(t.Context(), Form{})
		must(t, err)
		defer player.Close()
		var got []int
		for into := picture.New(picture.Size{Width: 32, Height: 32}); ; {
			number, err := player.Next(into)
			if errors.Is(err, io.EOF) {
				break
			}
			must(t, err)
			got = append(got, number)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%v gives %v, want %v", arguments, got, want)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
