package validation

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

func TestAStreamWithoutLossShowsFFmpegsOwnDecode(t *testing.T) {
	t.Parallel()
	sources := []string{x264(t, "pyramid.mkv", "slices=3")}
	for _, name := range []string{"h264/BA_MW_D.264", "h264/HCAFR1_HHI.264", "h264/SVA_Base_B.264", "evalvid/highway_cif.mp4"} {
		sources = append(sources, simtest.Shared(t, "traces/"+name))
	}
	for _, source := range sources {
		const most = 300 // of the 2000 of Highway, which package stream checks whole
		s := runStream(t, "video", "source="+source, "mtu=400B", "fps=30", "/duration=10s")
		if want := pictureSums(t, source, "-frames:v", fmt.Sprint(most)); !slices.Equal(s.shown(), want) || s.metric("frames") != float64(len(want)) {
			t.Errorf("%s: the %v frames shown differ from ffmpeg's %d", source, s.metric("frames"), len(want))
		}
		if s.metric("psnr_db") != 100 || s.metric("decodable_share") != 1 || s.metric("freezes") != 0 {
			t.Errorf("%s: %v dB, %v decodable, %v freezes", source, s.metric("psnr_db"), s.metric("decodable_share"), s.metric("freezes"))
		}
	}
}

func TestLosingOneFrameMisalignsNothing(t *testing.T) {
	t.Parallel()
	source := x264(t, "pyramid.264", "")
	clean := runStream(t, "frames packets", "source="+source)
	frames, packets, want := clean.sentFrames(), clean.packets(), pictureSums(t, source)
	ofType := func(name string) int {
		return 22 + slices.IndexFunc(frames[22:], func(f row) bool { return f["type"] == name })
	}
	for name, order := range map[string]int{"first": 0, "IDR": 20, "P": ofType("P"), "B": ofType("B"), "last": 59, "all": -1} {
		t.Run(name, func(t *testing.T) {
			var pattern strings.Builder
			for _, p := range packets {
				pattern.WriteString(map[bool]string{true: "1", false: "0"}[order < 0 || p.number("frame") == int64(order)])
			}
			s := runStream(t, "video frames", "source="+source, `/links.path.loss={model="pattern",file=`+fmt.Sprintf("%q}", writeFile(t, "loss", pattern.String())))
			s.checkOneLost(order, want)
		})
	}
}

func TestLosingParameterSetsCostsNothing(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	settings := []string{"source=" + simtest.Shared(t, "traces/h264/BA_MW_D.264"), "fps=30"}
	// The first packet has the parameter sets, and the second starts the first slice.
	for pattern, intact := range map[string]bool{"10": true, "01": false} {
		loss := fmt.Sprintf(`/links.path.loss={model="pattern",file=%q}`, writeFile(t, "loss", pattern+strings.Repeat("0", 1000)))
		if s := runStream(t, "", append(settings, loss)...); s.metric("lost_channel") != 1 || (s.metric("decodable_share") == 1) != intact {
			t.Errorf("%s: %v lost, and %v decodable", pattern, s.metric("lost_channel"), s.metric("decodable_share"))
		}
	}
}

// checkOneLost is for GOPs of 20 frames, which lack the one sent in the given place, or all if that is negative.
func (s streamed) checkOneLost(order int, want []string) {
	t := s.t
	shown, rows := s.shown(), s.rows("call.frames.csv")
	if len(shown) != len(want) || len(rows) != len(want) || s.metric("freezes") == 0 {
		t.Fatalf("%d pictures and %d rows for %d frames, with %v freezes", len(shown), len(rows), len(want), s.metric("freezes"))
	}
	for i, r := range rows {
		lost, otherGOP := order < 0 || r.number("order") == int64(order), order >= 0 && i/20 != order/20
		if (otherGOP || r.flag("decodable")) && (shown[i] != want[i] || r["psnr_db"] != "100" || !r.flag("decodable")) {
			t.Errorf("frame %d is not exact: %v", i, r)
		}
		if lost && (!r.flag("held") || r.flag("decodable") || i > 0 && shown[i] != shown[i-1]) {
			t.Errorf("frame %d is lost, but the last picture is not held: %v", i, r)
		}
	}
}

func TestAStreamsScoresAgreeWithFFmpeg(t *testing.T) {
	t.Parallel()
	clip := simtest.Clip(t, "foreman", qcif)
	s := runStream(t, "video", "source="+clip, `encode={rate="200kbps",slices=3}`, "/duration=3s", "/links.path.loss={rate=0.05}")
	shown := filepath.Join(s.folder, "call.y4m")
	psnr, ssim := ffmpegScores(t, "psnr", "psnr_y", clip, "-i", shown), ffmpegScores(t, "ssim", "Y", clip, "-i", shown)
	if len(psnr) != 90 || s.metric("residual_loss") == 0 || !(math.Abs(s.metric("psnr_db")-mean(psnr)) <= 0.005) || !(math.Abs(s.metric("ssim")-mean(ssim)) <= 1e-5) {
		t.Errorf("ours are %v dB and %v; ffmpeg's are %v and %v over %d frames", s.metric("psnr_db"), s.metric("ssim"), mean(psnr), mean(ssim), len(psnr))
	}
}

func TestTsharkDissectsAStreamAsH264(t *testing.T) {
	t.Parallel()
	s := runStream(t, "pcap", "source="+x264(t, "pyramid.mp4", "slices=2"), "mtu=600B")
	capture := filepath.Join(s.folder, "viewer.pcap")
	rows := readRows(t, tshark(t, capture, "-Y", "rtp", "-T", "fields", "-E", "header=y",
		"-e", "frame.protocols", "-e", "_ws.malformed", "-e", "h264.nal_unit_hdr", "-e", "h264.nal_unit_type", "-e", "rtp.marker", "-e", "rtp.timestamp"), '\t')
	const slice, sei, stapA, fuA = 1, 6, 24, 28
	units, stamps := map[int64]bool{}, []int64{}
	for _, r := range rows {
		// tshark reads the first fragment of x264's long SEI message as if it were whole.
		cutSEI := r.number("h264.nal_unit_type") == sei
		if !strings.Contains(r["frame.protocols"], "rtp:h264") || r["_ws.malformed"] != "" && !cutSEI {
			t.Fatalf("not H.264: %v", r)
		}
		if units[r.number("h264.nal_unit_hdr")] = true; r.flag("rtp.marker") {
			stamps = append(stamps, r.number("rtp.timestamp"))
		}
	}
	if float64(len(rows)) != s.metric("sent") || !units[slice] || !units[stapA] || !units[fuA] || len(stamps) != 60 || slices.IsSorted(stamps) {
		t.Fatalf("%d packets of %v, of types %v, with marked timestamps %v", len(rows), s.metric("sent"), units, stamps)
	}
	for i, stamp := range slices.Sorted(slices.Values(stamps)) {
		if stamp != int64(3000*i) {
			t.Fatalf("frame %d has the timestamp %d", i, stamp)
		}
	}
}

func TestWithoutFFmpegAStreamHasNetworkResults(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	settings := []string{"source=" + simtest.Shared(t, "traces/h264/BA_MW_D.264"), "fps=30", "/links.path.loss={rate=0.05}"}
	loaded, err := scenarios.Load(t.Context(), "testdata/stream.toml", scenarios.Options{Set: streamSettings(settings)})
	if err != nil {
		t.Fatal(err)
	}
	defer loaded.Close()
	if notes := strings.Join(loaded.Warnings(), "\n"); !strings.Contains(notes, "ffmpeg") {
		t.Errorf("no note on what is missing: %q", notes)
	}
	s := runStream(t, "", settings...)
	if _, scored := s.Flows[0].Metric("psnr_db"); scored || s.metric("frames") != 100 || s.metric("decodable_share") == 1 {
		t.Errorf("scored %t, %v frames, %v decodable", scored, s.metric("frames"), s.metric("decodable_share"))
	}
}

func TestEvalVidsOwnFilesComeBack(t *testing.T) {
	t.Parallel()
	shared := func(name string) string { return simtest.Shared(t, "traces/evalvid/"+name) }
	replay := func(sent, received string) string {
		return fmt.Sprintf("/links.path.replay={sent=%q,received=%q}", sent, received)
	}
	lost := func(s streamed) (numbers []int64) {
		for _, p := range s.packets() {
			if p["fate"] == "lost_channel" {
				numbers = append(numbers, p.number("sequence")+1)
			}
		}
		return numbers
	}
	first := runStream(t, "packets evalvid", "source="+shared("st_highway_cif.st"), replay(shared("sd_a01"), shared("rd_a01")))
	kept := func(ending string) string { return filepath.Join(first.folder, "call."+ending) }
	again := runStream(t, "packets", "source="+kept("st"), replay(kept("sd"), kept("rd")))
	for _, s := range []streamed{first, again} {
		if s.metric("sent") != 2106 || s.metric("frames") != 2000 || !slices.Equal(lost(s), []int64{4, 5, 6, 7, 8, 9, 10, 11, 12}) {
			t.Errorf("%v packets of %v frames, of which %v were lost", s.metric("sent"), s.metric("frames"), lost(s))
		}
	}
	if a, b := first.metric("source_kbps"), again.metric("source_kbps"); !(math.Abs(a/b-1) <= 1e-3) {
		t.Errorf("%v kbit/s came back as %v", a, b)
	}
}

// A frame is decodable if its own packets and all its ancestors' arrive. The last B frames of a GOP need the next I frame too.
func TestDecodableFramesFollowTheClosedForm(t *testing.T) {
	t.Parallel()
	const loss = 0.03
	s := runStream(t, "", append(gopTrace(t, 100), "feedback=false", "/runs=40", fmt.Sprintf("/links.path.loss={rate=%g}", loss))...)
	i, p, b := math.Pow(1-loss, 5), (1-loss)*(1-loss), 1-loss
	want := (i + i*(p+p*p+p*p*p)*(1+2*b) + 2*b*i*i*p*p*p) / 12
	if got := callMetric(t, s.Case, "decodable_share"); !(math.Abs(got.Mean-want) <= 1.5*got.CI95) || got.CI95 > 0.015 {
		t.Errorf("decodable share %+v, want %.4f", got.Estimate, want)
	}
}

func TestBadStreamsAreRefusedWithTheirCause(t *testing.T) {
	t.Parallel()
	film := x264(t, "film.mp4", "")
	// Mistakes in the settings are tried on a trace, which needs no ffmpeg to open.
	trace, onFilm := strings.Join(gopTrace(t, 5), "|"), "source="+film+"|"
	whole, folder := readFile(t, film), t.TempDir()
	short, small := filepath.Join(folder, "short.y4m"), filepath.Join(folder, "small.y4m")
	other := filepath.Join(folder, "other.avi")
	ffmpeg(t, "-i", film, "-frames:v", "30", short, "-s", "88x72", small, "-c:v", "mjpeg", other)
	cut := filepath.Join(folder, "cut.mp4")
	if err := os.WriteFile(cut, whole[:len(whole)/2], 0o600); err != nil {
		t.Fatal(err)
	}
	const viaProxy = `/nodes.edge=proxy|/links.path.from=edge|/links.air={from="server",to="edge",rate="5Mbps",delay="2ms",radio={fading="rayleigh",modulation="bpsk",esn0="30dB"}}|`
	for settings, want := range map[string]string{
		"source=" + cut:                            "cut.mp4",
		"source=" + other:                          "mjpeg",
		onFilm + "reference=" + short:              "30",
		onFilm + "reference=" + small:              "88x72",
		"source=builtin:talk":                      "encode = {",
		onFilm + "size=cif":                        "cannot be scaled",
		"shaping=drop":                             "no rate to shape",
		onFilm + "shaping=requantize|rate=100kbps": "own H.263",
		"retransmit=optimal":                       "give the flow a rate",
		"budget=10":                                "has no choice",
		"repeats=2":                                `retransmit = "none"`,
		"retries={I=3}":                            "only radios and bearers",
		"classes={X='gold'}":                       "unknown key",
		"fec=0.5":                                  `such as "25%"`,
		"rebuffer=1s":                              `player = "stall"`,
		"backlog=10ms":                             "no use without shaping",
		"/warmup=5s":                               "loop = true",
		"player=stall|retransmit=optimal|rate=1Mbps": "fixed deadlines",
		viaProxy + "player=stall|fec=1":              "makes no parity",
	} {
		if !strings.HasPrefix(settings, "source=") {
			settings = trace + "|" + settings
		}
		expectRefusal(t, "testdata/stream.toml", streamSettings(strings.Split(settings, "|")), want)
	}
}
