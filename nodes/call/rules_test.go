package call_test

import (
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/call"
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
