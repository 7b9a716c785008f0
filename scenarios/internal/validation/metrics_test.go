package validation

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

// defined fails the test on a metric that is missing or NaN, since NaN passes any check of the form "fail if above".
func defined(t *testing.T, lookUp func(subject, metric string) (results.Statistic, error), subject, metric string) results.Statistic {
	t.Helper()
	statistic, err := lookUp(subject, metric)
	if err != nil {
		t.Fatal(err)
	}
	if math.IsNaN(statistic.Mean) {
		t.Fatalf("%s of %s is defined in no run", metric, subject)
	}
	return statistic
}

// callMetric returns a metric of the flow named "call".
func callMetric(t *testing.T, c *results.Case, metric string) results.Statistic {
	t.Helper()
	return defined(t, c.Flow, "call", metric)
}

// filmMetric returns a metric of the examples' stream.
func filmMetric(t *testing.T, c *results.Case, metric string) results.Statistic {
	t.Helper()
	return defined(t, c.Flow, "film", metric)
}

// pathMetric returns a metric of the link "path", or the percentage that two with a slash between make.
func pathMetric(t *testing.T, c *results.Case, metric string) float64 {
	t.Helper()
	if part, whole, isShare := strings.Cut(metric, "/"); isShare {
		return 100 * pathMetric(t, c, part) / pathMetric(t, c, whole)
	}
	return defined(t, c.Link, "path", metric).Mean
}

// callMeans runs a scenario of one case, and returns the means of its call's metrics.
func callMeans(t *testing.T, scenario string, set ...string) func(metric string) float64 {
	t.Helper()
	c := &run(t, scenario, scenarios.Options{Set: set}, scenarios.RunOptions{}).Cases[0]
	return func(metric string) float64 {
		t.Helper()
		return callMetric(t, c, metric).Mean
	}
}

// meansOrNaN is for random scenarios, whose flows differ in the metrics that they have.
func meansOrNaN(flow *results.Subject) func(metric string) float64 {
	return func(metric string) float64 {
		statistic, _ := flow.Metric(metric)
		return statistic.Mean
	}
}

// isClearGain is false where there is no interval.
func isClearGain(difference *results.Estimate) bool { return difference.Mean > difference.CI95 }

// byVariant runs a scenario whose sweep the settings pin to one point.
func byVariant(t *testing.T, scenario, clip string, runs int, set ...string) func(variant, metric string) results.Statistic {
	t.Helper()
	summary := run(t, scenario, scenarios.Options{Video: simtest.Clip(t, clip, qcif), Runs: runs, Set: set}, scenarios.RunOptions{})
	return func(variant, metric string) results.Statistic {
		t.Helper()
		i := slices.IndexFunc(summary.Cases, func(c results.Case) bool { return c.Variant == variant })
		return callMetric(t, &summary.Cases[i], metric)
	}
}

func expectedPSNR(mse results.Statistic) float64 { return 10 * math.Log10(255*255/mse.Mean) }

func clearlyAbove(a, b results.Statistic) bool { return a.Mean-b.Mean > math.Hypot(a.CI95, b.CI95) }

func decibelsOver(a, b float64) float64 { return 10 * math.Log10(a/b) }

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*max(1, math.Abs(a)) }

func mean(values []float64) float64 {
	total := 0.0
	for _, value := range values {
		total += value
	}
	return total / float64(len(values))
}
