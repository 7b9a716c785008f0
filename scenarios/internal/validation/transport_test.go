package validation

import (
	"math"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

const quickSCTP = `transport={protocol="sctp",min_rto="200ms",max_rto="400ms",ack_delay="none"}`

// withSpare adds a second route to testdata/stream.toml.
var withSpare = []string{`/links.spare={from="server",to="viewer",rate="10Mbps",delay="30ms",weight=5}`, `second_route=["spare"]`}

func (s streamed) stage(name string) (total sim.Time) {
	for _, part := range s.Flows[0].Deadlines.Arrived.Parts {
		if part.Stage == name {
			total += part.Time
		}
	}
	return total
}

func (s streamed) missing(fate string) (packets float64) {
	for _, cause := range s.Flows[0].Deadlines.Missing {
		if cause.Fate == fate {
			packets += float64(cause.Packets)
		}
	}
	return packets
}

func TestReliableTransportsShowWhatWasCoded(t *testing.T) {
	t.Parallel()
	for _, transport := range []string{`transport={protocol="tcp",initial_window=1}`, "transport=sctp", `transport={protocol="sctp",path_mtu="200B"}`} {
		s := runLive(t, "packets", transport, "deadline=20s", "/links.path.loss={rate=0.03}")
		if s.metric("residual_loss") > 0 || s.metric("psnr_db") != s.metric("psnr_coded_db") || s.metric("reports_lost") > 0 {
			t.Errorf("%s: %v are missing, and %v dB of %v are shown", transport, s.metric("residual_loss"), s.metric("psnr_db"), s.metric("psnr_coded_db"))
		}
		count := map[string]float64{}
		for _, p := range s.rows("packets.csv") {
			count[p["kind"]]++
		}
		forward := count["video"] + count["repeat"] + count["syn"] + count["init"] + count["cookie_echo"] + count["heartbeat"]
		if forward != s.metric("sent") || count["repeat"] != s.metric("retransmitted") || count["repeat"] == 0 || count["report"] != s.metric("reports_sent") {
			t.Errorf("%s: packets.csv has %v", transport, count)
		}
		if s.stage(results.StageWindow) <= 0 || s.stage(results.StageRetransmission) <= 0 || s.stage(results.StageHeadOfLine) <= 0 {
			t.Errorf("%s: the stages are %+v", transport, s.Flows[0].Deadlines.Arrived.Parts)
		}
	}
}

// A message that may be sent n times is lost with the n-th power of the loss.
func TestPartialReliabilityFollowsTheClosedForm(t *testing.T) {
	t.Parallel()
	for repeats, want := range map[string]float64{"repeats=0": 0.2, "repeats=1": 0.04, "repeats=2": 0.008} {
		s := runStream(t, "", append(gopTrace(t, 50), quickSCTP, repeats, "fps=3", "/duration=300s", "deadline=60s", "feedback=false", "/runs=10", "/links.path.loss={rate=0.2}")...)
		got := callMetric(t, s.Case, "residual_loss")
		t.Logf("%s: %+v", repeats, got.Estimate)
		if !(math.Abs(got.Mean-want) <= 1.5*got.CI95) || got.CI95 > want/3 || !near(s.missing("abandoned"), 10*s.metric("abandoned")) {
			t.Errorf("%s: %+v are missing, want %v: %+v", repeats, got.Estimate, want, s.Flows[0].Deadlines.Missing)
		}
	}
}

// The stages of a message add up to its time from capture to delivery, which Needed holds too.
func TestStagesOfAMessageAddUp(t *testing.T) {
	t.Parallel()
	for _, settings := range [][]string{{"transport=tcp"}, append([]string{quickSCTP}, withSpare...)} {
		s := runStream(t, "", slices.Concat(gopTrace(t, 10), settings, []string{"deadline=30s", "/links.path.loss={rate=0.05}"})...)
		d := s.Flows[0].Deadlines
		var least, most float64
		for _, bin := range d.Needed {
			most += bin.UpTo.Milliseconds() * float64(bin.Count) / float64(d.Packets)
		}
		if least = 0.98*most - 0.1; d.Arrived.TotalMs() < least || d.Arrived.TotalMs() > most {
			t.Errorf("%v: the stages come to %v ms, and the delays to %v at most", settings, d.Arrived.TotalMs(), most)
		}
	}
}

func TestASlowPathExpiresLiveVideoAndHoldsAStreamBack(t *testing.T) {
	t.Parallel()
	for _, transport := range []string{`transport={protocol="tcp",send_buffer="4kB"}`, `transport={protocol="sctp",send_buffer="4kB",ack_delay="none"}`} {
		live := runLive(t, "", transport, "feedback=false", "deadline=1s", "/duration=8s", "/links.path.rate=80kbps")
		// At worst a message waits until it is due, and then behind a full buffer.
		if d := live.Flows[0].Deadlines; live.metric("expired") == 0 || live.missing("expired") == 0 || d.Needed.Within(1700*sim.Millisecond) != d.Arrived.Packets {
			t.Errorf("%s: %v expired, and the longest delay was %v", transport, live.metric("expired"), d.Needed[len(d.Needed)-1].UpTo)
		}
		film := runStream(t, "", append(gopTrace(t, 10), transport, "player=stall", "deadline=500ms", "/links.path.rate=200kbps")...)
		// The film's 4 s at about 430 kbit/s take 8.7 s.
		if stalled := film.metric("stalled_ms"); film.metric("decodable_share") != 1 || stalled < 4000 || stalled > 5200 || film.metric("sent_kbps") > 205 {
			t.Errorf("%s: %v is decodable, after stalls of %v ms at %v kbit/s", transport, film.metric("decodable_share"), stalled, film.metric("sent_kbps"))
		}
	}
}

func TestAStallingPlayerDoesNotWaitForWhatIsAbandoned(t *testing.T) {
	t.Parallel()
	s := runStream(t, "", append(gopTrace(t, 10), quickSCTP, "repeats={B=0}", "player=stall", "stall_limit=10s", "deadline=2s", "/links.path.loss={rate=0.04}")...)
	if s.metric("abandoned") == 0 || s.metric("stalled_ms") > 5000 || s.missing("late") > 0 {
		t.Errorf("with %v abandoned, it stalled for %v ms", s.metric("abandoned"), s.metric("stalled_ms"))
	}
}

func TestFailoverKeepsACallGoing(t *testing.T) {
	t.Parallel()
	settings := []string{quickSCTP, "deadline=600ms", "/duration=6s", `/links.path.outages=[{at="2s",duration="2s",packets="lost"}]`}
	one, two := runLive(t, "", settings...), runLive(t, "", append(settings, withSpare...)...)
	t.Logf("missing with one path %v, with two %v", one.metric("residual_loss"), two.metric("residual_loss"))
	if one.metric("residual_loss") < 0.2 || two.metric("residual_loss") > 0 || two.metric("failovers") != 1 || two.metric("reports_lost") > 20 {
		t.Errorf("there were %v failovers, and %v reports were lost", two.metric("failovers"), two.metric("reports_lost"))
	}
}
