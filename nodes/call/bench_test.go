package call_test

import (
	"slices"
	"testing"
	"time"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

func benchRig(b *testing.B) *rig {
	r := newRig(b)
	r.forward.Loss, r.Retransmit, r.duration = loss.Bernoulli{Rate: 0.1}, call.RetransmitOptimal, 10*sim.Second
	r.Coding = video.Coding{Modes: video.PerMacroblock, HalfPixel: true}
	r.simulate(b) // which renders the clip
	return r
}

func BenchmarkCall(b *testing.B) {
	r := benchRig(b)
	r.Classes, r.Budget = []links.Class{premium, bestEffort}, 100
	s := r.simulation(b)
	for b.Loop() {
		if _, err := s.Run(b.Context()); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(300*float64(b.N)/b.Elapsed().Seconds(), "frames/s")
}

// BenchmarkOutage times each frame of a call with parity and repeats, through
// a second in which every packet is lost. A frame's time is the least of five
// runs, which leaves out the machine's own hiccups.
func BenchmarkOutage(b *testing.B) {
	r := benchRig(b)
	r.Coding.Parity.Scheme, r.Deadline, r.duration = video.ParityPackets, 400*ms, 5*sim.Second
	r.forward.Loss = spell{from: 2 * sim.Second, to: 3 * sim.Second, rate: 1, otherwise: 0.1}
	times := slices.Repeat([]time.Duration{time.Hour}, 150)
	for range 5 {
		frame, last := 0, time.Now()
		r.Record.Spending = func(video.Spending) {
			times[frame], frame, last = min(times[frame], time.Since(last)), frame+1, time.Now()
		}
		r.simulate(b)
	}
	times = times[1:] // the first includes setting up
	slices.Sort(times)
	ratio := float64(times[len(times)-1]) / float64(times[len(times)/2])
	if b.ReportMetric(ratio, "slowest/median"); ratio > 5 {
		b.Errorf("the slowest frame took %.1f times the median", ratio)
	}
}
