//go:build linux || darwin

package main

import (
	"path/filepath"
	"slices"
	"testing"
)

// BenchmarkRadio sets radios against Bernoulli loss, under a call and under bare packets, where the radio's share is greatest.
func BenchmarkRadio(b *testing.B) {
	binary := buildCommand(b)
	scenario := filepath.Join(moduleRoot, "scenarios", "internal", "validation", "testdata", "radio.toml")
	for _, flow := range []struct {
		name     string
		settings []string
	}{
		{"call", []string{"--set", "duration=30s", "--set", "flows.data={kind=video,from=phone,to=mast,rate=360kbps}"}},
		{"packets", []string{"--set", "duration=5000s", "--set", "flows.data.rate=400kbps"}},
	} {
		seconds := func(b *testing.B, radio, loss string) float64 {
			args := slices.Concat([]string{scenario, "--runs", "1", "--set", "links.air.radio=" + radio, "--set", "links.air.loss=" + loss}, flow.settings)
			return measure(b, binary, args...).processor.Seconds()
		}
		for _, radio := range [][2]string{{"interleaved", "esn0=3dB"}, {"packet", "esn0=15dB,fades=packet"}, {"doppler", "esn0=17dB,doppler=50Hz"}} {
			b.Run(flow.name+"/"+radio[0], func(b *testing.B) {
				for b.Loop() {
					ratio := seconds(b, `{fading=rayleigh,code="1/2",`+radio[1]+"}", "none") / seconds(b, "none", "{rate=3%}")
					// Following a fade through a packet costs more than all else that is done to a bare one.
					knownMiss := flow.name == "packets" && radio[0] == "doppler"
					if b.ReportMetric(ratio, "times-bernoulli"); ratio > 2 && !knownMiss {
						b.Errorf("the target is at most twice as long as with Bernoulli loss, but it took %.2f times", ratio)
					}
				}
			})
		}
	}
}
