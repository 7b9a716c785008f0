package call_test

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

func TestOnAPerfectPathTheViewerSeesWhatWasCoded(t *testing.T) {
	t.Parallel()
	for _, mtu := range []sim.Size{1500, 100} {
		r := newRig(t)
		r.MTU, r.Coding.HalfPixel = mtu, true
		o := r.simulate(t)
		if len(o.frames) != 90 || o.metric["residual_loss"] != 0 || o.metric["on_time"] != o.metric["sent"] {
			t.Fatalf("MTU %v: %d frames, %v", mtu, len(o.frames), o.metric)
		}
		for _, f := range o.frames {
			if !(math.Abs(f.MSE/f.ExpectedMSE-1) <= 1e-5) {
				t.Fatalf("MTU %v, frame %d: MSE %v, expected %v", mtu, f.Number, f.MSE, f.ExpectedMSE)
			}
		}
		if largest := slices.MaxFunc(o.packets, func(a, b results.Packet) int { return cmp.Compare(a.Size, b.Size) }); largest.Size > mtu {
			t.Errorf("a packet of %v passed an MTU of %v", largest.Size, mtu)
		}
		headers := 40 * 8 * o.metric["sent"] / 3000
		if sent := o.metric["sent_kbps"]; sent < 340 || sent > 360 || !(math.Abs(sent-o.metric["source_kbps"]-headers) <= 1e-6) {
			t.Errorf("MTU %v: sent %v kbit/s of 360, with %v of video and %v of headers", mtu, sent, o.metric["source_kbps"], headers)
		}
	}
}

func TestPacketsLeaveInOrderAtTheirClassesPace(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	slow, fast := bestEffort, premium
	slow.Rate, fast.Rate = 250*sim.Kbps, sim.Mbps // the flow's own 360 kbit/s caps the second
	r.Classes, r.Budget = []links.Class{slow, fast}, 100
	o := r.simulate(t)
	for i, p := range o.packets[1:] {
		rate := map[string]sim.Rate{slow.Name: slow.Rate, fast.Name: r.Rate}[p.Class]
		if gap := p.Sent - o.packets[i].Sent; gap < rate.TimeFor(p.Size) {
			t.Fatalf("%v in %s left only %v after the packet before", p.Size, p.Class, gap)
		}
		// Equation 2.2: a GOB has the deadline, less the coding time of ten.
		coded := sim.Seconds(float64(p.Frame)/30 + float64(p.GOB+1)/270)
		if off := p.Due - coded - (r.Deadline - sim.Seconds(10.0/270)); p.Sent < coded || off < -20 || off > 20 {
			t.Fatalf("frame %d, GOB %d left at %v and was due at %v", p.Frame, p.GOB, p.Sent, p.Due)
		}
	}
	if cost := o.metric["cost"]; cost > 300 || cost < 290 {
		t.Errorf("spent %v of 300", cost)
	}
}

func TestLatePacketsAreDiscarded(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.forward.Jitter = links.Gamma{Shape: 2, Scale: 40 * ms}
	r.KnowledgeGiven = true
	o := r.simulate(t)
	late := make([]int, len(o.frames))
	for _, p := range o.packets {
		if (p.Fate == "late") != (p.Ended > p.Due) {
			t.Fatalf("%+v", p)
		}
		if p.Fate == "late" {
			late[p.Frame]++
		}
	}
	for _, f := range o.frames {
		if f.MissingPackets != late[f.Number] {
			t.Fatalf("frame %d lacks %d packets, but %d were late", f.Number, f.MissingPackets, late[f.Number])
		}
	}
	if o.metric["late"] < 50 {
		t.Errorf("only %v packets were late", o.metric["late"])
	}
}

func TestTheBufferDropsWhatCannotArriveInTime(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.Rate, r.KnowledgeGiven = 60*sim.Kbps, true // not even enough for the headers
	o := r.simulate(t)
	if m := o.metric; m["expired"] < 100 || m["sent"]+m["expired"] != 90*9 || m["frames_over_budget"] < 80 {
		t.Errorf("%v", m)
	}
	for _, p := range o.packets {
		if p.Sent+r.forward.Delay > p.Due {
			t.Fatalf("sent in vain: %+v", p)
		}
	}
}

func TestRepeatsMakeGoodMostLosses(t *testing.T) {
	t.Parallel()
	for _, mtu := range []sim.Size{1500, 120} {
		r := newRig(t)
		r.forward.Loss, r.reverse.Loss = loss.Bernoulli{Rate: 0.1}, loss.Bernoulli{Rate: 0.2}
		r.MTU, r.FirstFrameDelivered = mtu, true
		without := r.simulate(t)
		r.Retransmit = call.RetransmitOptimal
		with := r.simulate(t)
		if with.metric["residual_loss"] > 0.04 || with.metric["sent_kbps"] > 360 || with.metric["psnr_db"] < without.metric["psnr_db"] ||
			with.metric["psnr_lost_to_drops_db"] > without.metric["psnr_lost_to_drops_db"]/4 {
			t.Errorf("MTU %v\nwith: %v\nwithout: %v", mtu, with.metric, without.metric)
		}
		if lost := with.metric["lost_channel"]; with.metric["repeats"] > 1.1*lost || with.metric["reports_lost"] == 0 {
			t.Errorf("MTU %v: %v", mtu, with.metric)
		}
	}
}

func TestFeedbackEndsTheDamageOfAnOutage(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	clean := r.simulate(t)
	r.forward.Loss = spell{from: sim.Second, to: 1500 * ms, rate: 1}
	heard := r.simulate(t)
	r.Feedback = false
	deaf := r.simulate(t)
	const frame = 75 // a second after the outage
	if c, h, d := clean.frames[frame].PSNR, heard.frames[frame].PSNR, deaf.frames[frame].PSNR; h < c-1.5 || d > c-5 {
		t.Errorf("%.1f dB with no outage, %.1f dB with feedback, %.1f dB without", c, h, d)
	}
}

func TestMovesToABetterClassAndNoticesRecovery(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.duration, r.Classes = 9*sim.Second, []links.Class{premium, bestEffort}
	r.forward.Services = map[links.DSCP]links.Channel{
		bestEffort.DSCP: {Delay: 15 * ms, Loss: spell{from: 2 * sim.Second, to: 5 * sim.Second, rate: 0.5}},
	}
	o := r.simulate(t)
	if paid := o.sentBetween(premium, 0, 2*sim.Second); paid > 0 {
		t.Errorf("paid for %v before the trouble", paid)
	}
	if risked := o.sentBetween(bestEffort, 2500*ms, 5*sim.Second); risked > o.sentBetween(premium, 2500*ms, 5*sim.Second)/10 {
		t.Errorf("still sent %v in the lossy class", risked)
	}
	if paid := o.sentBetween(premium, 7*sim.Second, sim.Never); paid > 0 || o.metric["probes"] == 0 {
		t.Errorf("paid for %v well after the trouble, and sent %v probes", paid, o.metric["probes"])
	}
}

func TestUnspentBudgetIsCarriedForward(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.Classes, r.Budget = []links.Class{premium, bestEffort}, 90
	r.forward.Services = map[links.DSCP]links.Channel{
		bestEffort.DSCP: {Delay: 15 * ms, Loss: spell{from: 2 * sim.Second, to: sim.Never, rate: 0.5}},
	}
	o := r.simulate(t)
	if last := premium.Price.Of(o.sentBetween(premium, 2*sim.Second, sim.Never)); last < 200 || o.metric["cost"] > 270 {
		t.Errorf("spent %v in the last second and %v in all, of 90 a second", last, o.metric["cost"])
	}
}

func TestFatesAddUpInRandomCalls(t *testing.T) {
	t.Parallel()
	random, base := rand.New(rand.NewPCG(1, 1)), newRigOf(t, picture.Size{Width: 64, Height: 144})
	for trial := range 40 {
		r := *base
		r.run, r.duration, r.warmup = trial, sim.Second, sim.Time(random.IntN(2))*300*ms
		r.Rate, r.Deadline = sim.Rate(50+random.IntN(900))*sim.Kbps, sim.Time(45+random.IntN(400))*ms
		r.Header, r.MTU = sim.Size(random.IntN(2)*40), sim.Size(80+random.IntN(400))
		r.Classes, r.Budget = []links.Class{premium, bestEffort}[:1+random.IntN(2)], sim.Cost(random.IntN(400))
		r.KnowledgeGiven, r.FirstFrameDelivered, r.Feedback = random.IntN(2) == 0, random.IntN(2) == 0, random.IntN(4) > 0
		r.Coding = video.Coding{Modes: video.Modes(random.IntN(2)), HalfPixel: random.IntN(2) == 0, Packing: random.IntN(2)}
		if r.Coding.Parity.Scheme = video.Scheme(random.IntN(3)); r.Coding.Parity.Scheme == video.ParityPackets {
			r.Coding.Parity.Packets, r.Coding.Parity.Choice = random.IntN(2)*12, video.ParityChoice(random.IntN(3))
		}
		if r.Feedback {
			r.Retransmit = call.Retransmit(random.IntN(5))
		}
		for _, link := range []*links.Config{&r.forward, &r.reverse} {
			link.Rate, link.Queue = sim.Rate(100+random.IntN(1000))*sim.Kbps, queue.DropTail{Packets: 1 + random.IntN(20)}
			link.Loss, link.Jitter = loss.Bernoulli{Rate: random.Float64() / 2}, links.Gamma{Shape: 1, Scale: sim.Time(1+random.IntN(30)) * ms}
		}
		o := r.simulate(t)
		m := o.metric
		if m["sent"] != m["on_time"]+m["late"]+m["dropped_queue"]+m["lost_channel"] || len(o.frames) != 30 || !(m["mse_expected"] > 0) {
			t.Fatalf("trial %d: %d frames, %v", trial, len(o.frames), m)
		}
		checkMissing(t, &r, o)
		spent := 0.0
		for _, f := range o.frames {
			if f.Captured >= r.warmup {
				spent += float64(f.Cost)
			}
		}
		if !(math.Abs(spent-m["cost"]) <= 1e-6) && r.Retransmit <= call.RetransmitOptimal { // a rule may repeat after the last frame
			t.Fatalf("trial %d: frames cost %v, packets %v", trial, spent, m["cost"])
		}
	}
}

func TestFramesAllocateNothingOnceWarm(t *testing.T) {
	r := newRig(t)
	r.forward.Loss, r.Retransmit, r.Classes, r.Budget = loss.Bernoulli{Rate: 0.1}, call.RetransmitOptimal, []links.Class{premium, bestEffort}, 100
	allocations := func(duration sim.Time) float64 {
		r.duration = duration
		s := r.simulation(t)
		return testing.AllocsPerRun(1, func() {
			if _, err := s.Run(t.Context()); err != nil {
				t.Fatal(err)
			}
		})
	}
	// Buffers still grow now and then, when a GOB or a burst is the largest yet.
	if extra := allocations(10*sim.Second) - allocations(5*sim.Second); extra > 150 {
		t.Errorf("150 more frames, with 1350 packets, made %v more allocations", extra)
	}
}

func TestAMemoChangesNoResult(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.forward.Loss, r.duration, r.KnowledgeGiven, r.FirstFrameDelivered = loss.Bernoulli{Rate: 0.1}, sim.Second, true, true
	for _, test := range []struct {
		feedback bool
		limit    sim.Size
	}{{false, 1 << 20}, {false, 10000}, {true, 1 << 20}} {
		memo := &call.Memo{Limit: test.limit}
		for r.run = range 3 {
			r.Feedback, r.Memo = test.feedback, nil
			want := r.simulate(t)
			r.Memo = memo
			if got := r.simulate(t); !maps.Equal(got.metric, want.metric) {
				t.Errorf("%+v, run %d:\n got %v\nwant %v", test, r.run, got.metric, want.metric)
			}
		}
	}
}

func TestTheRateIsUsedHoweverTheFrameIsTimedAndPacked(t *testing.T) {
	t.Parallel()
	base := newRig(t)
	for _, coding := range []video.Coding{
		{Packing: 1}, {Modes: video.PerMacroblock}, {Packing: 9},
		{Packing: 1, Parity: video.Parity{Scheme: video.ParityPackets, Packets: 14}}, {Parity: video.Parity{Scheme: video.SpreadGOBs}},
	} {
		for _, codingTime := range []*sim.Time{nil, new(sim.Time)} {
			r := *base
			r.Coding, r.CodingTime, r.duration, r.KnowledgeGiven, r.forward.Loss = coding, codingTime, 1500*ms, true, loss.Bernoulli{Rate: 0.05}
			if m := r.simulate(t).metric; m["sent_kbps"] < 345 || m["sent_kbps"] > 360 || m["late"] > 0 {
				t.Errorf("%+v, coding time %v: %v kbit/s of 360, and %v packets late", coding, codingTime, m["sent_kbps"], m["late"])
			}
		}
	}
}

func TestEverythingTogether(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.Coding = video.Coding{Modes: video.PerMacroblock, HalfPixel: true, Parity: video.Parity{Scheme: video.ParityPackets}}
	r.Classes, r.Budget, r.Retransmit, r.Deadline = []links.Class{premium, bestEffort}, 40, call.RetransmitOptimal, 300*ms
	r.Congestion, r.Limits = congestion.AIMD{
		Probing: congestion.Probing{Interval: 250 * ms, Threshold: 0.4, Decrease: 0.75}, Increase: 50 * sim.Kbps,
	}, congestion.Limits{Min: 200 * sim.Kbps, Start: 300 * sim.Kbps, Max: 700 * sim.Kbps}
	r.forward.Delay, r.reverse.Delay, r.duration = 45*ms, 45*ms, 5*sim.Second
	r.forward.Services = map[links.DSCP]links.Channel{bestEffort.DSCP: {Delay: 45 * ms, Loss: loss.Bernoulli{Rate: 0.25}}}
	m := r.simulate(t).metric
	if m["parity_kbps"] == 0 || m["repeats"] == 0 || m["class_premium_kbps"] == 0 || m["cost"] > 200 || m["sent_kbps"] < 400 || m["residual_loss"] > 0.25/2 {
		t.Errorf("%v", m)
	}
}
