package frametrace

import (
	"bytes"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

const (
	frameRows = "1\tH\t2124\t3\t0.500\n2\tP\t912\t1\t0.600\n3\tB\t112\t1\t0.600\n4\tB\t113\t1\t0.600\n" +
		"5\tI\t1524\t2\t0.700\n6\tB\t114\t1\t0.700\n7\tH\t1012\t1\t0.800\n"
	packetRows = "65534\tH\t0.000\t42\t0\t0\n65535\tH\t0.000\t1012\t0\t0\n0\tP\t0.080\t512\t0\t0\n" +
		"1\tP\t0.040\t112\t0\t0\n2\tP\t0.120\t412\t0\t0\n"
	verboseRows = "0\t0.0\tIDR\t8000\t40.1\n2\t66.73333\tP\t4000\t39.0\n1\t33.36667\tB\t800\t38.2\n" +
		"4\t133.46667\tIDR\t8800\t40.0\n3\t100.1\tB\t808\t38.0\n"
	terseRows = "8000\tInf\n800\t38.2\n4000\t39.0\n808\t38.0\n8800\t40.0\n816\t38.1\n"
)

// describe gives each frame's type (with * for a key), display number, bytes and parents.
func describe(index *coded.Index) string {
	var parts []string
	for _, f := range index.Frames {
		parts = append(parts, fmt.Sprintf("%v%s%d:%d%v", f.Type, map[bool]string{true: "*"}[f.Key], f.Display, int(f.Size), f.Parents))
	}
	return fmt.Sprintf("%s at %d/%d %v", strings.Join(parts, " "), index.FrameRate.Frames, index.FrameRate.Seconds, index.Times)
}

var samples = []struct{ text, pattern, want string }{
	{frameRows, "", "I*0:2088[] P3:900[1] B1:100[1 2] B2:101[2 3] I5:1500[] B4:102[1 4] I*6:1000[] at 0/0 [0s 100ms 100ms 100ms 200ms 200ms 300ms]"},
	{packetRows, "", "I*0:1030[] P2:500[1] B1:100[1 2] P3:400[2] at 25/1 [0s 80ms 80ms 120ms]"},
	{verboseRows, "", "I*0:1000[] P2:500[1] B1:100[1 2] I*4:1100[] B3:101[1] at 30000/1001 []"},
	{terseRows, "ib pb", "I*0:1000[] P2:500[1] B1:100[1 2] I4:1100[] B3:101[1 3] B5:102[2] at 0/0 []"},
	{"# Size [Byte]\n0 0 I 1001\n1 40 B 99\n2 80 P 500\n", "", "I*0:1001[] P2:500[1] B1:99[1 2] at 25/1 []"},
}

func variants(t *testing.T, text string) []string {
	all := []string{
		text, "\ufeff" + text, strings.TrimSuffix(text, "\n"), strings.ToLower(text), "Frame Size of clip 2\n" + text,
		strings.ReplaceAll(text, "\t", "   "), strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"),
		`"` + strings.NewReplacer("\t", "\"\t\"", "\n", "\"\n\"").Replace(text) + `"`,
		"\n# caf\xe9\n" + strings.ReplaceAll(text, "\n", " # note\n\n "),
	}
	for _, wide := range []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		encoded, err := wide.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, encoded)
	}
	return all
}

func TestTracesReadAlikeHoweverSaved(t *testing.T) {
	for _, c := range samples {
		for _, text := range variants(t, c.text) {
			if index := mustRead(t, text, c.pattern).Index(); describe(index) != c.want || index.Warnings != nil {
				t.Fatalf("%q gives\n%s with warnings %q, want\n%s", text, describe(index), index.Warnings, c.want)
			}
		}
	}
}

func TestPayloadSizes(t *testing.T) {
	for _, c := range []struct {
		text string
		room int
		want []int
	}{
		{frameRows, 1460, []int{1012, 1012, 64}},
		{frameRows, 800, []int{800, 800, 488}},
		{frameRows, 600, []int{600, 600, 600, 288}},
		{"1 H 1536 3 0\n2 P 1412 1 1", 1460, []int{500, 500, 500}},
		{"1 H 1524 2 0\n2 P 1412 1 1", 1460, []int{1400, 100}},
		{packetRows, 1460, []int{30, 1000}},
		{verboseRows, 400, []int{400, 400, 200}},
	} {
		if got := lengths(t, mustRead(t, c.text, ""), 0, c.room); !slices.Equal(got, c.want) {
			t.Errorf("%.20q in a room of %d gives %v, want %v", c.text, c.room, got, c.want)
		}
	}
}

func TestMistakesAndDoubtsAreNamed(t *testing.T) {
	for _, c := range []struct{ text, pattern, want string }{
		{"# nothing\n", "", "it has no frames"},
		{"\x1f\x8b\x08", "", "gzip"},
		{"\x00\x00\x00\x01\x67", "", "binary"},
		{"2.1009 id 1 udp 1472", "", "line 1: it is not a row of"},
		{"12\n24\n", "", "line 1: it is not a row of"},
		{terseRows, "", "with the key `pattern`"},
		{"8000 40\n#N/A 39\n800 38\n", "IP", `line 2: the size in bits is "#N/A"`},
		{terseRows, "IBX", "`pattern` has 'X'"},
		{terseRows, "PBI", "no P before it"},
		{"1 12000\n2 900\n", "IP", `line 1: the PSNR is "12000"`},
		{frameRows, "IP", "`pattern` must be left out"},
		{frameRows + "8 P 91", "", "line 8: the first row has 5 columns, but this has 3"},
		{frameRows + "9 P 99 1 1", "", "line 8: frame 9 follows frame 7"},
		{frameRows + "8 P 99 1 0.1", "", "line 8: the time 0.1 is earlier"},
		{frameRows + "8 P 99 1 0,9", "", `line 8: the time is "0,9"`},
		{frameRows + "8 P 99 1 NaN", "", `line 8: the time is "NaN"`},
		{frameRows + "8 P 24 2 1", "", "line 8: the size in bytes"},
		{frameRows + "8 X 99 1 1", "", "line 8: the type is X"},
		{frameRows + "8 Q 99 1 1", "", `line 8: the type is "Q"`},
		{"1 P 99 1 0", "", "line 1: the first frame to be coded is a P frame"},
		{packetRows + "4 P 0.16 99 0 0", "", "line 6: packet 4 follows packet 2"},
		{verboseRows + "2 66.7 P 800 30", "", "line 6: this frame is shown at the same place as that of line 2"},
		{"0 0 I 80\n2 80 P 80\n1 40 P 80", "", "line 2: this frame comes before that of line 3"},
		{"0 0 I 0", "", `line 1: the size in bits is "0"`},
		{"0 0 I 81", "", "warning: its sizes are read as bits"},
		{"0 0 I 80\n2 80 P 80", "", "warning: line 2: there is no frame 1"},
		{"0 0 I 80\n1 0.04 P 80", "", "warning: its times are ignored"},
		{"1 I 80 1 0.000\n2 P 80 1 0.001", "", "warning: its times are ignored"},
		{"0 0 I 80\n4 160 P 80\n2 80 B 80\n1 40 B 80\n3 120 B 80", "", "warning: line 4: the B frames seem to be hierarchical"},
	} {
		track, err := Read(strings.NewReader(c.text), Options{Pattern: c.pattern})
		got := fmt.Sprint(err)
		if err == nil {
			got = "warning: " + strings.Join(track.Index().Warnings, "\n")
		}
		if !strings.Contains(got, c.want) || (err == nil) != strings.HasPrefix(c.want, "warning") {
			t.Errorf("%q gives %q, want %q", c.text, got, c.want)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestAnEndlessFileIsRefused(t *testing.T) {
	if _, err := Read(io.MultiReader(strings.NewReader(frameRows), endless{}), Options{}); !strings.Contains(fmt.Sprint(err), "limit of 64 MiB") {
		t.Errorf("got %v", err)
	}
}

// The rule is applied here in display order, and the same frames are then read again as a sender trace.
func TestParentsAreTheNearestAnchors(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pattern := rapid.StringMatching(`B{0,2}I[IPBB]{0,20}P`).Draw(t, "pattern")
		track, err := Read(strings.NewReader(strings.Repeat("800 30\n", len(pattern))), Options{Pattern: pattern})
		if err != nil {
			t.Fatal(err)
		}
		frames, sender := track.Index().Frames, ""
		for i, frame := range frames {
			var got, want []int
			for _, back := range frame.Parents {
				got = append(got, frames[i-back].Display)
			}
			if frame.Type == coded.B {
				want = append(want, frame.Display+strings.IndexAny(pattern[frame.Display:], "IP"))
			}
			if before := strings.LastIndexAny(pattern[:frame.Display], "IP"); frame.Type != coded.I && before >= 0 {
				want = append(want, before)
			}
			if !slices.Equal(got, want) || frame.Type.String() != pattern[frame.Display:][:1] {
				t.Fatalf("%v frame %d is predicted from %v, want %v", frame.Type, frame.Display, got, want)
			}
			sender += fmt.Sprintln(i+1, frame.Type, 112, 1, i)
		}
		if again, err := Read(strings.NewReader(sender), Options{}); err != nil || !reflect.DeepEqual(again.Index().Frames, frames) {
			t.Fatalf("the sender trace differs (%v):\n%s", err, sender)
		}
	})
}

func FuzzRead(f *testing.F) {
	for _, c := range samples {
		f.Add([]byte(c.text), c.pattern)
	}
	f.Fuzz(func(t *testing.T, data []byte, pattern string) {
		track, err := Read(bytes.NewReader(data), Options{Pattern: pattern})
		if err != nil {
			return
		}
		index := track.Index()
		if !Sniff(data) || !slices.IsSorted(index.Times) || !index.Frames[0].Key {
			t.Fatal(describe(index))
		}
		shown := make([]bool, len(index.Frames))
		for i, frame := range index.Frames {
			sizes, total := lengths(t, track, i, 1200), 0
			for _, size := range sizes {
				total += size
			}
			if total != int(frame.Size) || slices.Min(sizes) < 1 || slices.Max(sizes) > 1200 || shown[frame.Display] ||
				slices.ContainsFunc(frame.Parents, func(back int) bool { return back < 1 || back > i }) {
				t.Fatalf("frame %d is %+v, in payloads of %v", i, frame, sizes)
			}
			shown[frame.Display] = true
		}
	})
}
