package call

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const (
	// patience is how long after its display the sender waits to hear of a frame.
	patience = path.Memory / 2
	// A change in a chance of loss is not worth a rerun of the distortion
	// estimate unless it exceeds both of these.
	negligibleShare, negligibleChance = 0.05, 0.001
)

// review folds what feedback has said into the encoder's view of past frames,
// finds the repeats that could still help, and lets go of settled frames.
func (s *sender) review(now sim.Time) {
	s.offers, s.request.Repeats = s.offers[:0], s.request.Repeats[:0]
	h := &s.history
	for i := h.settled; i < h.frames.Len(); i++ {
		f := h.at(i)
		final := s.judge(f)
		if s.mayRepeat(f, now) {
			final = false
			s.repeater.consider(f, now)
		}
		s.tell(f)
		if h.settled == i && (final || now > s.lastUse(f)+patience) {
			h.settled++
			s.planner.Settle(f.number)
		}
	}
	for h.settled > 0 && now > s.lastUse(h.at(0))+s.repeater.lingers() && !h.at(0).waiting(s.buffer.left) {
		s.audit.Release(h.at(0).number)
		h.dropOldest()
	}
}

// lastUse returns the latest that the sender takes a frame to be shown.
func (s *sender) lastUse(f *sentFrame) sim.Time { return s.Display(f.number) - min(0, s.onward) }

// tell passes a frame's chances on to the encoder.
func (s *sender) tell(f *sentFrame) {
	differs := func(now, told float64) bool {
		doubt := min(now, 1-now)
		return now != told && (doubt == 0 || math.Abs(now-told) > max(negligibleShare*doubt, negligibleChance))
	}
	for i := range f.chances {
		if c := &f.chances[i]; differs(c.loss, c.toldLoss) || c.loss > 0 && differs(c.above, c.toldAbove) {
			c.toldLoss, c.toldAbove = c.loss, c.above
			s.planner.SetLoss(f.number, f.Bundles[i], c.loss, c.above)
		}
	}
}

// target returns when a bundle must reach whatever sends the reports.
func (s *sender) target(f *sentFrame, bundle int) sim.Time {
	return s.Due(f.number, &f.Layout, bundle) - s.onward
}

// judge works out a frame's chances from the reports so far, and returns
// whether no later report can change them.
func (s *sender) judge(f *sentFrame) (final bool) {
	final = true
	for i := range f.chances {
		f.chances[i].loss = 0
	}
	for i, need := range f.Needs {
		outlook := s.needOutlook(f, need)
		if block := f.sends[max(need.Packet, 0)].block; block != nil && outlook.Miss > 0 {
			span := s.spanOutlook(block, s.target(f, need.Bundle))
			outlook = path.Outlook{Miss: outlook.Miss * span.Miss, Overdue: outlook.Overdue && span.Overdue, Final: outlook.Final && span.Final}
		}
		f.failed[i], final = outlook.Overdue, final && outlook.Final
		c := &f.chances[need.Bundle]
		if i == 0 || f.Needs[i-1].Bundle != need.Bundle {
			c.above = s.lossAbove(f, i, outlook.Miss)
		}
		if !outlook.Overdue {
			outlook.Miss *= s.unrepeated(f, need)
		}
		c.loss += (1 - c.loss) * outlook.Miss
	}
	if s.UDPLite || s.downlink != nil {
		s.addUnseen(f)
	}
	return final
}

// addUnseen adds what no report tells of: flipped bits, which count as the loss
// of their GOB, and losses beyond a proxy.
func (s *sender) addUnseen(f *sentFrame) {
	for i, bundle := range f.Bundles {
		c, need := &f.chances[i], f.Needs[slices.IndexFunc(f.Needs, func(n framing.Need) bool { return n.Bundle == i })]
		a, _ := f.sends[max(need.Packet, 0)].latest()
		packets := max(bundle.Needed, s.packetsFor(f.sizes[i]))
		unseen := video.RadioOutlook{Bursts: a.radio.Bursts, Unseen: a.radio.Unseen}
		if spoilt := (1 - c.loss) * unseen.Spoilt(packets, float64(f.sizes[i])/float64(bundle.End-bundle.First)); spoilt > 0 {
			c.above, c.loss = c.above*c.loss/(c.loss+spoilt), c.loss+spoilt
		}
	}
}

// needOutlook leaves the odds set to the need's block, unless the need is plain or safe.
func (s *sender) needOutlook(f *sentFrame, need framing.Need) path.Outlook {
	due, block := s.target(f, need.Bundle), f.Blocks[need.Block]
	all := path.Outlook{Overdue: true, Final: true}
	var own []int
	if need.Packet != framing.None {
		if all = s.packetOutlook(f, need.Packet, due); all.Miss == 0 || need.Plain() {
			return all
		}
		own = []int{need.Packet - block.First}
	}
	overdue := 0
	s.odds.Miss, s.odds.Correlation = s.odds.Miss[:0], s.request.Classes[f.Packets[block.End-1].Class].Correlation
	for packet := block.First; packet < block.End; packet++ {
		single := s.packetOutlook(f, packet, due)
		s.odds.Miss, all.Final = append(s.odds.Miss, single.Miss), all.Final && single.Final
		if single.Overdue {
			overdue++
		}
	}
	made, otherwise := 1.0, 0.0
	if s.uplink != nil {
		made, otherwise = s.allowForUplink(f, need, own)
	}
	all.Miss, all.Overdue = min(1, otherwise+made*s.odds.Failure(need.Tolerated, own...)), all.Overdue && overdue > need.Tolerated
	return all
}

// lossAbove returns the chance that the bundle above is lost, given that the
// i-th need, just judged to fail with the given probability, does.
func (s *sender) lossAbove(f *sentFrame, i int, failure float64) float64 {
	if i == 0 {
		return 1
	}
	need, before := f.Needs[i], f.Needs[i-1]
	above := f.chances[before.Bundle].loss
	switch {
	case above == 0 || above == 1 || failure == 0 || failure == 1 || need.Block != before.Block:
		return above
	case need.Plain():
		if class := f.Packets[need.Packet].Class; class == f.Packets[before.Packet].Class {
			return above + (1-above)*s.request.Classes[class].Correlation
		}
		return above
	}
	var both []int
	if first := f.Blocks[need.Block].First; need.Packet != framing.None {
		both = []int{before.Packet - first, need.Packet - first}
	}
	return max(above, s.odds.Failure(max(need.Tolerated, before.Tolerated), both...)/failure)
}

// unrepeated returns the chance that no later repeat makes good a need that fails.
// The sender can tell that it has failed once its last packet has.
func (s *sender) unrepeated(f *sentFrame, need framing.Need) float64 {
	if s.Retransmit == RetransmitNone || need.Packet != framing.None && f.spent(need.Packet, s.flow.Engine.Now()) {
		return 1
	}
	packets := f.Blocks[need.Block]
	if need.Plain() {
		packets = framing.Block{First: need.Packet, End: need.Packet + 1}
	}
	last := attempt{leaves: -1}
	for i := packets.First; i < packets.End; i++ {
		if a, sent := f.sends[i].latest(); sent && a.leaves > last.leaves {
			last = a
		}
	}
	return s.repair.Unrepaired(last.class, s.target(f, need.Bundle)-last.leaves, last.leaves-s.Capture(f.number))
}

// packetOutlook combines those of a packet's attempts to arrive by due.
func (s *sender) packetOutlook(f *sentFrame, packet int, due sim.Time) path.Outlook {
	all, sends, size := path.Outlook{Miss: 1, Overdue: true, Final: true}, &f.sends[packet], s.Header+f.Packets[packet].Size
	for _, a := range sends.attempts {
		single, heardOf := path.Outlook{}, s.Feedback && a.sequence < s.buffer.left
		if heardOf {
			single, heardOf = s.tracker.Outlook(a.sequence, due)
		}
		if !heardOf {
			single = path.Outlook{Miss: s.tracker.Classes[a.class].Miss(size, a.radio, due-a.leaves), Final: !s.Feedback}
		}
		if single.Final && single.Miss == 0 {
			return single
		}
		all = path.Outlook{Miss: all.Miss * single.Miss, Overdue: all.Overdue && single.Overdue, Final: all.Final && single.Final}
	}
	if a := sends.planned; sends.isPlanned {
		return path.Outlook{Miss: all.Miss * s.tracker.Classes[a.class].Miss(size, a.radio, due-a.leaves)}
	}
	return all
}
