package validation

import (
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
)

func runDomain(t *testing.T, settings ...string) *results.Case {
	t.Helper()
	return &run(t, filepath.Join("testdata", "domain.toml"), scenarios.Options{Set: settings}, scenarios.RunOptions{}).Cases[0]
}

func TestWhoGetsWhatInADomain(t *testing.T) {
	t.Parallel()
	const policer, slow = "links.path.conditioner={rate=2Mbps,burst=2kB,", "links.path.rate=10Mbps"
	for name, c := range map[string]struct {
		settings []string
		wantMbps [4]float64
	}{
		"by flow":        {[]string{policer + "flows=f2}"}, [4]float64{8, 2, 8, 8}},
		"by class":       {[]string{policer + "classes=AF41}"}, [4]float64{8, 8, 2, 8}},
		"by source":      {[]string{policer + "from=a2,per_flow=true}"}, [4]float64{8, 8, 2, 2}},
		"by destination": {[]string{policer + "to=b1,per_flow=true}"}, [4]float64{2, 8, 2, 8}},
		"by both ends":   {[]string{policer + "from=a1,to=b2}"}, [4]float64{8, 2, 8, 8}},
		"first rule":     {[]string{"links.path.conditioner=[{meter=none,flows=f1},{meter=none,from=a1,green=drop}]"}, [4]float64{8, 0, 8, 8}},
		"one for all":    {[]string{"links.path.conditioner={meter=tsw,window=100ms,rate=16Mbps}"}, [4]float64{4, 4, 4, 4}},
		// EF gets its cap, and the rest goes 2 : 5 : 1.
		"preset":          {[]string{slow, "links.path.queue.kind=diffserv"}, [4]float64{3, 1.75, 4.375, 0.875}},
		"preset, changed": {[]string{slow, "links.path.queue={kind=diffserv,ef_rate=1Mbps,weights={af4=1,be=6}}"}, [4]float64{1, 2, 1, 6}},
		"pinned":          {[]string{"flows.f1.route=[in1,detour,out1]", "links.detour.reverse.rate=1Mbps", "links.detour.queue.limit=1"}, [4]float64{1, 8, 8, 8}},
	} {
		result := runDomain(t, c.settings...)
		for i, want := range c.wantMbps {
			got := defined(t, result.Flow, fmt.Sprint("f", i+1), "throughput_kbps")
			if !(math.Abs(got.Mean/1000-want) <= 0.03*want) {
				t.Errorf("%s: flow %d got %.0f kbit/s, want %v Mbit/s", name, i+1, got.Mean, want)
			}
		}
	}
}

func TestRIOProtectsWhatIsWithinItsContract(t *testing.T) {
	t.Parallel()
	c := runDomain(t, "links.path.rate=10Mbps", "links.path.queue.kind=diffserv",
		"links.path.conditioner={classes=c2,rate=1Mbps,burst=2kB,red.remark=AF13}")
	// Of 8000 packets, 1000 are green. The class's 1.75 Mbit/s leaves room for 750 more.
	for metric, want := range map[string]float64{
		"class_c2_green": 1000, "class_c2_offered": 1000, "class_c2_dropped_queue": 0,
		"class_AF13_red": 7000, "class_AF13_remarked": 7000, "class_AF13_dropped_queue": 6250, "dropped_policer": 0,
	} {
		if got := pathMetric(t, c, metric); !(math.Abs(got-want) <= 0.01*want) {
			t.Errorf("%s is %v, want %v", metric, got, want)
		}
	}
}

func TestWREDJudgesByTheWholeQueueAndRIOByAPrecedence(t *testing.T) {
	t.Parallel()
	// AF12 keeps 35 to 40 packets waiting. AF11's tenth of them is under its own thresholds, but all of them are over.
	for kind, wantKbps := range map[string]float64{"wred": 0, "rio": 1000} {
		c := runDomain(t, "links.path.rate=10Mbps", "classes.c1.dscp=AF11", "classes.c2.dscp=AF12",
			"flows.f1.rate=1Mbps", "flows.f3.class=c2", "flows.f4.class=c2",
			"links.path.queue={kind="+kind+",gentle=false,precedences=[{min=10,max=15},{min=35,max=40}]}")
		if got := defined(t, c.Flow, "f1", "throughput_kbps"); !(math.Abs(got.Mean-wantKbps) <= 10) {
			t.Errorf("%s: AF11 got %.0f kbit/s, want %v", kind, got.Mean, wantKbps)
		}
	}
}

func TestLargeNetworksReportPlainAccessLinksBriefly(t *testing.T) {
	t.Parallel()
	summary := run(t, "dumbbell", scenarios.Options{Set: []string{"duration=10ms", "links.in2.detail=true", "links.in3.queue.limit=9"}}, scenarios.RunOptions{})
	for link, want := range map[string]bool{"in1": false, "in2": true, "in3": true, "bottleneck": true} {
		if _, err := summary.Cases[0].Link(link, "queue_max"); (err == nil) != want {
			t.Errorf("%s: got %v; want detail: %v", link, err, want)
		}
	}
}
