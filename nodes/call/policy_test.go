package call_test

import (
	"strings"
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

// policyOf adapts a function.
type policyOf func(call.Offer, links.Class) bool

func (p policyOf) Allows(packet call.Offer, class links.Class) bool { return p(packet, class) }

func TestAPolicyMarksPackets(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.Classes, r.Retransmit, r.forward.Loss, r.duration = []links.Class{premium, bestEffort}, call.RetransmitOptimal, listed{50}, sim.Second
	r.Policy = policyOf(func(p call.Offer, class links.Class) bool { return !p.Repeat && (p.GOB < 3) == (class == premium) })
	for _, p := range r.simulate(t).packets {
		if p.Kind == "repeat" || p.Kind == "video" && (p.GOB < 3) != (p.Class == premium.Name) {
			t.Fatalf("%+v", p)
		}
	}
	r.Policy = policyOf(func(p call.Offer, _ links.Class) bool { return p.GOB != 4 })
	if _, err := r.simulation(t).Run(t.Context()); err == nil || !strings.Contains(err.Error(), "policy") {
		t.Errorf("a policy that allows nothing gives %v", err)
	}
}
