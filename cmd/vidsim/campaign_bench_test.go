//go:build linux || darwin

package main

import "testing"

func BenchmarkMemoryOfTenThousandRuns(b *testing.B) {
	binary := buildCommand(b)
	for b.Loop() {
		few := measure(b, binary, "dumbbell", "--set", "duration=10ms", "--runs", "100")
		many := measure(b, binary, "dumbbell", "--set", "duration=10ms", "--runs", "10000")
		b.ReportMetric(few.peakMiB, "MiB-100")
		b.ReportMetric(many.peakMiB, "MiB-10000")
		b.ReportMetric(many.processor.Seconds(), "cpu-s-10000")
		if many.peakMiB > 2*few.peakMiB {
			b.Errorf("peak memory grew from %.1f to %.1f MiB", few.peakMiB, many.peakMiB)
		}
	}
}
