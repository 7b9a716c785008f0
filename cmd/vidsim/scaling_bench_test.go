//go:build linux || darwin

package main

import (
	"fmt"
	"runtime"
	"strconv"
	"testing"
)

// Time counts as in proportion to work if each unit of it takes at most this much longer.
const mostSlowing = 1.25

// lossyCall has a link fast enough for any picture.
const lossyCall = `duration = "2s"
nodes = { a = "host", b = "host" }
links.path = { from = "a", to = "b", rate = "1Gbps", delay = "20ms", loss = { rate = "2%" }, queue.limit = 1000 }
flows.call = { kind = "video", from = "a", to = "b", rate = "360kbps", retransmit = "optimal" }
`

func BenchmarkSenders(b *testing.B) {
	binary, few, many := buildCommand(b), writeDumbbell(b, 50), writeDumbbell(b, 500)
	var ofFew, ofMany counts
	r := runRace(b, func() (used usage) {
		used, ofFew = runDumbbell(b, binary, few)
		return used
	}, func() (used usage) {
		used, ofMany = runDumbbell(b, binary, many)
		return used
	})
	growth := r.ratio(wall) * ofFew.hops() / ofMany.hops()
	b.ReportMetric(1e9*median(r.ours, wall)/ofFew.hops(), "ns/hop-50")
	b.ReportMetric(1e9*median(r.theirs, wall)/ofMany.hops(), "ns/hop-500")
	b.ReportMetric(growth, "times-as-long")
	b.ReportMetric(median(r.ours, peak), "MiB-50")
	b.ReportMetric(median(r.theirs, peak), "MiB-500")
	if growth > 2 || median(r.ours, peak) >= mostDumbbellMiB {
		b.Errorf("the targets are under 50 MB, and at most twice the time for each hop with 500 senders, but they were %.1f MiB and %.2f times", median(r.ours, peak), growth)
	}
}

func BenchmarkCores(b *testing.B) {
	if runtime.NumCPU() < 2 {
		b.Skip("needs two cores")
	}
	binary := buildCommand(b)
	demoOn := func(cores int) usage {
		return measureOn(b, cores, binary, "run", "diffserv-vs-best-effort", "--out", b.TempDir(), "--jobs", strconv.Itoa(cores))
	}
	one, two := demoOn(1), demoOn(2)
	gain := wall(one) / wall(two)
	b.ReportMetric(wall(one), "s-one-core")
	b.ReportMetric(wall(two), "s-two-cores")
	if b.ReportMetric(gain, "times-as-fast"); gain < 1.8 {
		b.Errorf("the target is 1.8 times as fast, but it was %.2f: one core took %v, and two took %v", gain, one, two)
	}
}

// BenchmarkPixels times further runs, about as many pixels at each size. That leaves out
// drawing the clip and the report, which would flatter the larger pictures.
func BenchmarkPixels(b *testing.B) {
	const qcif, frames = 176 * 144, 60
	binary, scenario := buildCommand(b), writeScenario(b, lossyCall)
	perPixel := func(width, height, further int) float64 {
		seconds := func(runs int) float64 {
			return processor(measureOn(b, 1, binary, "run", scenario, "--out", b.TempDir(), "--runs", strconv.Itoa(runs),
				"--set", fmt.Sprintf("flows.call.size=%dx%d", width, height), "--set", fmt.Sprintf("flows.call.rate=%dbps", 360_000*width*height/qcif)))
		}
		ns := 1e9 * (seconds(1+further) - seconds(1)) / float64(further*frames*width*height)
		b.ReportMetric(ns, fmt.Sprintf("ns/pixel-%dx%d", width, height))
		return ns
	}
	small, middle, large := perPixel(176, 144, 72), perPixel(352, 288, 18), perPixel(1280, 720, 2)
	if max(middle, large) > mostSlowing*small {
		b.Errorf("the time for each pixel grew from %.1f ns at QCIF to %.1f at CIF and %.1f at 720p", small, middle, large)
	}
}

// BenchmarkHour has a small picture unless told otherwise, since an hour of QCIF takes minutes.
func BenchmarkHour(b *testing.B) {
	binary, scenario, size := buildCommand(b), writeScenario(b, lossyCall), setting("HOUR_SIZE", "64x48")
	var width, height int
	if _, err := fmt.Sscanf(size, "%dx%d", &width, &height); err != nil {
		b.Fatalf("HOUR_SIZE is %q, and must be like 176x144", size)
	}
	rate := fmt.Sprintf("flows.call.rate=%dbps", max(64_000, 360_000*width*height/(176*144)))
	call := func(duration string) usage {
		return measureOn(b, 1, binary, "run", scenario, "--out", b.TempDir(), "--runs", "1", "--set", "flows.call.size="+size, "--set", rate, "--set", "duration="+duration)
	}
	tenth, hour := call("360s"), call("3600s")
	b.ReportMetric(processor(tenth), "cpu-s-6min")
	b.ReportMetric(processor(hour), "cpu-s-hour")
	b.ReportMetric(tenth.peakMiB, "MiB-6min")
	b.ReportMetric(hour.peakMiB, "MiB-hour")
	if processor(hour) > mostSlowing*10*processor(tenth) || hour.peakMiB > mostGrowth*tenth.peakMiB {
		b.Errorf("six minutes took %v, but an hour took %v", tenth, hour)
	}
}
