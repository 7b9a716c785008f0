package avc

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// chain has an SPS, a PPS, and four frames of two slices.
func chain() [][]byte { return slices.Collect(units(writeChain(false, none, 0, 1, 2, 3))) }

func TestFramingDoesNotMatter(t *testing.T) {
	plain := compose(1, 0, 100, false).stream
	padded := make([]byte, 9)
	for unit := range units(plain) {
		padded = slices.Concat(padded, []byte(startCode), unit, make([]byte, len(unit)%7*300))
	}
	a, b := mustOpen(t, plain), mustOpen(t, padded)
	if !reflect.DeepEqual(a.Index(), b.Index()) || !bytes.Equal(rebuildAll(t, a, 99, nil), rebuildAll(t, b, 99, nil)) {
		t.Error("zeros between NAL units change the track")
	}
}

func TestUnitsGoWithTheRightFrame(t *testing.T) {
	u := chain()
	sei, filler, end := []byte{6, 6, 1, 0xc4, 0x80}, []byte{12, 0xff, 0x80}, []byte{10}
	frames := [][][]byte{
		{u[0], u[1], u[2], u[1], u[3], filler},
		{sei, u[4], u[5], end},
		// IDR frames that were encoded apart have the same headers.
		{u[2], u[3]}, {u[2], u[3]},
		{u[0], u[1], u[4], u[5]},
	}
	track := mustOpen(t, annexB(slices.Concat(frames...)))
	for i, want := range frames {
		if got, err := track.readUnits(i); err != nil || !slices.EqualFunc(got, want, bytes.Equal) {
			t.Errorf("frame %d has %d units, want %d: %v", i, len(got), len(want), err)
		}
	}
}

func TestParameterSetsFollowChanges(t *testing.T) {
	u := chain()
	changed := slices.Collect(units(writeChain(true, none, 0)))[0]
	track := mustOpen(t, annexB(slices.Concat(u[:4], u[:4], [][]byte{changed}, u[1:6], u[:4])))
	for frame, differs := range []bool{false, false, true, true, false} {
		want := [][]byte{u[0], u[1]}
		if differs {
			want[0] = changed
		}
		if got := track.ParameterSets(frame); !slices.EqualFunc(got, want, bytes.Equal) {
			t.Errorf("frame %d has the sets %x, want %x", frame, got, want)
		}
	}
}

func TestFlawsAreNamedWithTheirPlace(t *testing.T) {
	u := chain()
	at := func(unit int, cause string) string { return fmt.Sprintf("byte %d: %s", len(annexB(u[:unit]))+1, cause) }
	followedBy := func(more ...[]byte) []byte { return annexB(slices.Concat(u, more)) }
	for _, c := range []struct {
		data   []byte
		frames int
		want   string
	}{
		{nil, 0, "byte 0: it does not start with a start code"},
		{[]byte("1 H 12038 12 0.000"), 0, "byte 0: it does not start with a start code"},
		{[]byte("\x00\x00\x01\xb3\x00\x10\x07\x00\x00\x01\xb6\x10"), 0, "byte 0: it does not start with a start code"},
		{annexB(u[:2]), 0, "it ends without a frame"},
		{annexB(u[2:]), 0, "byte 1: a slice needs picture parameter set 0"},
		{annexB(u[1:]), 0, "a slice needs sequence parameter set 0"},
		{annexB(u[:1])[:9], 0, "byte 1: a sequence parameter set is cut off"},
		{annexB(slices.Concat(u[:2], u[4:])), 0, "it ends without an IDR frame"},
		{followedBy([]byte{0xb3, 1}), 0, at(10, "a NAL unit has its forbidden bit set")},
		{followedBy(u[4][:2], u[5]), 0, at(10, "a slice is cut off")},
		{followedBy(u[4][:2]), 4, at(10, "a slice is cut off by the end of the file")},
		{followedBy(u[0], u[1]), 4, at(10, "it ends with the headers of a frame that never comes")},
		{followedBy([]byte{28, 0x85, 1}), 4, at(10, "NAL units of type 28")},
		{annexB(u[:9]), 4, at(8, "the last frame has 1 slices and all others 2")},
		{annexB(slices.Concat(u[6:], u)), 4, "the 4 slices before it are left out"},
	} {
		track, err := openBytes(c.data)
		frames, message := 0, fmt.Sprint(err)
		if err == nil {
			frames, message = len(track.Index().Frames), strings.Join(track.Index().Warnings, "\n")
			checkTrack(t, track)
		}
		if frames != c.frames || !strings.Contains(message, c.want) {
			t.Errorf("%d frames and %q, want %d and %q", frames, message, c.frames, c.want)
		}
	}
}

func TestAChangeOfSizeIsRefused(t *testing.T) {
	first, second := annexB(chain()), shared(t, "traces/h264/SVA_Base_B.264")
	_, err := openBytes(append(first, second...))
	slice := len(first) + bytes.Index(second, []byte(startCode+"\x65"))
	if want := fmt.Sprintf("byte %d: the picture size changes from 272x32 to 176x144 at frame 4", slice); fmt.Sprint(err) != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestOtherFormatsAreNotTakenForH264(t *testing.T) {
	for arguments, name := range map[string]string{
		"-c:v libx265 -preset ultrafast -f hevc":   "HEVC",
		"-c:v mpeg2video -f mpeg2video":            "MPEG-2",
		"-c:v mpeg4 -f m4v":                        "MPEG-4 Part 2",
		"-c:v libx264 -f mpegts":                   "transport stream",
		"-c:v libx264 -movflags empty_moov -f mp4": "MP4",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			data := run(t, "ffmpeg", nil, "-f lavfi -i color=s=64x64 -frames:v 1 "+arguments+" -")
			if len(data) == 0 || Sniff(data) {
				t.Errorf("%d bytes were taken for H.264", len(data))
			}
		})
	}
}

func TestAFileThatShrinksIsNoticed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "clip.264")
	data := annexB(chain())
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	track, err := Open(file, int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	if err := file.Truncate(int64(len(data) - 9)); err != nil {
		t.Fatal(err)
	}
	if _, err := track.Payloads(3, 1400); !strings.Contains(fmt.Sprint(err), "has changed") {
		t.Errorf("got %v", err)
	}
	file.Close()
	if _, err := track.Payloads(0, 1400); fmt.Sprint(err) != "byte 1: file already closed" {
		t.Errorf("after Close, got %v", err)
	}
}

// checkTrack checks what holds for any stream that opens.
func checkTrack(t *testing.T, track *Track) {
	t.Helper()
	frames := track.Index().Frames
	shown, key, patcher := make([]bool, len(frames)), 0, Patcher{}
	for i, frame := range frames {
		if frame.Key {
			key = i
		}
		if shown[frame.Display] || !frames[0].Key || slices.ContainsFunc(frame.Parents, func(back int) bool { return back < 1 || back > i-key }) {
			t.Fatalf("frame %d is %+v", i, frame)
		}
		shown[frame.Display] = true
		payloads, err := track.Payloads(i, 32)
		if err != nil {
			t.Fatal(err)
		}
		sent, _ := track.readUnits(i)
		if !bytes.Equal(Rebuild(nil, payloads), annexB(sent)) || len(track.ParameterSets(i)) < 2 {
			t.Fatalf("frame %d cannot be rebuilt", i)
		}
		for _, standIn := range patcher.Next(track, i, i > 0) {
			if found := slices.Collect(units(standIn)); len(found) != 2 || typeOf(found[1][0]) != typeSlice {
				t.Fatalf("frame %d has the stand-in %x", i, standIn)
			}
		}
	}
}

func FuzzOpen(f *testing.F) {
	for kind := range 3 {
		var headers [][]byte
		for unit := range units(compose(2, kind, 12, kind == 1).stream) {
			headers = append(headers, unit[:min(len(unit), 30)])
		}
		f.Add(annexB(headers))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		Rebuild(nil, bytes.Split(data, []byte{0, 1}))
		if track, err := openBytes(data); err == nil {
			checkTrack(t, track)
		}
	})
}
