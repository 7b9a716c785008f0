package avc

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

func openBytes(data []byte) (*Track, error) {
	return Open(bytes.NewReader(data), int64(len(data)))
}

func mustOpen(t testing.TB, data []byte) *Track {
	t.Helper()
	track, err := openBytes(data)
	if err != nil {
		t.Fatal(err)
	}
	return track
}

func run(t testing.TB, tool string, input []byte, arguments string) []byte {
	t.Helper()
	command := exec.Command(simtest.Tool(t, tool), strings.Fields("-v error "+arguments)...)
	var complaints bytes.Buffer
	command.Stdin, command.Stderr = bytes.NewReader(input), &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", tool, arguments, err, &complaints)
	}
	return output
}

func shared(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(simtest.Shared(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// encode gives 40 frames from libx264, of a size that needs cropping.
func encode(t testing.TB, format, settings string) []byte {
	t.Helper()
	return run(t, "ffmpeg", nil, "-f lavfi -i testsrc2=s=100x76:r=30000/1001 -frames:v 40 -threads 1 -pix_fmt "+format+
		" -c:v libx264 -x264-params scenecut=0:b-adapt=0:"+settings+" -f h264 -")
}

// rebuildAll returns what a receiver makes of all frames but the lost ones.
func rebuildAll(t testing.TB, track *Track, room int, lost func(frame int) bool) []byte {
	t.Helper()
	var stream []byte
	for frame := range track.Index().Frames {
		payloads, err := track.Payloads(frame, room)
		if err != nil {
			t.Fatal(err)
		}
		if lost != nil && lost(frame) {
			clear(payloads)
		}
		stream = Rebuild(stream, payloads)
	}
	return stream
}

type probed struct {
	Frames []struct {
		Position      string `json:"pkt_pos"`
		Type          string `json:"pict_type"`
		Width, Height int
	}
}

// checkAgainstProbe compares each picture that ffmpeg shows with the frame that should be shown there.
func checkAgainstProbe(t *testing.T, data []byte) *Track {
	t.Helper()
	var probe probed
	if err := json.Unmarshal(run(t, "ffprobe", data, "-f h264 -of json -show_entries frame=pkt_pos,pict_type,width,height -"), &probe); err != nil {
		t.Fatal(err)
	}
	track := mustOpen(t, data)
	index := track.Index()
	if len(index.Frames) != len(probe.Frames) || len(index.Warnings) > 0 {
		t.Fatalf("%d frames with warnings %q, want %d with none", len(index.Frames), index.Warnings, len(probe.Frames))
	}
	for i, frame := range index.Frames {
		want := probe.Frames[frame.Display]
		// ffmpeg counts from the zero before a three-byte start code, if there is one.
		position, _ := strconv.ParseInt(want.Position, 10, 64)
		if lead := track.offsets[i] - position; lead != 0 && lead != 1 || frame.Type.String() != want.Type ||
			index.Size != (picture.Size{Width: want.Width, Height: want.Height}) {
			t.Fatalf("frame %d at byte %d is %+v of %v, but ffprobe shows %+v", i, track.offsets[i], frame, index.Size, want)
		}
	}
	if !slices.EqualFunc(slices.Collect(units(rebuildAll(t, track, 200, nil))), slices.Collect(units(data)), bytes.Equal) {
		t.Error("the rebuilt stream has other NAL units than the file")
	}
	return track
}

func countKeys(frames []coded.Frame) int {
	return len(slices.DeleteFunc(slices.Clone(frames), func(f coded.Frame) bool { return !f.Key }))
}

func TestSharedStreamsMatchFFprobe(t *testing.T) {
	for name, keys := range map[string]int{
		"traces/h264/BA_MW_D.264": 4, "traces/h264/HCAFR1_HHI.264": 1, "traces/h264/SVA_Base_B.264": 1, "video/talking_head_720p_Zhling.264": 1,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if got := countKeys(checkAgainstProbe(t, shared(t, name)).Index().Frames); got != keys {
				t.Errorf("%d key frames, want %d", got, keys)
			}
		})
	}
}

func TestX264StreamsMatchFFprobe(t *testing.T) {
	for _, c := range []struct {
		format, settings string
		keys             int
	}{
		{"yuv420p", "bframes=7:b-pyramid=normal:ref=5:slices=3:keyint=16:repeat-headers=1", 3},
		{"yuv420p", "bframes=3:b-pyramid=strict:open-gop=1:keyint=12:aud=1:cqm=jvt", 1},
		{"yuv420p", "bframes=2:interlaced=1:bff=1:slice-max-size=300", 1},
		{"yuv422p10le", "bframes=0:weightp=2:sar=13/7:colorprim=bt709:chromaloc=1:overscan=show", 1},
		{"yuv444p", "keyint=1:cabac=0", 40},
		{"gray", "bframes=1:weightp=2", 1},
		{"yuv420p", "bframes=0:intra-refresh=1:keyint=10:nal-hrd=cbr:bitrate=900:vbv-bufsize=90", 1},
	} {
		t.Run(c.settings, func(t *testing.T) {
			t.Parallel()
			index := checkAgainstProbe(t, encode(t, c.format, c.settings)).Index()
			if keys := countKeys(index.Frames); keys != c.keys || index.FrameRate != (picture.FrameRate{Frames: 30000, Seconds: 1001}) {
				t.Errorf("%d key frames at %v, want %d at 29.97 fps", keys, index.FrameRate, c.keys)
			}
		})
	}
}
