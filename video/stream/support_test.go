package stream

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
)

const (
	testRoom = 200
	// moving is 48 frames of a test card.
	moving = "-f lavfi -i testsrc2=s=176x144:r=30:d=1.6"
	// pyramid has four groups of pictures, with B-frames that others are predicted from.
	pyramid   = moving + asPyramid
	asPyramid = " -c:v libx264 -x264-params threads=1:keyint=12:bframes=3:b-adapt=0:scenecut=0:slices=3"
	// plain has three groups of 40 frames, each predicted from the one before.
	plain = "-f lavfi -i testsrc2=s=96x64:r=30:d=4 -c:v libx264 -x264-params threads=1:keyint=40:scenecut=0:bframes=0:ref=1"
)

var qcif = picture.Size{Width: 176, Height: 144}

// runFFmpeg splits its arguments at spaces, and puts the files in place of each FILE.
func runFFmpeg(t testing.TB, arguments string, files ...string) []byte {
	t.Helper()
	words := strings.Fields("-nostdin -v error " + arguments)
	for _, file := range files {
		words[slices.Index(words, "FILE")] = "file:" + file
	}
	var complaint bytes.Buffer
	command := exec.Command(simtest.Tool(t, "ffmpeg"), words...)
	command.Stderr = &complaint
	output, err := command.Output()
	if err != nil {
		t.Fatalf("ffmpeg %v: %v: %s", words, err, &complaint)
	}
	return output
}

// Tests share the files that they make, since starting ffmpeg is most of their cost.
var (
	madeFolder    string
	madeFiles     sync.Map
	sharedPyramid cached[*Stream]
)

func TestMain(m *testing.M) {
	var err error
	if madeFolder, err = os.MkdirTemp("", "vidsim-test-*"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(madeFolder)
	if m.Run(); sharedPyramid.made {
		sharedPyramid.value.Close()
	}
}

func makeFile(t testing.TB, name, arguments string, inputs ...string) string {
	t.Helper()
	entry, _ := madeFiles.LoadOrStore(fmt.Sprint(name, arguments, inputs), new(cached[string]))
	path, err := entry.(*cached[string]).get(func() (string, error) {
		folder, err := os.MkdirTemp(madeFolder, "")
		path := filepath.Join(folder, name)
		if err == nil {
			runFFmpeg(t, arguments+" FILE", append(inputs, path)...)
		}
		return path, err
	})
	must(t, err)
	return path
}

// makeFiles makes several files from one input with one ffmpeg. Each output is a name and then its options.
func makeFiles(t testing.TB, input string, outputs ...string) (paths []string) {
	t.Helper()
	for _, output := range outputs {
		name, options, _ := strings.Cut(output, " ")
		input, paths = input+" "+options+" FILE", append(paths, filepath.Join(t.TempDir(), name))
	}
	runFFmpeg(t, input, paths...)
	return paths
}

// openPyramid returns a stream that tests share, with its decoded reference.
func openPyramid(t testing.TB) *Stream {
	t.Helper()
	path := makeFile(t, "a.264", pyramid)
	s, err := sharedPyramid.get(func() (*Stream, error) { return Open(t.Context(), specOf(path)) })
	must(t, err)
	return s
}

func writeFile(t testing.TB, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, data, 0o600))
	return path
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustOpen(t testing.TB, spec Spec) *Stream {
	t.Helper()
	s, err := Open(t.Context(), spec)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

func specOf(names ...string) Spec { return Spec{Names: names} }

func scored(name, reference string) Spec { return Spec{Names: []string{name}, Reference: reference} }

// ownDecode returns the checksum of each picture as ffmpeg alone decodes the file.
func ownDecode(t testing.TB, path string) []uint32 {
	t.Helper()
	return sumsOf(t, runFFmpeg(t, "-i FILE -map 0:v:0 -vsync passthrough -f yuv4mpegpipe -", path))
}

func sumsOf(t testing.TB, y4m []byte) (sums []uint32) {
	t.Helper()
	header, err := yuv.ReadHeader(yuv.NewReader(bytes.NewReader(y4m)))
	must(t, err)
	_, frames, _ := bytes.Cut(y4m, []byte("\n"))
	for frame := range slices.Chunk(frames, len(yuv.Marker)+int(header.Format.FrameBytes())) {
		sums = append(sums, crc32.ChecksumIEEE(frame[len(yuv.Marker):]))
	}
	return sums
}

// A viewing is what a playback showed, by display.
type viewing struct {
	sums, referenceSums []uint32
	errors              []float64
	held                []bool
	bitstream           bytes.Buffer
}

// A channel picks a frame's encoding, and may then damage its payloads.
type channel struct {
	encoding func(n int) int
	damage   func(n int, payloads [][]byte)
}

func losing(lost func(n int) bool) channel {
	return channel{damage: func(n int, payloads [][]byte) {
		if lost(n) {
			clear(payloads)
		}
	}}
}

func watch(t testing.TB, s *Stream, count int, c channel) *viewing {
	t.Helper()
	v := new(viewing)
	p, err := s.NewPlayback()
	must(t, err)
	defer func() { must(t, p.Close()) }()
	p.Bitstream = &v.bitstream
	for n := range count {
		encoding := s.Encodings() - 1
		if c.encoding != nil {
			encoding = c.encoding(n)
		}
		payloads, err := s.Payloads(encoding, n, testRoom, Filter{})
		must(t, err)
		if c.damage != nil {
			c.damage(n, payloads)
		}
		must(t, p.Add(encoding, n, payloads))
	}
	var scratch []byte
	sum := func(p *picture.Picture) uint32 {
		scratch = yuv.AppendI420(scratch[:0], p)
		return crc32.ChecksumIEEE(scratch)
	}
	must(t, p.Show(t.Context(), func(shown Shown) error {
		if shown.Display != len(v.sums) {
			t.Fatalf("frame %d is shown in place %d", shown.Display, len(v.sums))
		}
		v.sums, v.referenceSums = append(v.sums, sum(shown.Picture)), append(v.referenceSums, sum(shown.Reference))
		v.errors, v.held = append(v.errors, picture.MSE(shown.Picture, shown.Reference)), append(v.held, shown.Held)
		return nil
	}))
	if len(v.sums) != count {
		t.Fatalf("%d frames are shown, want %d", len(v.sums), count)
	}
	return v
}

func total(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum
}

func wantWords(t testing.TB, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q lacks %q", text, word)
		}
	}
}

func wantRefusal(t testing.TB, spec Spec, words ...string) {
	t.Helper()
	s, err := Open(t.Context(), spec)
	if err == nil {
		s.Close()
		t.Errorf("%v is accepted, want %q", spec.Names, words)
		return
	}
	wantWords(t, err.Error(), words...)
}

func warnings(s *Stream) string { return strings.Join(s.Warnings(), "\n") }
