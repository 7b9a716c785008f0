package frametrace

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/picture"
)

func shared(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(simtest.Shared(t, "traces/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func mustRead(t *testing.T, text, pattern string) *Track {
	t.Helper()
	track, err := Read(strings.NewReader(text), Options{Pattern: pattern})
	if err != nil {
		t.Fatal(err)
	}
	if !Sniff([]byte(text[:min(len(text), 511)])) {
		t.Error("it reads, but Sniff refuses it")
	}
	return track
}

func lengths(t *testing.T, track *Track, frame, room int) []int {
	t.Helper()
	payloads, err := track.Payloads(frame, room)
	if err != nil {
		t.Fatal(err)
	}
	var sizes []int
	for _, payload := range payloads {
		sizes = append(sizes, len(payload))
	}
	return sizes
}

func TestHighwayKeepsItsPackets(t *testing.T) {
	track := mustRead(t, shared(t, "evalvid/st_highway_cif.st"), "")
	index := track.Index()
	packets, keys := 0, 0
	for i, frame := range index.Frames {
		packets += len(lengths(t, track, i, 1460))
		if frame.Key {
			keys++
		}
	}
	if len(index.Frames) != 2000 || packets != 2106 || keys != 67 || index.Times[1999] != 66433*sim.Millisecond || index.Warnings != nil {
		t.Errorf("%d frames, %d packets, %d keys, the last at %v, warnings %q", len(index.Frames), packets, keys, index.Times[1999], index.Warnings)
	}
	if got, want := lengths(t, track, 0, 1460), append(slices.Repeat([]int{1012}, 11), 762); !slices.Equal(got, want) {
		t.Errorf("the first frame is cut into %v, want %v", got, want)
	}
}

// The two forms describe one video, in different orders.
func TestTerseWithItsPatternEqualsVerbose(t *testing.T) {
	full := mustRead(t, shared(t, "asu/terminator2_verbose"), "").Index()
	text := shared(t, "asu/terminator2_terse")
	short := mustRead(t, text, "IBBPBBPBBPBB").Index()
	if len(full.Frames) != 17998 || full.Frames[0].Size != 1290616/8 || !reflect.DeepEqual(full.Frames, short.Frames) {
		t.Errorf("%d frames starting %+v, and %d starting %+v", len(full.Frames), full.Frames[:4], len(short.Frames), short.Frames[:4])
	}
	if full.FrameRate != (picture.FrameRate{Frames: 30, Seconds: 1}) || full.Warnings != nil || short.Warnings != nil {
		t.Errorf("%v, with warnings %q and %q", full.FrameRate, full.Warnings, short.Warnings)
	}
	for _, wrong := range []string{"IPPP", "IBBBPBBBPBBBPBBB", "IBBPBBPBBPBBPBB"} {
		if warnings := mustRead(t, text, wrong).Index().Warnings; len(warnings) != 1 {
			t.Errorf("pattern %s gives warnings %q", wrong, warnings)
		}
	}
}
