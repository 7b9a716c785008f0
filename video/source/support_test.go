package source

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
)

func sized(width, height int) picture.Size { return picture.Size{Width: width, Height: height} }

func fps(frames int) picture.FrameRate { return picture.FrameRate{Frames: frames, Seconds: 1} }

func open(t testing.TB, spec Spec) *Clip {
	t.Helper()
	clip, err := Open(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := clip.Close(); err != nil {
			t.Error(err)
		}
	})
	return clip
}

// refused checks that opening fails with the clip's name and the given cause.
func refused(t *testing.T, spec Spec, cause string) {
	t.Helper()
	_, err := Open(t.Context(), spec)
	if err == nil || !strings.HasPrefix(err.Error(), spec.Name) || !strings.Contains(err.Error(), cause) {
		t.Errorf("%+v: got error %v, want the name and %q", spec, err, cause)
	}
}

// warned checks for one warning with the given text, or for none if it is empty.
func warned(t *testing.T, clip *Clip, text string) {
	t.Helper()
	got := clip.Warnings()
	if len(got) != min(1, len(text)) || !strings.Contains(strings.Join(got, ""), text) {
		t.Errorf("warnings %q, want %q", got, text)
	}
}

func read(t testing.TB, clip *Clip, n int) *picture.Picture {
	t.Helper()
	p := picture.New(clip.Size())
	if err := clip.Read(n, p); err != nil {
		t.Fatal(err)
	}
	return p
}

// packed returns the first frames of a clip as raw I420.
func packed(t testing.TB, clip *Clip, count int) (frames []byte) {
	t.Helper()
	for n := range count {
		frames = yuv.AppendI420(frames, read(t, clip, n))
	}
	return frames
}

// shows checks the first pixel of each of the first frames.
func shows(t *testing.T, clip *Clip, want ...uint8) {
	t.Helper()
	var got []uint8
	for n := range want {
		got = append(got, read(t, clip, n).Y.Pixels[0])
	}
	if !slices.Equal(got, want) {
		t.Errorf("frames %v, want %v", got, want)
	}
}

func save(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// record saves the first frames of a clip as y4m.
func record(t testing.TB, clip *Clip, count int) string {
	t.Helper()
	var file strings.Builder
	w := NewWriter(&file, clip.Size(), clip.FrameRate())
	for n := range count {
		if err := w.Write(read(t, clip, n)); err != nil {
			t.Fatal(err)
		}
	}
	return save(t, "recorded.y4m", file.String())
}

// numbered returns a 16x16 y4m file in which each frame is filled with its number.
func numbered(rate string, count int) string {
	file := fmt.Appendf(nil, "YUV4MPEG2 W16 H16 %s\n", rate)
	for n := range count {
		file = append(append(file, "FRAME\n"...), bytes.Repeat([]byte{byte(n)}, 384)...)
	}
	return string(file)
}

// runFFmpeg returns what ffmpeg writes to stdout, and fails on any complaint.
func runFFmpeg(t testing.TB, arguments ...string) []byte {
	t.Helper()
	var complaint strings.Builder
	command := exec.Command(simtest.Tool(t, "ffmpeg"), append([]string{"-nostdin", "-v", "error"}, arguments...)...)
	command.Stderr = &complaint
	output, err := command.Output()
	if err != nil || complaint.Len() > 0 {
		t.Fatalf("ffmpeg %q: %v\n%s", arguments, err, &complaint)
	}
	return output
}

// convert has ffmpeg make a new file from another.
func convert(t testing.TB, input, name, options string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	runFFmpeg(t, slices.Concat([]string{"-i", input}, strings.Fields(options), []string{path})...)
	return path
}

// ffmpegI420 returns ffmpeg's conversion of a file to raw I420.
func ffmpegI420(t testing.TB, input, filters string) []byte {
	t.Helper()
	return runFFmpeg(t, "-i", input, "-vf", filters, "-pix_fmt", "yuv420p", "-f", "rawvideo", "-")
}

// rmsError compares two series of samples, in levels.
func rmsError(t testing.TB, got, want []byte) float64 {
	t.Helper()
	if len(got) != len(want) || len(got) == 0 {
		t.Fatalf("%d samples, want %d", len(got), len(want))
	}
	sum := 0.0
	for i := range got {
		difference := float64(got[i]) - float64(want[i])
		sum += difference * difference
	}
	return math.Sqrt(sum / float64(len(got)))
}
