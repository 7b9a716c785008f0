package video

import (
	"slices"

	"github.com/vidsim/vidsim/video/internal/optimize"
)

// A shape is what is decided for a frame as a whole.
type shape struct {
	// bundles is how many groups the GOBs are sent in.
	bundles int
	// parity packets go by this one of the poser's ways. A spread frame's packets all do.
	parity, way int
}

// bundle returns the GOBs of a shape's i-th bundle.
func (s shape) bundle(i, gobs int) (first, end int) {
	return i * gobs / s.bundles, (i + 1) * gobs / s.bundles
}

// A shaper searches for a frame's best shape, solving each shape's problem in
// full. Frames are like their neighbours, so it climbs from the last one's.
type shaper struct {
	poser
	solver optimize.Solver
	// packings lists the numbers of bundles that may be used, rising.
	packings []int
	thrift   thrift

	best  shape
	plan  optimize.Plan
	found bool
	tried []shape
}

func newShaper(c setup) *shaper {
	gobs, packing := c.layout.GOBs, c.Packing
	// Rate control has its own way to save for later frames.
	s := &shaper{poser: poser{parity: c.Parity, frameRate: c.rate}, thrift: thrift{on: c.Modes == PerMacroblock && c.RateControl == nil}}
	if packing == 0 && (s.parity.Scheme == SpreadGOBs || s.parity.Packets > 0) {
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
	if s.fixesPackets() {
		s.best.parity = s.parity.Packets - s.best.bundles
	}
	return s
}

// search reports whether any shape can be sent at all.
func (s *shaper) search() bool {
	s.best.way = min(s.best.way, len(s.plain)-1)
	s.keep()
	s.leap()
	for before := (shape{}); before != s.best; {
		before = s.best
		s.step()
	}
	return s.found
}

func (s *shaper) choosesParity() bool {
	return s.parity.Scheme == ParityPackets && s.parity.Packets == 0
}

const waysTriedEachFrame = 4

// leap tries what small steps may not reach, with each packing in turn: one
// parity packet is often worse than both none and several.
func (s *shaper) leap() {
	if from := s.best; s.choosesParity() {
		bare := shape{bundles: s.packings[s.frame%len(s.packings)], way: from.way}
		if from.parity > 0 {
			s.try(bare)
		}
		if loss := s.worstLoss(); loss > 0 {
			turn := s.frame / len(s.packings)
			bare.way = turn / 2 % len(s.plain)
			bare.parity = 1 + turn%2 + int(2*min(loss, 0.4)*float64(s.sourcePackets(bare)))
			s.try(bare)
		}
	}
	if from := s.best; from.parity > 0 || s.parity.Scheme == SpreadGOBs {
		tries := min(len(s.plain), waysTriedEachFrame)
		if s.frame <= 1 { // there is nothing to go by yet
			tries = len(s.plain)
		}
		for i := range tries {
			from.way = (s.frame*waysTriedEachFrame + i) % len(s.plain)
			s.try(from)
		}
	}
}

// worstLoss returns the most that any way loses of packets that leave promptly.
func (s *shaper) worstLoss() (worst float64) {
	slack := s.request.firstSlack(s.period())
	for t := range s.plain {
		packet := s.typical(&s.plain[t], s.best.bundles)
		worst = max(worst, packet.miss(slack))
	}
	return worst
}

func (s *shaper) step() {
	from := s.best
	if s.choosesParity() && (from.parity > 0 || s.worstLoss() > 0) {
		stride := max(1, from.parity/4)
		for _, parity := range [...]int{from.parity - stride, from.parity + stride} {
			if parity >= 0 && parity <= 3*s.sourcePackets(from) {
				s.try(shape{bundles: from.bundles, parity: parity, way: from.way})
			}
		}
	}
	at := slices.Index(s.packings, from.bundles)
	for _, i := range [...]int{at - 1, at + 1} {
		if i >= 0 && i < len(s.packings) {
			s.try(shape{bundles: s.packings[i], parity: s.best.parity, way: from.way})
		}
	}
}

// try keeps a shape's plan if it is the best so far. A blind plan is judged by
// what it would really bring.
func (s *shaper) try(candidate shape) {
	if slices.Contains(s.tried, candidate) {
		return
	}
	s.tried = append(s.tried, candidate)
	if candidate.parity > 0 && s.barred(Offer{Frame: s.frame, GOB: -1})>>s.plain[candidate.way].Class&1 == 1 {
		return
	}
	plan := s.solver.Solve(s.priced(candidate, s.blind))
	if plan == nil {
		return
	}
	if s.blind {
		plan.Distortion = s.solver.Evaluate(s.priced(candidate, false), plan.Choices).Distortion
	}
	if !s.found || s.request.Goal.posed().Prefers(plan, &s.plan) {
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
func (s *shaper) keep() bool {
	s.found, s.tried = false, s.tried[:0]
	s.try(s.best)
	return s.found
}

// appendRepeats appends the way that the best plan gives each of the request's repeats.
func (s *shaper) appendRepeats(ways []Way) []Way {
	for _, choice := range s.plan.Choices[:len(s.request.Repeats)] {
		way := unsentWay
		if choice.Transport != optimize.Unsent {
			way = wayOf(&s.plain[choice.Transport])
		}
		ways = append(ways, way)
	}
	return ways
}

// record puts the best plan's choices in a decision, and leaves its problem posed.
func (s *shaper) record(d *decision) {
	repeats := len(s.request.Repeats)
	stages := s.pose(s.best, false).Stages[repeats:]
	d.bundles, d.overBudget = d.bundles[:0], s.plan.OverBudget
	if d.parity, d.parityWay = s.best.parity, wayOf(&s.plain[s.best.way]); s.fixesPackets() {
		d.packets = s.parity.Packets
	}
	if s.request.Unprotected {
		d.parity, d.packets = 0, 0
	}
	for i, choice := range s.plan.Choices[repeats:] {
		first, end := s.best.bundle(i, len(s.menus))
		transport := &stages[i].Transports[choice.Transport]
		d.bundles = append(d.bundles, Bundle{First: first, End: end, GOB: first, Way: wayOf(transport), Needed: transport.Spread.Needed})
		d.spread = transport.Spread.Packets
		for gob := first; gob < end; gob++ {
			d.adopt(gob, s.mixtures[i].Recipe(choice.Candidate, gob-first))
		}
	}
}
