package call_test

import (
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/sim"
)

// The optimizer leaves nothing of a tight budget, so a repeat must come out of the next frame's.
func TestRulesRepeatWithinATightBudget(t *testing.T) {
	for _, rule := range []call.Retransmit{call.RetransmitSender, call.RetransmitReceiver, call.RetransmitHybrid} {
		r := newRig(t)
		r.Classes, r.Budget, r.Retransmit, r.FirstFrameDelivered = []links.Class{premium}, 250, rule, true
		r.forward.Loss, r.duration = spell{otherwise: 0.1}, 2000*ms
		o := r.simulate(t)
		if o.metric["repeats"] < 0.7*o.metric["lost_channel"] || o.metric["cost"] > 2*250 {
			t.Errorf("rule %d: %v repeats for %v losses, at a cost of %v", rule, o.metric["repeats"], o.metric["lost_channel"], o.metric["cost"])
		}
	}
}

// A frame too large for its deadline expires as it is captured, and so looks missing while it is being coded.
func TestARuleSendsNothingBeforeItIsCoded(t *testing.T) {
	r := newRig(t)
	r.Retransmit, r.Coding.Packing, r.Deadline, r.ReportInterval = call.RetransmitSender, 9, 70*ms, 2*ms
	r.Rate = 64 * sim.Kbps
	r.forward.Delay, r.reverse.Delay, r.duration = 0, 0, 500*ms
	o := r.simulate(t)
	if o.metric["expired"] == 0 {
		t.Fatal("nothing expired")
	}
	for _, p := range o.packets {
		if coded := o.frames[p.Frame].Captured + 33*ms; p.Sent < coded {
			t.Errorf("frame %d left at %v, and was coded by %v", p.Frame, p.Sent, coded)
		}
	}
}

func TestRulesRepeatOnlyWhatHasTime(t *testing.T) {
	t.Parallel()
	for name, rule := range map[string]call.Retransmit{"receiver": call.RetransmitReceiver, "sender": call.RetransmitSender, "hybrid": call.RetransmitHybrid} {
		r := newRig(t)
		r.Retransmit, r.RetransmitSlack, r.forward.Loss, r.duration = rule, 5*ms, listed{50, 100, 101}, sim.Second
		if m := r.simulate(t).metric; m["repeats"] != 3 || m["residual_loss"] != 0 || m["sent_kbps"] > 360 {
			t.Errorf("%s, with time: %v", name, m)
		}
		r.forward.Delay, r.reverse.Delay = 60*ms, 60*ms
		if m := r.simulate(t).metric; m["repeats"] != 0 {
			t.Errorf("%s, without: %v", name, m)
		}
	}
}

func TestOnlyTheSendersRuleSurvivesALostRequest(t *testing.T) {
	t.Parallel()
	for rule, want := range map[call.Retransmit]float64{call.RetransmitReceiver: 0, call.RetransmitSender: 1} {
		r := newRig(t)
		r.Retransmit, r.forward.Loss, r.duration = rule, listed{50}, sim.Second
		lost := r.simulate(t).packetNumber(50).Sent + r.forward.Delay
		r.reverse.Loss = spell{from: lost, to: lost + 20*ms, rate: 1}
		if m := r.simulate(t).metric; m["repeats"] != want {
			t.Errorf("rule %d: %v", rule, m)
		}
	}
}
