package call

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/framing"
)

// allowForUplink is for a proxy beyond the sender's radio, which makes a block's
// parity only if all its sources get that far. It returns the chance of that,
// and the chance that the need fails with no parity made. It changes the odds
// of the need's block to those given that it is made.
func (s *sender) allowForUplink(f *sentFrame, need framing.Need, own []int) (made, failsWithout float64) {
	block, miss := f.Blocks[need.Block], s.odds.Miss
	sources := slices.IndexFunc(f.Packets[block.First:block.End], func(p framing.Packet) bool { return p.Parity })
	if sources < 0 || slices.Contains(miss[sources:], 0) {
		return 1, 0
	}
	unprotected := func() float64 {
		s.odds.Miss = miss[:sources]
		failure := s.odds.Failure(need.Tolerated-(len(miss)-sources), own...)
		s.odds.Miss = miss
		return failure
	}
	failsWithout, made = unprotected(), 1
	for i := range miss {
		short := miss[i] * s.shareShortOfProxy(f, block.First+i, need.Bundle)
		if i < sources {
			made *= 1 - short
		}
		if short < 1 {
			miss[i] = (miss[i] - short) / (1 - short)
		}
	}
	return made, max(0, failsWithout-made*unprotected())
}

// shareShortOfProxy returns the chance that a packet that misses has not even passed the proxy.
func (s *sender) shareShortOfProxy(f *sentFrame, packet, bundle int) float64 {
	share, sends := 1.0, &f.sends[packet]
	include := func(a attempt) {
		miss := s.tracker.Classes[a.class].Miss(s.Header+f.Packets[packet].Size, a.radio, s.target(f, bundle)-a.leaves)
		if miss > 0 {
			share *= min(1, a.radio.Unprotected/miss)
		}
	}
	for _, a := range sends.attempts {
		include(a)
	}
	if sends.isPlanned {
		include(sends.planned)
	}
	return share
}
