package call_test

import (
	"math"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/sim"
)

func TestCheckNamesTheKeyAtFault(t *testing.T) {
	base := newRig(t)
	for _, test := range []struct {
		change    func(*rig)
		key, says string
		warning   bool
	}{
		{func(r *rig) { r.Rate = 0 }, "rate", `class "best-effort" has no rate`, false},
		{func(r *rig) { r.Rate = 64 * sim.Kbps }, "rate", "less than the 99kbps", true},
		{func(r *rig) { r.MTU = 50 }, "mtu", "at least 72B", false},
		{func(r *rig) { r.Deadline = 30 * ms }, "deadline", "take 37.037ms", false},
		{func(r *rig) { r.Deadline, r.Coding.Packing = 75*ms, 9 }, "deadline", "waits for 9 GOBs", true},
		{func(r *rig) { r.CodingTime = new(40 * ms) }, "coding_time", "at most 33.333ms", false},
		{func(r *rig) { r.Backlog = new(180 * ms) }, "backlog", "162.96ms", false},
		{func(r *rig) { r.Feedback = false }, "feedback", "perfect", true},
		{func(r *rig) { r.Classes, r.Budget = []links.Class{premium}, 50 }, "budget", "about 99 a second", true},
		{func(r *rig) { r.Feedback, r.KnowledgeGiven, r.Retransmit = false, true, call.RetransmitOptimal }, "retransmit", "feedback", false},
	} {
		r := *base
		test.change(&r)
		got := r.Check([]*links.Config{&r.forward})
		if len(got) != 1 || got[0].Key != test.key || got[0].Warning != test.warning || !strings.Contains(got[0].Message, test.says) {
			t.Errorf("got %+v, want %s: ...%s...", got, test.key, test.says)
		}
	}
	if got := base.Check([]*links.Config{&base.forward}); len(got) > 0 {
		t.Errorf("a sound call has problems: %+v", got)
	}
	// Coding and decoding nine GOBs in turn takes ten ninths of a frame period.
	base.Deadline = 50 * ms
	if got, want := base.TimeToArrive().Milliseconds(), 50-1000.0/30*10/9; !(math.Abs(got-want) <= 1e-3) {
		t.Errorf("a packet has %vms to arrive; want %v", got, want)
	}
}
