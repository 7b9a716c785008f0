package transport

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

const ms = sim.Millisecond

func TestTimeoutFollowsRFC6298(t *testing.T) {
	var r RoundTrip
	for _, step := range []struct{ sample, least, want sim.Time }{
		{0, 200 * ms, 1000 * ms},
		{80 * ms, 200 * ms, 240 * ms},  // mean 80, variation 40
		{160 * ms, 200 * ms, 290 * ms}, // 90 and 50
		{10 * ms, 200 * ms, 310 * ms},  // 80 and 57.5
		{0, sim.Second, sim.Second},
		{1000 * sim.Second, 200 * ms, 60 * sim.Second},
	} {
		if step.sample > 0 {
			r.Add(step.sample)
		}
		if got := r.Timeout(step.least); got != step.want {
			t.Errorf("after %v the timeout is %v, want %v", step.sample, got, step.want)
		}
	}
}

// meanWindow loses one segment in every so many, and returns the segments sent in a round trip once that has settled.
func meanWindow(law Law, lossEvery int, roundTrip sim.Time, start float64) float64 {
	const cycles, settling = 60, 40
	w := Window{Size: start, Threshold: start, Law: law}
	var now, from sim.Time
	for cycle := range cycles {
		if cycle == settling {
			from = now
		}
		w.Lost(w.Size)
		for range lossEvery {
			now += roundTrip.Scale(1 / w.Size)
			w.Acked(1, now, roundTrip)
		}
	}
	return float64((cycles-settling)*lossEvery) * float64(roundTrip) / float64(now-from)
}

// steadyCubic turns off fast convergence, as the analysis behind the RFC's tables does.
type steadyCubic struct{ Cubic }

func (c *steadyCubic) Reduce(window float64, timedOut bool) float64 {
	c.plateau = 0
	return c.Cubic.Reduce(window, timedOut)
}

func TestMeanWindowsMatchTheResponseFunctions(t *testing.T) {
	for _, c := range []struct {
		name      string
		law       Law
		lossEvery int
		roundTrip sim.Time
		want      float64
	}{
		{"Reno", Reno{}, 10_000, 100 * ms, math.Sqrt(1.5 * 10_000)},
		// Tables 1 and 2 of RFC 9438.
		{"CUBIC", new(steadyCubic), 10_000, 100 * ms, 187},
		{"CUBIC", new(steadyCubic), 100_000, 100 * ms, 1054},
		{"CUBIC in Reno's region", new(steadyCubic), 10_000, 10 * ms, 120},
	} {
		if got := meanWindow(c.law, c.lossEvery, c.roundTrip, 1.1*c.want); !(math.Abs(got/c.want-1) <= 0.04) {
			t.Errorf("%s with one loss in %d has a mean window of %.1f, want %.1f", c.name, c.lossEvery, got, c.want)
		}
	}
}

func TestCubicPlateaus(t *testing.T) {
	// growFor returns the window after some seconds of round trips of 200 ms.
	var now sim.Time
	growFor := func(w *Window, seconds float64) float64 {
		for end := now + sim.Seconds(seconds); now < end; now += (200 * ms).Scale(1 / w.Size) {
			w.Acked(1, now, 200*ms)
		}
		return w.Size
	}
	w := &Window{Size: 1000, Law: new(Cubic)}
	w.Lost(1000)
	if got := growFor(w, math.Cbrt(300/0.4)); !(math.Abs(got-1000) <= 1) {
		t.Errorf("the window is %v when it should be back at 1000", got)
	}
	now += 100 * sim.Second
	w.Law.Pause(now)
	if got := growFor(w, 1); got > 1002 {
		t.Errorf("the window is %v after a pause, as if the curve had run on", got)
	}
	w.Lost(w.Size)
	w.Size = 800
	w.Lost(800)
	if got := growFor(w, math.Cbrt((680-560)/0.4)); !(math.Abs(got-680) <= 1) {
		t.Errorf("the window is %v, but fast convergence should level it at 680", got)
	}
}

func TestRangesAgreeWithABitmap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var r Ranges
	for range 300 {
		r.Clear()
		var has [121]bool
		for range 60 {
			start := sim.Size(random.IntN(110))
			bytes, fresh := Range{start, start + sim.Size(random.IntN(10))}, sim.Size(0)
			for i := bytes.Start; i < bytes.End; i++ {
				if !has[i] {
					has[i], fresh = true, fresh+1
				}
			}
			if added := r.Add(bytes); added != fresh || int(r.Edge()) != slices.Index(has[:], false) {
				t.Fatalf("adding %v gave %d new bytes, want %d; now %+v", bytes, added, fresh, r)
			}
			from := random.IntN(120)
			gap := Range{Start: sim.Size(from + slices.Index(has[from:], false))}
			for gap.End = gap.Start; gap.End < 121 && !has[gap.End]; {
				gap.End++
			}
			if got := r.Gap(Range{sim.Size(from), 121}); got != gap {
				t.Fatalf("the gap from %d is %v, want %v; the set is %+v", from, got, gap, r)
			}
		}
	}
}
