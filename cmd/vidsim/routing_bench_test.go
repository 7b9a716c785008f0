//go:build linux || darwin

package main

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/vidsim/vidsim/scenarios"
)

// writeDumbbell gives the built-in dumbbell more senders, who share the same load.
func writeDumbbell(b *testing.B, senders int) string {
	resize := strings.NewReplacer("{1..50}", fmt.Sprintf("{1..%d}", senders), `"2.1Mbps"`, fmt.Sprintf(`"%dbps"`, 105_000_000/senders))
	return writeScenario(b, resize.Replace(exampleText(b, "dumbbell")))
}

// Set-up is reading the file, routing and building the network. It is timed
// with one packet from each sender. The whole command also writes the results.
func BenchmarkSetUpOf500Senders(b *testing.B) {
	const brief = "duration=30ms"
	binary, path := buildCommand(b), writeDumbbell(b, 500)
	for b.Loop() {
		start := time.Now()
		scenario, err := scenarios.Load(b.Context(), path, scenarios.Options{Set: []string{brief}})
		if err == nil {
			_, err = scenario.Run(b.Context(), scenarios.RunOptions{})
		}
		setUp := time.Since(start)
		if err != nil {
			b.Fatal(err)
		}
		whole := measure(b, binary, path, "--set", brief)
		b.ReportMetric(setUp.Seconds(), "set-up-s")
		b.ReportMetric(whole.wall.Seconds(), "command-wall-s")
		b.ReportMetric(whole.processor.Seconds(), "command-cpu-s")
		if setUp >= 200*time.Millisecond {
			b.Errorf("the target is under 0.2 s, but set-up took %v", setUp)
		}
	}
}

func BenchmarkTenThousandHosts(b *testing.B) {
	binary, scenario := buildCommand(b), writeDumbbell(b, 5000)
	for b.Loop() {
		used := measure(b, binary, scenario)
		b.ReportMetric(used.wall.Seconds(), "wall-s")
		b.ReportMetric(used.processor.Seconds(), "cpu-s")
		b.ReportMetric(used.peakMiB, "peak-MiB")
		if used.peakMiB >= 1e9/(1<<20) {
			b.Errorf("the target is under 1 GB, but it took %v", used)
		}
	}
}
