package video

import (
	"slices"

	"github.com/vidsim/vidsim/video/internal/optimize"
)

// A shaper searches for a frame's best shape, solving each shape's problem in
// full. Frames are like their neighbours, so it climbs from the last one's.
type shaper struct {
	*poser
	solver optimize.Solver
	// packings lists the numbers of bundles that may be used, rising.
	packings []int
	// interlaced says that all of a frame has one strength, even if it is sliced.
	interlaced bool
	thrift     thrift

	best  shape
	plan  optimize.Plan
	found bool
	tried []shape
}

func newShaper(p *poser, coding Coding) *shaper {
	gobs, packing := len(p.menus), coding.Packing
	s := &shaper{poser: p, interlaced: packing == WholeFrame, thrift: thrift{on: coding.Modes == PerMacroblock}}
	if packing == 0 && (p.parity.Scheme == SpreadGOBs || p.parity.Packets > 0) {
		packing = 1
	}
	if packing > 0 {
		s.packings = []int{Bundles(gobs, packing)}
	} else {
		for n := gobs; n > 0; n = min(n-1, (2*n+1)/3) {
			s.packings = append(s.packings, n)
		}
		slices.Reverse(s.packings)
	}
	s.best.bundles = s.packings[len(s.packings)/2]
	if p.fixesPackets() {
		s.best.parity = p.parity.Packets - s.best.bundles
	}
	return s
}

// Bundles returns how many packets some GOBs take, at most packing to each.
func Bundles(gobs, packing int) int { return (gobs + packing - 1) / packing }

// search reports whether any shape can be sent at all.
func (s *shaper) search(blind bool) bool {
	s.best.way = min(s.best.way, len(s.plain)-1)
	s.keep(blind)
	s.leap(blind)
	for before := (shape{}); before != s.best; {
		before = s.best
		s.step(blind)
	}
	return s.found
}

func (s *shaper) choosesParity() bool {
	return s.parity.Scheme == ParityPackets && s.parity.Packets == 0
}

const waysTriedEachFrame = 4

// leap tries what small steps may not reach, with each packing in turn: one
// parity packet is often worse than both none and several.
func (s *shaper) leap(blind bool) {
	if from := s.best; s.choosesParity() {
		bare := shape{bundles: s.packings[s.frame%len(s.packings)], way: from.way}
		if from.parity > 0 {
			s.try(bare, blind)
		}
		if loss := s.worstLoss(); loss > 0 {
			turn := s.frame / len(s.packings)
			bare.way = turn / 2 % len(s.plain)
			bare.parity = 1 + turn%2 + int(2*min(loss, 0.4)*float64(s.sourcePackets(bare)))
			s.try(bare, blind)
		}
	}
	if from := s.best; from.parity > 0 || s.parity.Scheme == SpreadGOBs {
		tries := min(len(s.plain), waysTriedEachFrame)
		if s.frame <= 1 { // there is nothing to go by yet
			tries = len(s.plain)
		}
		for i := range tries {
			from.way = (s.frame*waysTriedEachFrame + i) % len(s.plain)
			s.try(from, blind)
		}
	}
}

// worstLoss returns the most that any way loses of packets that leave promptly.
func (s *shaper) worstLoss() (worst float64) {
	slack := s.request.Slots[0].Due - max(s.request.Free, s.request.Slots[0].Ready) - s.period()
	for t := range s.plain {
		packet := s.typical(&s.plain[t], s.best.bundles)
		worst = max(worst, packet.miss(slack))
	}
	return worst
}

func (s *shaper) step(blind bool) {
	from := s.best
	if s.choosesParity() && (from.parity > 0 || s.worstLoss() > 0) {
		stride := max(1, from.parity/4)
		for _, parity := range [...]int{from.parity - stride, from.parity + stride} {
			if parity >= 0 && parity <= 3*s.sourcePackets(from) {
				s.try(shape{bundles: from.bundles, parity: parity, way: from.way}, blind)
			}
		}
	}
	at := slices.Index(s.packings, from.bundles)
	for _, i := range [...]int{at - 1, at + 1} {
		if i >= 0 && i < len(s.packings) {
			s.try(shape{bundles: s.packings[i], parity: s.best.parity, way: from.way}, blind)
		}
	}
}

// try keeps a shape's plan if it is the best so far. A blind plan is judged by
// what it would really bring.
func (s *shaper) try(candidate shape, blind bool) {
	if slices.Contains(s.tried, candidate) {
		return
	}
	s.tried = append(s.tried, candidate)
	if candidate.parity > 0 && s.barred(Offer{Frame: s.frame, GOB: -1})>>s.plain[candidate.way].Class&1 == 1 {
		return
	}
	plan := s.solver.Solve(s.priced(candidate, blind))
	if plan == nil {
		return
	}
	if blind {
		plan.Distortion = s.solver.Evaluate(s.priced(candidate, false), plan.Choices).Distortion
	}
	if !s.found || s.request.Goal.Prefers(plan, &s.plan) {
		s.best, s.found = candidate, true
		s.plan.CopyFrom(plan)
	}
}

func (s *shaper) priced(candidate shape, blind bool) *optimize.Problem {
	problem := s.pose(candidate, blind)
	s.thrift.apply(problem)
	return problem
}

// keep solves the best shape again, for new menus or repeats.
func (s *shaper) keep(blind bool) bool {
	s.found, s.tried = false, s.tried[:0]
	s.try(s.best, blind)
	return s.found
}
