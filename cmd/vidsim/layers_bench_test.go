//go:build linux || darwin

package main

import "testing"

// BenchmarkLayers sets two layers against one at the same rate, with each way to define the base layer.
func BenchmarkLayers(b *testing.B) {
	binary, scenario := buildCommand(b), writeScenario(b, lossyCall)
	call := func(b *testing.B, layers string) func() usage {
		return func() usage {
			return measureOn(b, 1, binary, "run", scenario, "--out", b.TempDir(), "--runs", "10", "--set", "duration=10s", "--set", "flows.call.layers="+layers)
		}
	}
	for _, base := range [][2]string{{"rate", "{base_rate=180kbps}"}, {"quality", "{base_psnr=34dB}"}} {
		b.Run(base[0], func(b *testing.B) {
			ratio := runRace(b, call(b, "none"), call(b, base[1])).ratio(processor)
			if b.ReportMetric(ratio, "times-as-long"); ratio > 2.5 {
				b.Errorf("the target is at most 2.5 times as long as one layer, but it took %.2f times", ratio)
			}
		})
	}
}
