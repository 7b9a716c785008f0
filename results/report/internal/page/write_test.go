package page

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report/internal/record"
	"github.com/vidsim/vidsim/sim"
)

type memoryFile struct{ bytes.Buffer }

func (*memoryFile) Close() error { return nil }

var (
	safeName = regexp.MustCompile(`^(report\.html|charts/[a-z][a-z0-9_-]{1,230}\.(svg|pdf))$`)
)

// written checks what must hold of every report, and returns the page.
func written(t *testing.T, in Input) string {
	t.Helper()
	files := map[string]*memoryFile{}
	err := Write(in, func(name string) (io.WriteCloser, error) {
		if files[name] != nil || !safeName.MatchString(name) {
			t.Errorf("the name %q is taken or unsafe", name)
		}
		files[name] = new(memoryFile)
		return files[name], nil
	})
	if err != nil {
		t.Fatal(err)
	}
	page := files["report.html"].String()
	shown, _, _ := strings.Cut(page, `<script type="application/json"`)
	_, shown, _ = strings.Cut(shown, "<body>")
	for _, fault := range []string{"NaN", "Inf", "%!"} {
		if at := strings.Index(shown, fault); at >= 0 {
			t.Errorf("the page shows %q", shown[max(0, at-100):at+len(fault)])
		}
	}
	if len(page) >= 10e6 {
		t.Errorf("the page has %d bytes", len(page))
	}
	return page
}

func sweepOf(variants []string, first, second int) (cases []results.Case) {
	for i := range first * second {
		point := []results.Setting{{Path: "links.a.rate", Text: fmt.Sprint(1+i/second, "Mbps")}, {Path: "links.b.rate", Text: fmt.Sprint("v", i%second)}}
		baseline := len(cases)
		for _, variant := range variants {
			cases = append(cases, results.Case{Variant: variant, Point: point, Baseline: baseline})
		}
		cases[baseline].Baseline = -1
	}
	return cases
}

// patchyRun may be missing, or lack flows, metrics or their values.
func patchyRun(random *rand.Rand, flows int, video bool) *results.Run {
	if random.IntN(5) == 0 {
		return nil
	}
	measures := func(name string, from ...measure) results.Measures {
		m := results.Measures{Name: name}
		for _, one := range from {
			m.Metrics = append(m.Metrics, results.Metric{Name: one.metric, Value: []float64{0, 0, 1, 40 * random.Float64(), math.NaN()}[random.IntN(5)]})
		}
		return m
	}
	run := &results.Run{Links: []results.Measures{measures("neck", busy, wait, queueDrops)}}
	for i := range flows - random.IntN(2) {
		flow := measures(fmt.Sprint("../Flow ", i), throughput, sent, queueDrops, tailDelay)
		if video {
			flow = measures(flow.Name, psnr, missing, codedPSNR, dropLoss, lateLoss)
			flow.Deadlines = []*results.Deadlines{nil, {}, {Packets: 3, Deadline: ms}, onPaper()}[random.IntN(4)]
		}
		run.Flows = append(run.Flows, flow)
	}
	return run
}

func TestPatchyResultsStillMakeAPage(t *testing.T) {
	for seed := range uint64(14) {
		random := rand.New(rand.NewPCG(seed, 0))
		cases := sweepOf([]string{"A", "a", "日本", "%"}[:1+random.IntN(2)*random.IntN(4)], 1+random.IntN(2), 1+random.IntN(2)*random.IntN(2))
		tally, flows := results.NewTally("s", cases), []int{1, 1, 2, 30}[random.IntN(4)]
		for range random.IntN(4) {
			round := make([]*results.Run, len(cases))
			for i := range round {
				round[i] = patchyRun(random, flows, seed%2 == 0)
			}
			tally.Add(round)
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) { written(t, Input{Summary: tally.Summary()}) })
	}
}

// noiseFilm is the worst case for JPEG.
func noiseFilm(caseIndex, cases int) ([]byte, error) {
	const frames = 90
	random, p := rand.NewChaCha8([32]byte{byte(caseIndex), byte(caseIndex >> 8)}), image.NewYCbCr(image.Rect(0, 0, 176, 144), image.YCbCrSubsampleRatio420)
	noise := func(int) (*image.YCbCr, error) {
		_, err := random.Read(p.Y)
		return p, err
	}
	r := record.New(record.Setup{Duration: 3 * sim.Second, Cases: cases, Streams: []record.Stream{{Flow: "call", FrameRate: 30, Frames: frames, Width: 176, Height: 144}}})
	v := r.Video(0, noise)
	for n := range frames {
		v.Frame(results.Frame{Number: n, PSNR: float64(20 + n%7)})
		if err := v.Shown(p); err != nil {
			return nil, err
		}
	}
	return r.Bytes()
}

func TestALargeSweepOfNoisyVideoStaysSmall(t *testing.T) {
	cases := sweepOf([]string{"a", "b"}, 25, 4)
	tally := results.NewTally("s", cases)
	for run := range 2 {
		round := make([]*results.Run, len(cases))
		for i := range round {
			round[i] = videoRun(float64(30 + run*i%5))
		}
		tally.Add(round)
	}
	page := written(t, Input{Summary: tally.Summary(), Recording: func(i int) ([]byte, error) { return noiseFilm(i, len(cases)) }})
	for _, want := range []string{"Of the 200 cases, 24 are shown.", "This is an excerpt.", "PSNR against a.rate", "PSNR against b.rate"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestErrorsNameTheirPlace(t *testing.T) {
	b, _ := built(t, []float64{30}, []float64{31})
	full := errors.New("disk full")
	if err := Write(b.Input, func(string) (io.WriteCloser, error) { return nil, full }); !errors.Is(err, full) {
		t.Errorf("with a full disk, the error is %v", err)
	}
	b.Recording = func(int) ([]byte, error) { return []byte("junk"), nil }
	if err := Write(b.Input, nil); err == nil || err.Error() != `the recording of case "a": it is not a recording` {
		t.Errorf("with a damaged recording, the error is %v", err)
	}
}
