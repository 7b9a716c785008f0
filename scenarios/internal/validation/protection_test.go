package validation

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// leftByCode returns the share of source packets that a systematic code leaves missing.
func leftByCode(n, k int, loss float64) (share float64) {
	for lost := n - k + 1; lost <= n; lost++ {
		share += distuv.Binomial{N: float64(n), P: loss}.Prob(float64(lost)) * float64(lost) / float64(n)
	}
	return share
}

func TestBlocksThatSpanFramesFollowTheClosedForm(t *testing.T) {
	t.Parallel()
	s := runStream(t, "", append(gopTrace(t, 100), "fec={n=30,k=26}", "deadline=2s", "feedback=false", "/runs=20", "/links.path.loss={rate=0.1}")...)
	if got, want := callMetric(t, s.Case, "residual_loss"), leftByCode(30, 26, 0.1); !(math.Abs(got.Mean-want) <= 1.5*got.CI95) || got.CI95 > want/8 {
		t.Errorf("%+v are missing, want %.4f", got.Estimate, want)
	}
	// The trace has 1905 packets, so 73 blocks, and a last one of 7 with two parity packets.
	if got := s.metric("sent"); got != 1905+73*4+2 {
		t.Errorf("%v packets were sent", got)
	}
}

func TestAStallingPlayerWaitsForABlocksParity(t *testing.T) {
	t.Parallel()
	for _, transport := range [][]string{
		{"feedback=false"},
		{`transport={protocol="sctp",ordered=false}`, "repeats=0", "/links.path.delay=1ms"},
		{`transport={protocol="sctp",ordered=true}`, "repeats=0", "/links.path.delay=1ms"},
	} {
		// A block takes over a second to fill.
		settings := slices.Concat(gopTrace(t, 20), transport, []string{"fec={n=70,k=60}", "/runs=3", "/links.path.loss={rate=0.1}"})
		patient, stalling := runStream(t, "", append(settings, "deadline=60s")...), runStream(t, "", append(settings, "player=stall", "stall_limit=10s")...)
		if got, want := stalling.metric("residual_loss"), patient.metric("residual_loss"); got != want || want > 0.05 || stalling.metric("stalls") == 0 {
			t.Errorf("%v: %v are missing after %v stalls, and %v with time for every block", transport, got, stalling.metric("stalls"), want)
		}
	}
}

func TestAStallingPlayerLearnsOfABlocksEndOnlyFromPackets(t *testing.T) {
	t.Parallel()
	// Frames are one packet each and a second apart: I, P, P, P. Each is due 1.5 s after it is sent, and takes 20 ms.
	film := []string{"source=" + writeFile(t, "terse", strings.Repeat("800 35\n", 4)), "pattern=IPPP", "fps=1", "deadline=1.5s", "player=stall", "stall_limit=10s", "/links.path.rate=1Gbps"}
	for _, c := range []struct {
		name, fec, lost string
		stalledMs       float64
	}{
		{"the parity is lost too, which only the third frame shows", "{n=3,k=2}", "101000", 520},
		{"the last parity shows that the block has failed", "{n=4,k=2}", "11100000", 0},
		{"the parity comes with the third frame", "{n=4,k=3}", "100000", 520},
	} {
		s := runStream(t, "", append(film, "fec="+c.fec, fmt.Sprintf(`/links.path.loss={model="pattern",file=%q}`, writeFile(t, "losses", c.lost)))...)
		if got := s.metric("stalled_ms"); !(math.Abs(got-c.stalledMs) <= 0.1) {
			t.Errorf("%s: it stalled for %v ms, want %v", c.name, got, c.stalledMs)
		}
	}
}

func TestTheWaitForABlockCountsAgainstTheDeadline(t *testing.T) {
	t.Parallel()
	// A block takes most of a second to fill.
	settings := []string{"fec={n=130,k=90}", "mtu=200B", "/links.path.loss={rate=0.1}", "/runs=4"}
	patient, hasty := runLive(t, "", append(settings, "deadline=2s")...), runLive(t, "", append(settings, "deadline=500ms")...)
	if patient.metric("residual_loss") > 0 || patient.metric("psnr_db") != patient.metric("psnr_coded_db") {
		t.Errorf("with time to wait, %v are missing, and %v dB of %v are shown", patient.metric("residual_loss"), patient.metric("psnr_db"), patient.metric("psnr_coded_db"))
	}
	d := hasty.Flows[0].Deadlines
	if missing := hasty.metric("residual_loss"); missing < 0.04 || missing > 0.1 || len(d.Missing) == 0 || d.Missing[0].Fate != "late" || hasty.metric("psnr_lost_to_lateness_db") <= 0 {
		t.Errorf("without, %v are missing: %+v", missing, d.Missing)
	}
}

func TestTheEstimateAllowsForImposedParity(t *testing.T) {
	t.Parallel()
	for _, fec := range []string{"fec={n=24,k=21}", "fec=1"} {
		s := runLive(t, "", fec, "deadline=1s", "knowledge=given", "feedback=false", "first_frame=delivered", "/links.path.loss={rate=0.1}", "/runs=60")
		if miss := 10 * math.Log10(s.metric("mse_expected")/s.metric("mse")); !(math.Abs(miss) <= 0.6) {
			t.Errorf("%s: the estimate is %.2f dB out", fec, miss)
		}
		if rate := s.metric("sent_kbps"); rate > 155 || rate < 130 {
			t.Errorf("%s: %v kbit/s of 150 are sent", fec, rate)
		}
	}
}

func TestLiveVideoIsProtectedByFrameType(t *testing.T) {
	t.Parallel()
	s := runLive(t, "packets", `classes={I="gold"}`, "promote=25%", "retransmit=sender", "repeats={I=2,P=0}", "/links.path.loss={rate=0.3}")
	bytes := map[string]float64{}
	for _, p := range s.packets() {
		if p.number("frame") == 0 && p["class"] != "gold" || p["kind"] == "repeat" && p["class"] != "gold" {
			t.Fatalf("%v", p)
		}
		if p["kind"] == "video" && p.number("frame") > 0 {
			bytes[p["class"]] += float64(p.number("bytes") - 40)
		}
	}
	if share := bytes["gold"] / (bytes["gold"] + bytes["best-effort"]); !(math.Abs(share-0.25) <= 0.01) || s.metric("repeats") == 0 {
		t.Errorf("%.3f of the bytes of P frames are promoted, with %v repeats", share, s.metric("repeats"))
	}
}

func TestALifetimeEndsTheRepeats(t *testing.T) {
	t.Parallel()
	dead := append(gopTrace(t, 5), "retransmit=sender", "deadline=3s", "/links.path.loss={rate=0.7}")
	short, long := runStream(t, "", append(dead, "lifetime=100ms")...), runStream(t, "", append(dead, "lifetime=2s")...)
	if short.metric("residual_loss") < 0.25 || short.metric("repeats") == 0 || long.metric("residual_loss") > 0.05 {
		t.Errorf("%v are missing with a short life, and %v with a long one", short.metric("residual_loss"), long.metric("residual_loss"))
	}
}

func TestImposingTheOnlyClassChangesLittleOnARadio(t *testing.T) {
	t.Parallel()
	radio := []string{"knowledge=given", "feedback=false", `/links.path.radio={fading="rayleigh",esn0="39dB"}`}
	free, imposed := runLive(t, "", radio...), runLive(t, "", append(radio, `classes={I="best-effort"}`)...)
	if a, b := free.metric("intra_share"), imposed.metric("intra_share"); free.metric("residual_loss") < 0.03 || !(math.Abs(b/a-1) <= 0.1) {
		t.Errorf("%.3f of the macroblocks are intra, against %.3f, at a loss of %.3f", b, a, free.metric("residual_loss"))
	}
}
