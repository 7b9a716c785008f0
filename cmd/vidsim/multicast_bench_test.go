//go:build linux || darwin

package main

import "testing"

const hundredViewers = `
duration = "20s"
runs = 1
[nodes]
camera = "host"
hub = "router"
"viewer{1..100}" = "host"
[links]
uplink = { from = "camera", to = "hub", rate = "1Gbps", delay = "10ms", loss = { rate = "2%" } }
"access{1..100}" = { from = "hub", to = "viewer{i}", rate = "10Mbps", delay = "5ms" }
`

const oneWayCall = `kind = "video", from = "camera", size = "qcif", rate = "300kbps", feedback = false, knowledge = "given"`

// The losses are above the fork, so all the receivers get the same packets.
func BenchmarkHundredReceivers(b *testing.B) {
	const leastGain = 10
	binary := buildCommand(b)
	withFlow := func(flow string) string { return writeScenario(b, hundredViewers+"[flows]\n"+flow) }
	for b.Loop() {
		one := measure(b, binary, withFlow(`call = { to = "viewer1", `+oneWayCall+` }`))
		receivers := measure(b, binary, withFlow(`call = { to = ["viewer{1..100}"], `+oneWayCall+` }`))
		flows := measure(b, binary, withFlow(`"call{1..100}" = { to = "viewer{i}", `+oneWayCall+` }`))
		b.ReportMetric(one.processor.Seconds(), "cpu-s-one")
		b.ReportMetric(receivers.processor.Seconds(), "cpu-s-receivers")
		b.ReportMetric(flows.processor.Seconds(), "cpu-s-flows")
		b.ReportMetric(receivers.peakMiB, "MiB-receivers")
		b.ReportMetric(flows.peakMiB, "MiB-flows")
		if leastGain*receivers.processor > flows.processor {
			b.Errorf("a hundred receivers took %v, which is more than a tenth of a hundred flows' %v", receivers, flows)
		}
	}
}
