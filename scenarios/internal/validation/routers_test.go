package validation

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

// A peerFigure is what ns-2.35 and ns-3.37, or the one of them that has the
// model, measured over ten seeds.
type peerFigure struct {
	variant string
	// metric is one of the link "path", or two with a slash between, for a percentage.
	metric string
	peers  []float64
	// tolerance is a share of each peer's figure.
	tolerance float64
}

var peerFigures = map[string][]peerFigure{
	"droptail": {
		// Three of the peers' standard deviations, which are 0.050 and 0.073, are more than 3% here.
		{"load-0.9", "dropped_queue/offered", []float64{1.322, 1.291}, 3 * 0.050 / 1.322},
		{"load-0.9", "wait_mean_ms", []float64{25.10, 24.90}, 0.03},
		{"load-1.2", "dropped_queue/offered", []float64{17.01, 16.98}, 0.03},
		{"load-1.2", "wait_mean_ms", []float64{60.55, 60.50}, 0.03},
	},
	"priority": {
		{"default", "class_high_wait_mean_ms", []float64{5.154}, 0.03},
		{"default", "class_best-effort_wait_mean_ms", []float64{52.1, 50.6}, 3 * 1.6 / 52.1}, // likewise
		{"default", "dropped_queue", []float64{0}, 0},
	},
	"wrr": {
		{"default", "class_w3_utilisation/utilisation", []float64{50}, 0.001},
		{"default", "class_w2_utilisation/utilisation", []float64{33.333}, 0.001},
		{"default", "class_w1_utilisation/utilisation", []float64{16.667}, 0.001},
		{"default", "class_w3_dropped_queue/class_w3_offered", []float64{37.47}, 0.03},
		{"default", "class_w2_dropped_queue/class_w2_offered", []float64{58.36}, 0.03},
		{"default", "class_w1_dropped_queue/class_w1_offered", []float64{79.15}, 0.03},
		// One place more or less in a queue would move these by 2%.
		{"default", "class_w3_wait_mean_ms", []float64{782.5}, 0.005},
		{"default", "class_w2_wait_mean_ms", []float64{1187.1}, 0.005},
		{"default", "class_w1_wait_mean_ms", []float64{2389.9}, 0.005},
	},
	"red": {
		{"no-wait", "dropped_queue/offered", []float64{7.12, 7.09}, 0.03},
		{"no-wait", "wait_mean_ms", []float64{75.7, 75.6}, 0.03},
		{"wait", "dropped_queue/offered", []float64{6.34, 6.39}, 0.03},
		{"wait", "wait_mean_ms", []float64{95.6}, 0.03},
	},
	"markers-cbr": {
		{"srtcm", "green", []float64{12_509}, 0},
		{"srtcm", "yellow", []float64{20}, 0},
		{"srtcm", "red", []float64{12_471}, 0},
		{"trtcm", "green", []float64{12_509}, 0},
		{"trtcm", "yellow", []float64{6260}, 0},
		{"trtcm", "red", []float64{6231}, 0},
	},
	"markers-poisson": {
		{"srtcm", "green/offered", []float64{74.51}, 0.03},
		{"srtcm", "yellow/offered", []float64{8.04}, 0.03},
		{"srtcm", "red/offered", []float64{17.45}, 0.03},
		{"trtcm", "green/offered", []float64{74.45}, 0.03},
		{"trtcm", "yellow/offered", []float64{23.36}, 0.03},
		{"trtcm", "red/offered", []float64{2.19}, 3 * 0.03 / 2.19}, // three standard deviations
	},
	"codel": {
		{"1Mbps", "dropped_codel/offered", []float64{11.98}, 0.03},
		{"1Mbps", "wait_mean_ms", []float64{39.4}, 0.05},
		{"10Mbps", "dropped_codel/offered", []float64{9.16}, 0.03},
		{"10Mbps", "wait_mean_ms", []float64{53.4}, 0.05},
	},
}

func TestRoutersMatchOtherSimulators(t *testing.T) {
	t.Parallel()
	for name, figures := range peerFigures {
		t.Run(name, func(t *testing.T) {
			summary := run(t, filepath.Join("testdata", "peers", name+".toml"), scenarios.Options{}, scenarios.RunOptions{})
			for _, figure := range figures {
				got := pathMetric(t, findCase(t, summary, figure.variant), figure.metric)
				t.Logf("%s: %s is %.5g; the peers have %v", figure.variant, figure.metric, got, figure.peers)
				for _, want := range figure.peers {
					if !(math.Abs(got-want) <= figure.tolerance*want) {
						t.Errorf("%s: %s is %.5g, which is not within %.1f%% of %v", figure.variant, figure.metric, got, 100*figure.tolerance, want)
					}
				}
			}
		})
	}
}

func TestASaturatingFlowGetsATracesCapacity(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"Verizon-LTE-short.down", "Verizon-LTE-short.up"} {
		trace := simtest.Shared(t, "traces/mahimahi/"+name)
		text, err := os.ReadFile(trace)
		if err != nil {
			t.Fatal(err)
		}
		chances := strings.Fields(string(text))
		period := chances[len(chances)-1] + "ms"
		// Large packets span chances, and small ones share them.
		for _, size := range []string{"1500B", "4000B", "700B"} {
			options := scenarios.Options{Set: []string{"links.path.trace=" + trace, "duration=" + period, "flows.load.size=" + size}}
			c := &run(t, filepath.Join("testdata", "saturated.toml"), options, scenarios.RunOptions{}).Cases[0]
			got := defined(t, c.Flow, "load", "throughput_kbps")
			milliseconds, _ := strconv.ParseFloat(chances[len(chances)-1], 64)
			want := float64(len(chances)) * 1504 * 8 / milliseconds
			t.Logf("%s, %s: %.1f of %.1f kbit/s", name, size, got.Mean, want)
			if !(math.Abs(got.Mean/want-1) <= 0.01) || !(math.Abs(pathMetric(t, c, "capacity_kbps")/want-1) <= 0.001) || pathMetric(t, c, "utilisation") < 0.99 {
				t.Errorf("%s, %s: got %.1f of %.1f kbit/s, and the link measured %+v", name, size, got.Mean, want, c.Links[0])
			}
		}
	}
}
