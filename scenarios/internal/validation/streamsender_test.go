package validation

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/sim/simtest"
)

func TestProtectionFollowsTheFrameType(t *testing.T) {
	t.Parallel()
	s := runStream(t, "frames packets", append(gopTrace(t, 20), `classes={I="gold",p="silver"}`, `fec={I="30%",P=1}`,
		"retransmit=sender", "repeats={I=3,P=1,B=0}", "/links.path.loss={rate=0.5}", "deadline=2s")...)
	frames, sends, parity := s.sentFrames(), map[[2]int64]int{}, map[int64]int{}
	for _, p := range s.packets() {
		frame := p.number("frame")
		if want := map[string]string{"I": "gold", "P": "silver", "B": "best-effort"}[frames[frame]["type"]]; p["class"] != want {
			t.Fatalf("%v is not in class %s", p, want)
		}
		if p["kind"] == "parity" {
			parity[frame]++
		} else {
			sends[[2]int64{frame, p.number("gob")}]++
		}
	}
	most := map[string]int{}
	for packet, count := range sends {
		kind := frames[packet[0]]["type"]
		if most[kind] = max(most[kind], count); parity[packet[0]] != map[string]int{"I": 2, "P": 1}[kind] {
			t.Fatalf("%s frame %d has %d parity packets", kind, packet[0], parity[packet[0]])
		}
	}
	if most["I"] != 4 || most["P"] != 2 || most["B"] != 1 {
		t.Errorf("packets were sent at most %v times", most)
	}
}

func TestLinkRetriesFollowTheFrameType(t *testing.T) {
	t.Parallel()
	s := runStream(t, "frames", append(gopTrace(t, 150), "retries={I=30,P=30,B=0}", `/links.path.radio={fading="rayleigh",esn0="40dB",retries=2}`)...)
	missing := map[string]int64{}
	for _, f := range s.sentFrames() {
		missing[f["type"]] += f.number("missing_packets")
	}
	if missing["I"]+missing["P"] > 0 || missing["B"] < 5 {
		t.Errorf("missing packets: %v", missing)
	}
}

func TestImportanceBeatsFrameTypesAtEqualCost(t *testing.T) {
	t.Parallel()
	lossy := append(gopTrace(t, 50), "/runs=10", "/links.path.loss={rate=0.1}", "/links.path.service.gold.loss={rate=0.001}")
	byType := runStream(t, "", append(lossy, `classes={P="gold"}`)...)
	seconds := byType.metric("frames") / 30
	for _, knowledge := range []string{"given", "learned"} {
		s := runStream(t, "", append(lossy, `classes=["best-effort","gold"]`, "knowledge="+knowledge, fmt.Sprint("budget=", byType.metric("cost")/seconds))...)
		if spent := s.metric("cost") / byType.metric("cost"); spent > 1.001 || spent < 0.95 || s.metric("decodable_share") < byType.metric("decodable_share")+0.05 {
			t.Errorf("%s: %.3f decodable at %.3f of the cost, against %.3f", knowledge, s.metric("decodable_share"), spent, byType.metric("decodable_share"))
		}
	}
}

func TestAutomaticParityKeepsToTheRate(t *testing.T) {
	t.Parallel()
	lossy := append(gopTrace(t, 50), "/runs=5", "/links.path.loss={rate=0.05}", "rate=600kbps", "deadline=1s")
	bare, guarded := runStream(t, "", lossy...), runStream(t, "", append(lossy, "fec=auto")...)
	if guarded.metric("expired") > 0 || guarded.metric("sent_kbps") > 610 || guarded.metric("decodable_share") < bare.metric("decodable_share")+0.25 {
		t.Errorf("%.3f decodable at %.0f kbit/s with %v expired, against %.3f", guarded.metric("decodable_share"),
			guarded.metric("sent_kbps"), guarded.metric("expired"), bare.metric("decodable_share"))
	}
}

func TestEveryRuleRepairsAStreamToItsEnd(t *testing.T) {
	t.Parallel()
	for _, rule := range []string{"sender", "receiver", "hybrid", "optimal"} {
		s := runStream(t, "", append(gopTrace(t, 10), "retransmit="+rule, "rate=700kbps", "deadline=2s", "/runs=5", "/links.path.loss={rate=0.1}")...)
		// The receiver asks once, and cannot see a gap at the very end.
		if want := map[bool]float64{true: 0, false: 0.02}[rule == "sender" || rule == "optimal"]; s.metric("residual_loss") > want {
			t.Errorf("%s leaves %v missing", rule, s.metric("residual_loss"))
		}
		if repeats := s.metric("repeats") / s.metric("lost_channel"); repeats < 0.8 || repeats > 1.3 {
			t.Errorf("%s repeats %v packets for each that is lost", rule, repeats)
		}
	}
}

func TestRaDiOBeatsTheBestRuleAtEqualRate(t *testing.T) {
	t.Parallel()
	simtest.Tool(t, "ffmpeg")
	summary := run(t, "radio-scheduling", scenarios.Options{Runs: 4, Set: []string{"duration=10s"}}, scenarios.RunOptions{})
	radio := findCase(t, summary, "radio")
	for _, rule := range []string{"sender", "receiver", "hybrid"} {
		theirs := findCase(t, summary, rule)
		gain, rate := filmMetric(t, radio, "psnr_db").Mean-filmMetric(t, theirs, "psnr_db").Mean, filmMetric(t, radio, "sent_kbps").Mean/filmMetric(t, theirs, "sent_kbps").Mean
		if gain < 1 || rate > 1.01 {
			t.Errorf("against %s: %+.2f dB at %.3f times the rate", rule, gain, rate)
		}
	}
}

func TestAStallLastsAsLongAsTheOutageOutlastsTheBuffer(t *testing.T) {
	t.Parallel()
	outage := append(gopTrace(t, 20), `/links.path.outages=[{at="1.999s",duration="1.5s",packets="held"}]`, "/links.path.queue={limit=1000}", "/links.path.rate=1Gbps")
	skipping, stalling := runStream(t, "", outage...), runStream(t, "", append(outage, "player=stall")...)
	if skipping.metric("late") == 0 || skipping.metric("decodable_share") > 0.9 {
		t.Errorf("a player that skips has %v packets late", skipping.metric("late"))
	}
	// The frame of 2 s is due at 2.5 s, and arrives 20 ms after the outage.
	if got := stalling.metric("stalled_ms"); !(math.Abs(got-1019) <= 0.1) || stalling.metric("stalls") != 1 || stalling.metric("late") > 0 || stalling.metric("decodable_share") != 1 {
		t.Errorf("%v stalls of %v ms, %v packets late", stalling.metric("stalls"), got, stalling.metric("late"))
	}
	if got := runStream(t, "", append(outage, "player=stall", "rebuffer=1.8s")...).metric("stalled_ms"); !(math.Abs(got-1800) <= 0.1) {
		t.Errorf("with rebuffering, it stalls for %v ms", got)
	}
	limited := runStream(t, "", append(outage, "player=stall", "stall_limit=300ms")...)
	if limited.metric("stalls") != 1 || limited.metric("late") == 0 || limited.metric("residual_loss") >= skipping.metric("residual_loss") {
		t.Errorf("with a limit: %v stalls, %v packets late", limited.metric("stalls"), limited.metric("late"))
	}
}

func TestAStallingPlayerGetsAllOfAStreamThatIsTooFast(t *testing.T) {
	t.Parallel()
	s := runStream(t, "", append(gopTrace(t, 25), "player=stall", "rate=209.6kbps", "retransmit=sender", "/links.path.loss={rate=0.02}")...)
	// Ten seconds of video take twenty, and a little more for the repeats.
	if stalled := s.metric("stalled_ms"); stalled < 9500 || stalled > 11_000 || s.metric("decodable_share") != 1 || !(math.Abs(s.metric("sent_kbps")/209.6-1) <= 0.03) {
		t.Errorf("stalled for %v ms, %v decodable, at %v kbit/s", stalled, s.metric("decodable_share"), s.metric("sent_kbps"))
	}
}

func TestAStallingPlayerDoesNotWaitForWhatCannotCome(t *testing.T) {
	t.Parallel()
	s := runStream(t, "frames", append(gopTrace(t, 25), "player=stall", "rate=300kbps", "shaping=drop", "deadline=1s", "/links.path.loss={rate=0.05}")...)
	frames := s.sentFrames()
	if i := slices.IndexFunc(frames[:len(frames)-5], func(f row) bool { return f.time("stalled_ms", sim.Millisecond) > 0 }); i >= 0 || s.metric("frames_dropped") == 0 {
		t.Errorf("it stalled for frame %d, with %v dropped", i, s.metric("frames_dropped"))
	}
}

func TestDroppedFramesNeverStallAClearPath(t *testing.T) {
	t.Parallel()
	// No packet follows the last frames to say that they were dropped.
	s := runStream(t, "frames", append(gopTrace(t, 25), "player=stall", "rate=72kbps", "shaping=drop", "deadline=1s")...)
	frames := s.sentFrames()
	i := slices.IndexFunc(frames, func(f row) bool { return f.flag("dropped") && f.time("stalled_ms", sim.Millisecond) > 0 })
	if i >= 0 || !frames[len(frames)-1].flag("dropped") {
		t.Errorf("it stalled for dropped frame %d, and for %v ms in all", i, s.metric("stalled_ms"))
	}
}

func TestShapingDropsBThenPFrames(t *testing.T) {
	t.Parallel()
	// Of the 419 kbit/s, I frames take 144, P frames 173 and B frames 102.
	for rate, want := range map[float64][3]float64{450: {0, 0, 0}, 368: {0, 0, 0.5}, 260: {0, 1.0 / 3, 1}, 72: {0.5, 1, 1}} {
		s := runStream(t, "frames", append(gopTrace(t, 100), "shaping=drop", "deadline=2s", fmt.Sprintf("rate=%gkbps", rate))...)
		dropped, all := map[string]float64{}, map[string]float64{}
		for _, f := range s.sentFrames() {
			if all[f["type"]]++; f.flag("dropped") {
				dropped[f["type"]]++
			} else if !f.flag("decodable") {
				t.Fatalf("at %v kbit/s, a frame is sent in vain: %v", rate, f)
			}
		}
		for i, kind := range []string{"I", "P", "B"} {
			if got := dropped[kind] / all[kind]; !(math.Abs(got-want[i]) <= 0.12) || s.metric("sent_kbps") > 1.03*rate {
				t.Errorf("at %v kbit/s, %.2f of %s frames are dropped, want %.2f; %.0f kbit/s are sent", rate, got, kind, want[i], s.metric("sent_kbps"))
			}
		}
	}
}

func TestEveryShapingFitsTheRate(t *testing.T) {
	t.Parallel()
	summary := run(t, "rate-shaping", scenarios.Options{}, scenarios.RunOptions{})
	psnr := func(variant string) float64 { return filmMetric(t, findCase(t, summary, variant), "psnr_db").Mean }
	for i := range summary.Cases {
		c := &summary.Cases[i]
		if rate := filmMetric(t, c, "sent_kbps").Mean; rate < 250 || rate > 280*1.05 || filmMetric(t, c, "residual_loss").Mean > 0 {
			t.Errorf("%s sends %.0f kbit/s, and misses %v", c.Variant, rate, filmMetric(t, c, "residual_loss").Mean)
		}
	}
	if psnr("switch") < psnr("requantize")+1 || psnr("requantize") < psnr("drop") {
		t.Errorf("switching gives %.2f dB, requantizing %.2f, dropping %.2f", psnr("switch"), psnr("requantize"), psnr("drop"))
	}
}

func TestCongestionControlSwitchesEncodingsAtKeyFrames(t *testing.T) {
	t.Parallel()
	arguments, sources := strings.Fields("-f lavfi -i testsrc2=s=128x96:r=30:d=2"), []string{}
	for _, kbps := range []int{100, 200, 400} {
		path := filepath.Join(t.TempDir(), "a.264")
		options := fmt.Sprintf("threads=1:keyint=15:scenecut=0:nal-hrd=cbr:bitrate=%[1]d:vbv-maxrate=%[1]d:vbv-bufsize=%d", kbps, kbps/4)
		arguments, sources = append(arguments, "-c:v", "libx264", "-x264-params", options, path), append(sources, strconv.Quote(path))
	}
	ffmpeg(t, arguments...)
	s := runStream(t, "frames", "source=["+strings.Join(sources, ",")+"]", "loop=true", "deadline=1s", "/duration=30s",
		`congestion={model="aimd",min="100kbps",max="600kbps"}`, "/links.path.rate=1Mbps", `/links.path.schedule=[{at="15s",rate="180kbps"}]`, "/links.path.queue={limit=8}")
	frames := s.sentFrames()
	for i, f := range frames[1:] {
		if f["encoding"] != frames[i]["encoding"] && f["type"] != "I" {
			t.Errorf("it switches at %v", f)
		}
		if f.number("frame") < 450-30 && f["held"] != "0" {
			t.Errorf("with no loss, a frame is held: %v", f)
		}
	}
	if got := []string{frames[0]["encoding"], frames[400]["encoding"], frames[750]["encoding"]}; got[0] != "0" || got[1] != "2" || got[2] == "2" {
		t.Errorf("the encodings are %v at first, before the fall and after it", got)
	}
}

func TestColourFiltersSaveBitsAndLeaveTheLuma(t *testing.T) {
	t.Parallel()
	film := []string{"source=builtin:action", "size=64x48", `encode={codec="h263",rate="200kbps"}`, "rate=150kbps", "deadline=10s", "/duration=1s"}
	whole := runStream(t, "", film...)
	for _, filter := range []string{"colour-reduction", "monochrome"} {
		s := runStream(t, "", append(film, "shaping="+filter, "backlog=100ms")...)
		if s.metric("source_kbps") >= whole.metric("source_kbps") || s.metric("mse") != whole.metric("mse") {
			t.Errorf("%s: an error of %v at %v kbit/s, against %v at %v", filter, s.metric("mse"), s.metric("source_kbps"), whole.metric("mse"), whole.metric("source_kbps"))
		}
	}
}
