package results_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/results"
)

var nan = math.NaN()

// unfinished stands for a run that has no result.
const unfinished = -999

func runOf(value float64) *results.Run {
	if value == unfinished {
		return nil
	}
	return &results.Run{Flows: []results.Measures{{Name: "f", Metrics: []results.Metric{{Name: "m", Value: value}}}}}
}

// compare returns the statistic of a variant, given its values and its baseline's.
func compare(values, baseline []float64) results.Statistic {
	tally := results.NewTally("s", []results.Case{{Variant: "new", Baseline: 1}, {Variant: "old", Baseline: -1}})
	for i := range values {
		tally.Add([]*results.Run{runOf(values[i]), runOf(baseline[i])})
	}
	return tally.Summary().Cases[0].Flows[0].Metrics[0]
}

func checkEstimate(t *testing.T, what string, got, want results.Estimate) {
	t.Helper()
	near := func(a, b float64) bool { return math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= 1e-4*math.Abs(b) }
	if got.Runs != want.Runs || !near(got.Mean, want.Mean) || !near(got.CI95, want.CI95) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

// The 97.5% points of t are 12.706, 4.3027, 2.7764 and 2.0930 for 1, 2, 4 and 19 degrees of freedom.
func TestIntervalsAsWorkedOnPaper(t *testing.T) {
	twenty := make([]float64, 20)
	for i := range twenty {
		twenty[i] = float64(i % 2 * 2)
	}
	for name, c := range map[string]struct {
		values []float64
		want   results.Estimate
	}{
		"one run":           {[]float64{3}, results.Estimate{Mean: 3, CI95: nan, Runs: 1}},
		"two":               {[]float64{1, 3}, results.Estimate{Mean: 2, CI95: 12.706, Runs: 2}},
		"five":              {[]float64{1, 2, 3, 4, 5}, results.Estimate{Mean: 3, CI95: 2.7764 * math.Sqrt(2.5/5), Runs: 5}},
		"twenty":            {twenty, results.Estimate{Mean: 1, CI95: 2.0930 / math.Sqrt(19), Runs: 20}},
		"all the same":      {[]float64{0.1, 0.1, 0.1}, results.Estimate{Mean: 0.1, CI95: 0, Runs: 3}},
		"far from zero":     {[]float64{1e12 + 1, 1e12 + 2, 1e12 + 3}, results.Estimate{Mean: 1e12 + 2, CI95: 4.3027 / math.Sqrt(3), Runs: 3}},
		"defined in some":   {[]float64{1, nan, math.Inf(-1), 3}, results.Estimate{Mean: 2, CI95: 12.706, Runs: 2}},
		"defined in no run": {[]float64{nan, nan}, results.Estimate{Mean: nan, CI95: nan}},
	} {
		checkEstimate(t, name, compare(c.values, c.values).Estimate, c.want)
	}
}

func TestDifferencesArePairedByRunNumber(t *testing.T) {
	got := compare([]float64{11, 500, 22, unfinished, 33, 7}, []float64{10, unfinished, 20, 900, 30, nan})
	checkEstimate(t, "difference", *got.Difference, results.Estimate{Mean: 2, CI95: 4.3027 / math.Sqrt(3), Runs: 3})
	if got.Runs != 5 || got.Difference.ClearOfZero() {
		t.Errorf("%d runs; clear of zero: %v", got.Runs, got.Difference.ClearOfZero())
	}
	if got := compare([]float64{5, 15.1, 25}, []float64{10, 20, 30}); !got.Difference.ClearOfZero() {
		t.Errorf("%+v is not clear of zero", got.Difference)
	}
	if got := compare([]float64{5}, []float64{10}); got.Difference.ClearOfZero() {
		t.Error("one run is clear of zero")
	}
}

func TestStreamingAgreesWithTwoPasses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(0, 1e6), 10, 10).Draw(t, "values")
		mean, deviation := stat.MeanStdDev(values, nil)
		const t9 = 2.262157
		got, want := compare(values, values), t9*deviation/math.Sqrt(10)
		if !(math.Abs(got.Mean-mean) <= 1e-9 && math.Abs(got.CI95-want) <= 1e-6*want+1e-9) {
			t.Fatalf("got %+v, want %v ± %v", got.Estimate, mean, want)
		}
	})
}

func TestLookUpsNameTheChoices(t *testing.T) {
	summary := sampleSummary()
	c, err := summary.Case("=new", "-3dB")
	if err != nil {
		t.Fatal(err)
	}
	if got, err := c.Flow("call", "psnr_db"); err != nil || got.Mean != 32 || got.Difference.Mean != 1.5 {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := c.Link("path", "utilisation"); err != nil || got.Mean != 0.25 || got.Difference != nil {
		t.Errorf("got %+v, %v", got, err)
	}
	_, noPoint := summary.Case("=new")
	_, noFlow := c.Flow("path", "sent")
	_, noMetric := c.Flow("call", "psnr")
	for want, err := range map[string]error{"=new links.path.esn0=-3dB": noPoint, "choose from call": noFlow, "choose from psnr_db, ": noMetric} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
