package validation

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/results"
)

func runSplit(t *testing.T, loss string, settings ...string) streamed {
	t.Helper()
	return runStream(t, "", append([]string{
		"kind=video", "source=builtin:action", "size=48x32", "quantizer=4", "slice_size=40B", "intra_period=15", "deadline=10s", "feedback=false", "knowledge=given",
		"first_frame=delivered", "/duration=10s", "/links.path.queue={limit=1000}", `/links.path.bearer={packing="packet",retries=0,loss={rate="` + loss + `"}}`,
	}, settings...)...)
}

func TestConniesFormulasGiveConniesCodesAndOverrunTheCapacity(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		loss, spare string
		k           float64
	}{{"30%", "39%", 222}, {"40%", "60%", 198}} {
		s := runSplit(t, c.loss, `split={formulas="connie",spare="`+c.spare+`"}`)
		if s.metric("split_k") != c.k || s.metric("split_retries") != 1 || s.metric("split_kbps") < 1.05*s.metric("split_capacity_kbps") {
			t.Errorf("k = %v with %v retries takes %v kbit/s of %v", s.metric("split_k"), s.metric("split_retries"), s.metric("split_kbps"), s.metric("split_capacity_kbps"))
		}
	}
}

func TestTheExactForecastMatchesTheRuns(t *testing.T) {
	t.Parallel()
	within := func(got results.Statistic, want float64) bool { return math.Abs(got.Mean/want-1) < 0.05 }
	for name, settings := range map[string][]string{
		"retries": {`split={spare="40%"}`},
		"both":    {`split={spare="55%",most_retries=1,n=20}`},
		"parts":   {`split={spare="45%",n=20}`, "partitions=true"},
	} {
		s := runSplit(t, "30%", append(settings, "/runs=60")...)
		rate, loss := callMetric(t, s.Case, "split_kbps"), callMetric(t, s.Case, "residual_loss")
		t.Logf("%s: k = %v, %v retries; %v kbit/s for %v; loss %+v for %v; fit %v", name, s.metric("split_k"), s.metric("split_retries"),
			rate.Mean, s.metric("split_kbps_predicted"), loss.Estimate, s.metric("split_loss_predicted"), s.metric("split_fit"))
		if !within(rate, s.metric("split_kbps_predicted")) || !within(loss, s.metric("split_loss_predicted")) || rate.Mean > 1.01*s.metric("split_capacity_kbps") {
			t.Errorf("%s: the forecast is out", name)
		}
		if usesParity := s.metric("split_k") < 20; name == "both" && !usesParity {
			t.Errorf("%s: there is no parity to check", name)
		}
	}
}

func TestTheForecastKnowsWhatAShortDeadlineLeavesTimeFor(t *testing.T) {
	t.Parallel()
	// Coding and decoding take 66.7 ms, and the link's delay is 20 ms.
	for name, settings := range map[string][]string{
		"no retry on a radio":    {"deadline=130ms", "/links.path.bearer=none", `/links.path.radio={fading="awgn",esn0="7.5dB",retries=1,retry_delay="60ms"}`},
		"two frames of three":    {"deadline=101ms", "/links.path.bearer.interval=10ms"},
		"one retry for each one": {"deadline=145ms", "/links.path.bearer.interval=10ms"},
	} {
		s := runSplit(t, "20%", append(settings, `split={spare="40%",n=20}`, "/duration=2s", "/runs=20")...)
		got, want := callMetric(t, s.Case, "residual_loss"), s.metric("split_loss_predicted")
		t.Logf("%s: loss %+v for %v", name, got.Estimate, want)
		if !(math.Abs(got.Mean-want) <= 2*got.CI95) || got.CI95 > want/5 {
			t.Errorf("%s: the forecast is out", name)
		}
	}
}
