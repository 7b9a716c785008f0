package table_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"unicode"

	"github.com/mattn/go-runewidth"
	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/table"
)

type means = map[string]float64

func subject(name string, values means) results.Subject {
	s := results.Subject{Name: name}
	for metric, mean := range values {
		s.Metrics = append(s.Metrics, results.Statistic{Name: metric, Estimate: results.Estimate{Mean: mean, CI95: 0.004, Runs: 5}})
	}
	return s
}

func flow(name string) results.Subject {
	return subject(name, means{
		"sent": 2000, "on_time": 1840, "late": 100, "dropped_queue": 30, "dropped_policer": 20, "lost_channel": 10,
		"delay_mean_ms": 45.67, "sent_kbps": 359.6, "throughput_kbps": 348.8, "cost": 1199.5,
	})
}

func videoFlow(name string, psnr float64, difference *results.Estimate, more means) results.Subject {
	f := flow(name)
	f.Metrics = append(f.Metrics, results.Statistic{Name: "psnr_db", Estimate: results.Estimate{Mean: psnr, CI95: 0.25, Runs: 5}, Difference: difference})
	f.Metrics = append(f.Metrics, subject("", more).Metrics...)
	return f
}

func link(name string, utilisation, drops float64) results.Subject {
	return subject(name, means{"offered": 1000, "dropped_queue": drops, "lost_channel": 0, "utilisation": utilisation, "wait_mean_ms": 2})
}

func show(cases ...results.Case) string {
	var out strings.Builder
	if err := table.Write(&out, &results.Summary{Scenario: "demo", Cases: cases}); err != nil {
		return err.Error()
	}
	return out.String()
}

func check(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestVideoComesFirstAndNamesLineUp(t *testing.T) {
	got := show(
		results.Case{Variant: "plain", Baseline: -1, Runs: 5, Flows: []results.Subject{videoFlow("call", 30, nil, means{"residual_loss": 0.0001})}},
		results.Case{Variant: "優先制御", Runs: 5, Flows: []results.Subject{
			videoFlow("call", 32.1, &results.Estimate{Mean: 2.1, CI95: 0.3, Runs: 5}, means{"residual_loss": 0})}},
		results.Case{Variant: "é\x1b[2J", Runs: 5, Flows: []results.Subject{
			videoFlow("call", 29.9, &results.Estimate{Mean: -0.1, CI95: 0.3, Runs: 5}, means{"residual_loss": math.NaN(), "cost_saving": 0.125})}})
	check(t, got, `demo: 3 cases, 5 runs of each

Video flow call
variant       PSNR dB   difference    from  late  dropped  missing   delay  kbps  cost      saving
plain     30.00 ±0.25                       5.0%     3.0%    <0.1%  45.7ms   360  1200
優先制御  32.10 ±0.25  +2.10 ±0.30*  plain  5.0%     3.0%       0%  45.7ms   360  1200
é\x1b[2J  29.90 ±0.25  -0.10 ±0.30   plain  5.0%     3.0%        -  45.7ms   360  1200  12.5% ±0.4
± is the 95% interval; * marks a paired difference whose interval is clear of zero.
`)
}

func TestRadiosShowEnergyAndDamageAndNoCostThatNobodyPays(t *testing.T) {
	over := func(variant string, more means) results.Case {
		f := subject("call", means{
			"psnr_db": 30, "sent": 200, "late": 0, "dropped_queue": 0, "dropped_policer": 0, "lost_channel": 0,
			"residual_loss": 0, "delay_mean_ms": 20, "sent_kbps": 100, "cost": 0,
		})
		f.Metrics = append(f.Metrics, subject("", more).Metrics...)
		return results.Case{Variant: variant, Baseline: -1, Runs: 1, Flows: []results.Subject{f}}
	}
	check(t, show(over("udp", means{"energy": 1.25}), over("lite", means{"energy": 12.5, "damaged": 30})), `demo: 2 cases, 1 run of each

Video flow call
variant      PSNR dB  late  dropped  missing  damaged  delay  kbps  joules
udp      30.00 ±0.00    0%       0%       0%            20ms   100    1.25
lite     30.00 ±0.00    0%       0%       0%    15.0%   20ms   100    12.5
`)
}

func TestExplanationsTellSweptPathsApart(t *testing.T) {
	at := func(loss string) results.Case {
		f := videoFlow("call", 30, nil, nil)
		f.Deadlines = &results.Deadlines{Packets: 1}
		return results.Case{Variant: "default", Baseline: -1, Runs: 1, Flows: []results.Subject{f}, Point: []results.Setting{
			{Path: "flows.call.rate", Text: "1Mbps"}, {Path: "links.path.loss.rate", Text: loss}, {Path: "flows.call.fps", Text: "15"},
		}}
	}
	if got := show(at("1%"), at("2%")); !strings.HasSuffix(got, "\ncall.rate 1Mbps, loss.rate 2%, fps 15: No source packet was missing.\n") {
		t.Errorf("got\n%s", got)
	}
}

func TestALongBaselineIsNamedBelow(t *testing.T) {
	long := strings.Repeat("x", 20)
	got := show(
		results.Case{Variant: long, Baseline: -1, Runs: 1, Flows: []results.Subject{videoFlow("call", 30, nil, nil)}},
		results.Case{Variant: "new", Runs: 1, Flows: []results.Subject{videoFlow("call", 31, &results.Estimate{Mean: 1, Runs: 1}, nil)}})
	if !strings.HasSuffix(got, "\nThe difference is from "+long+" for new.\n") {
		t.Errorf("got\n%s", got)
	}
}

func TestManyFlowsAreTotalledAndQuietLinksLeftOut(t *testing.T) {
	c := results.Case{Variant: "default", Baseline: -1, Runs: 1}
	for i := range 50 {
		c.Flows, c.Links = append(c.Flows, flow(fmt.Sprint("load", i))), append(c.Links, link(fmt.Sprint("in", i), 0.02, 0))
	}
	c.Links = append(c.Links, link("busy", 0.9, 0), link("dropping", 0.1, 50))
	check(t, show(c), `demo: 1 run

Flows, in total (summary.csv has each)
flow        sent  on time  late  dropped  share dropped  kbps arrived
50 flows  100000    92000  5000     3000           3.0%         17440

Links, 2 of 52 (the others drop nothing and are idle most of the time)
link      offered   busy  queue drops  channel losses  wait
dropping     1000  10.0%         5.0%              0%   2ms
busy         1000  90.0%           0%              0%   2ms
`)
}

func TestSweptValuesNameRowsOrGroups(t *testing.T) {
	at := func(variant, rate string, runs int) results.Case {
		return results.Case{
			Variant: variant, Point: []results.Setting{{Path: "links.a.rate", Text: rate}}, Baseline: -1,
			Runs: runs, Links: []results.Subject{link("a", 1, 0)},
		}
	}
	check(t, show(at("default", "1Mbps", 2), at("default", "2Mbps", 1)), `demo: 2 cases, 1 to 2 runs of each

Links
links.a.rate  link  offered  busy  queue drops  channel losses  wait  runs
1Mbps         a        1000  100%           0%              0%   2ms     2
2Mbps         a        1000  100%           0%              0%   2ms     1
`)
	check(t, show(at("x", "1Mbps", 2), at("y", "1Mbps", 2), at("x", "2Mbps", 2)), `demo: 3 cases, 2 runs of each

Links
variant  link  offered  busy  queue drops  channel losses  wait
links.a.rate = 1Mbps
  x      a        1000  100%           0%              0%   2ms
  y      a        1000  100%           0%              0%   2ms
links.a.rate = 2Mbps
  x      a        1000  100%           0%              0%   2ms
`)
}

func TestAnyNamesFitTheScreenAndStayHarmless(t *testing.T) {
	names := rapid.StringOfN(rapid.RuneFrom([]rune("ab 語\x1b\n\u009b\u202e\u0301")), 1, 150, -1)
	rapid.Check(t, func(t *rapid.T) {
		var cases []results.Case
		for i := range rapid.IntRange(1, 3).Draw(t, "cases") {
			cases = append(cases, results.Case{
				Variant: names.Draw(t, "variant"), Baseline: i - 1, Runs: i + 1,
				Point: []results.Setting{{Path: names.Draw(t, "path"), Text: names.Draw(t, "value")}},
				Flows: []results.Subject{videoFlow(names.Draw(t, "video"), 30, &results.Estimate{Runs: 2}, means{"cost_saving": 0.1}), flow(names.Draw(t, "flow"))},
				Links: []results.Subject{link(names.Draw(t, "link"), 1, 1)},
			})
		}
		for line := range strings.SplitSeq(show(cases...), "\n") {
			if runewidth.StringWidth(line) > 100 || strings.ContainsFunc(line, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Cf) }) {
				t.Fatalf("the line %q", line)
			}
		}
	})
}
