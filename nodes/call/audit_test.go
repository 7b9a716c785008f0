package call_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
)

// grey is a clip of three GOBs in which nothing happens, so that each packet's size is known.
type grey struct{}

func (grey) Size() picture.Size               { return picture.Size{Width: 16, Height: 48} }
func (grey) FrameRate() picture.FrameRate     { return picture.FrameRate{Frames: 10, Seconds: 1} }
func (grey) Read(int, *picture.Picture) error { return nil }

// One frame is sent. Its GOBs, all skipped, have 14, 4 and 4 bytes, so with
// headers of 46 the packets have 60, 50 and 50. A byte takes 0.1 ms to leave
// the buffer, and 0.2 ms on the link.
//
//	packet  coded  leaves  starts  transmitted  arrives   (ms after capture)
//	     0      2       8       8           20       40
//	     1      4      13      20           30       50
//	     2      6      18      30           40       60
//
// With a deadline of 58 ms they are due at 52, 54 and 56.
func TestTheDelaySplitOnPaper(t *testing.T) {
	r := newRig(t)
	r.Clip, r.duration, r.FirstFrameDelivered, r.warmup = grey{}, 200*ms, true, 100*ms
	r.Header, r.Rate, r.CodingTime, r.Deadline = 46, 80*sim.Kbps, new(6*ms), 58*ms
	r.forward.Rate, r.forward.Delay = 40*sim.Kbps, 20*ms
	split := func(packets int64, times ...sim.Time) results.Split {
		s := results.Split{Packets: packets}
		for i, stage := range []string{"coding", "sender_buffer", "repair", "queueing", "transmission", "propagation"} {
			s.Parts = append(s.Parts, results.Part{Stage: stage, Link: []string{"", "path"}[i/3], Time: times[i] * ms})
		}
		return s
	}
	want := results.Deadlines{
		Deadline: 58 * ms, Packets: 3,
		Arrived: split(3, 2+4+6, 6+9+12, 0, 7+12, 12+10+10, 3*20),
		Late:    split(1, 6, 12, 0, 12, 10, 20),
		Missing: []results.Cause{{Fate: "late", Place: "path", Packets: 1}},
		Bursts:  []results.Burst{{Length: 1, Count: 1}},
		Needed:  results.Histogram{{UpTo: 46 * ms, Count: 1}, {UpTo: 54 * ms, Count: 1}, {UpTo: 62 * ms, Count: 1}},
		Classes: []results.ClassDelays{{Class: "best-effort", Sent: 3, Delays: results.Histogram{
			{UpTo: 32 * ms, Count: 1}, {UpTo: 37 * ms, Count: 1}, {UpTo: 42 * ms, Count: 1},
		}}},
	}
	if o := r.simulate(t); !reflect.DeepEqual(*o.deadlines, want) {
		t.Errorf("\n got %+v\nwant %+v\n%+v", *o.deadlines, want, o.packets)
	}
}

// checkExplanation holds the explanation of a run with no parity against its packets' own records.
func checkExplanation(t *testing.T, r *rig, o outcome) {
	t.Helper()
	type gob struct{ frame, gob int }
	arrivals, total := map[gob]sim.Time{}, sim.Time(0)
	for _, p := range o.packets {
		if _, seen := arrivals[gob{p.Frame, p.GOB}]; !seen && p.Frame >= 0 && (p.Fate == "on_time" || p.Fate == "late") {
			arrivals[gob{p.Frame, p.GOB}] = p.Ended
			total += p.Ended - r.Clip.FrameRate().Start(p.Frame)
		}
	}
	for _, part := range o.deadlines.Arrived.Parts {
		if total -= part.Time; part.Time < 0 {
			t.Errorf("%+v", part)
		}
	}
	if total != 0 || o.deadlines.Arrived.Packets != int64(len(arrivals)) {
		t.Errorf("the parts of %d packets are %v short of the delays of %d", o.deadlines.Arrived.Packets, total, len(arrivals))
	}
}

// checkMissing holds the causes, bursts and deadlines against what the decoder was given.
func checkMissing(t *testing.T, r *rig, o outcome) {
	t.Helper()
	var missing, causes, inBursts int64
	for _, f := range o.frames {
		if (f.MissingPackets > 0) != (f.ConcealedGOBs != 0) {
			t.Errorf("frame %d lacks %d packets, but GOBs %b were concealed", f.Number, f.MissingPackets, f.ConcealedGOBs)
		}
		if f.Captured >= r.warmup {
			missing += int64(f.MissingPackets)
		}
	}
	d := o.deadlines
	for _, cause := range d.Missing {
		causes += cause.Packets
	}
	for _, burst := range d.Bursts {
		inBursts += int64(burst.Length) * burst.Count
	}
	if beyond := d.Packets - d.Needed.Within(r.Deadline); causes != missing || inBursts != missing || beyond != missing {
		t.Errorf("%d packets are missing: %d have a cause, %d are in bursts, %d are beyond the deadline", missing, causes, inBursts, beyond)
	}
}

func TestTheDelaySplitAddsUpWithRepeats(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.Retransmit, r.forward.Loss, r.forward.Jitter = call.RetransmitOptimal, loss.Bernoulli{Rate: 0.15}, links.Gamma{Shape: 1, Scale: 25 * ms}
	r.forward.Rate, r.duration = 400*sim.Kbps, 2*sim.Second
	o := r.simulate(t)
	checkExplanation(t, r, o)
	checkMissing(t, r, o)
	if o.deadlines.Arrived.Parts[2].Time == 0 || o.deadlines.Late.Packets == 0 {
		t.Errorf("nothing was repeated, or nothing late: %+v", o.deadlines)
	}
}

// A sender that hears nothing codes alike whatever the path, so the decodes
// with packets restored can be had by running on a kinder path.
func TestPSNRLostIsWhatAKinderPathGivesBack(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.Feedback, r.duration = false, sim.Second
	clean := r.simulate(t).metric["psnr_db"]
	r.forward.Loss = loss.Bernoulli{Rate: 0.05}
	prompt := r.simulate(t).metric["psnr_db"]
	r.forward.Jitter = links.Gamma{Shape: 1, Scale: 60 * ms}
	m := r.simulate(t).metric
	for metric, want := range map[string]float64{
		"psnr_coded_db": clean, "psnr_lost_to_drops_db": clean - prompt, "psnr_lost_to_lateness_db": prompt - m["psnr_db"],
	} {
		if !(math.Abs(m[metric]-want) <= 1e-9) || want < 0.5 {
			t.Errorf("%s is %v, want %v", metric, m[metric], want)
		}
	}
}
