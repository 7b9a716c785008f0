package call_test

import (
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// With layers, a packet's number in its frame is not its row.
func TestAPolicyKnowsARepeatByTheRowThatItFirstHad(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.Retransmit, r.forward.Loss, r.duration = call.RetransmitOptimal, loss.Bernoulli{Rate: 0.2}, sim.Second
	r.Coding.Packing, r.Coding.Layers = 3, video.Layers{Kind: video.SNRLayers, BaseRate: r.Rate / 2}
	rows, repeats := map[int]bool{}, 0
	r.Policy = policyOf(func(p call.Offer, _ links.Class) bool {
		if !p.Repeat {
			rows[p.GOB] = true
		} else if repeats++; !rows[p.GOB] {
			t.Errorf("a repeat has row %d, but packets start at %v", p.GOB, rows)
		}
		return true
	})
	if r.simulate(t); repeats == 0 {
		t.Error("no repeat was weighed")
	}
}
