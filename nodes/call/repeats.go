package call

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// An offer is a missing packet whose repeat could still arrive in time.
type offer struct {
	frame  *sentFrame
	packet int
	due    sim.Time
	// Offers of one group gain from each other: the fragments of a bundle, or
	// the packets of a block with parity.
	group int
	gain  float64
}

func (o *offer) size() sim.Size { return o.frame.Packets[o.packet].Size }

// mayRepeat reports whether a judged frame has a failed need that a repeat could be in time for.
func (s *sender) mayRepeat(f *sentFrame, now sim.Time) bool {
	if s.Retransmit == RetransmitNone || s.outOfWindow(f) {
		return false
	}
	for i, need := range f.Needs {
		if f.failed[i] && s.couldArrive(0, now, s.target(f, need.Bundle)) {
			return true
		}
	}
	return false
}

func (s *sender) outOfWindow(f *sentFrame) bool {
	return s.RetransmitWindow > 0 && s.frame-f.number > s.RetransmitWindow
}

// couldArrive reports whether a payload queued at once could be in time in some way.
func (s *sender) couldArrive(payload sim.Size, now, due sim.Time) bool {
	return slices.ContainsFunc(s.ways, func(way video.Way) bool { return !s.tooLate(way, payload, now, due) })
}

// appendOffers lists the repeats that could help a judged frame. In a block
// with parity any packet helps all, so the smallest come first.
func (s *sender) appendOffers(offers []offer, f *sentFrame, now sim.Time) []offer {
	start := len(offers)
	for i, need := range f.Needs {
		if !f.failed[i] {
			continue
		}
		o, packets := offer{frame: f, due: s.target(f, need.Bundle), group: need.Block}, f.Blocks[need.Block]
		if need.Plain() {
			o.group = len(f.Blocks) + need.Bundle
		}
		if need.Packet != framing.None {
			packets = framing.Block{First: need.Packet, End: need.Packet + 1}
		}
		for o.packet = packets.First; o.packet < packets.End; o.packet++ {
			listed := slices.ContainsFunc(offers[start:], func(other offer) bool { return other.packet == o.packet })
			listed = listed || s.uplink != nil && f.Packets[o.packet].Parity // which only the proxy makes
			if !listed && !f.spent(o.packet, now) && s.packetOutlook(f, o.packet, o.due).Overdue && s.couldArrive(o.size(), now, o.due) {
				offers = append(offers, o)
			}
		}
	}
	slices.SortStableFunc(offers[start:], func(a, b offer) int {
		return cmp.Or(cmp.Compare(a.group, b.group), cmp.Compare(a.size(), b.size()))
	})
	return offers
}

// offerRepeats tells the optimizer what each repeat of a judged frame is worth:
// the distortion that it removes once those before it are sent, with what it
// unlocks in its block (Zhai 2004, section 4.3.3). That takes a pass for each,
// rather than one for each subset. All are left planned, for the new frame to
// be coded as if they will be sent.
func (s *sender) offerRepeats(f *sentFrame, now sim.Time) {
	start := len(s.offers)
	s.offers = s.appendOffers(s.offers, f, now)
	offers := s.offers[start:]
	for i := range f.chances {
		f.chances[i].worth = 0
	}
	for i, need := range f.Needs {
		if c := &f.chances[need.Bundle]; f.failed[i] && c.worth == 0 {
			c.worth = s.planner.Worth(f.number, f.Bundles[need.Bundle])
		}
	}
	for i := range offers {
		o := &offers[i]
		way, loss := s.safestWay(o, now)
		before := f.harm()
		s.plan(o, way, now)
		if s.judge(f); loss < 1 {
			o.gain = max(0, before-f.harm()) / (1 - loss)
		}
	}
	s.poolGains(offers)
	for _, o := range offers {
		s.request.Repeats = append(s.request.Repeats, video.Repeat{
			Offer: o.posed(o.gain),
			Slot:  video.Slot{Ready: now, Due: o.due},
			Part:  f.partOf(o.packet),
		})
	}
}

// posed describes a repeat to the optimizer and to a policy.
func (o *offer) posed(worth float64) video.Offer {
	posed := video.Offer{Frame: o.frame.number, GOB: -1, Repeat: true, Size: o.size(), Worth: worth}
	if bundle := o.frame.Packets[o.packet].Bundle; bundle != framing.None {
		posed.GOB = o.frame.Bundles[bundle].GOB
	}
	return posed
}

func (s *sender) safestWay(o *offer, now sim.Time) (best video.Way, least float64) {
	least = 1
	for _, way := range s.ways {
		way = s.wayOfRepeat(o, way)
		slack := o.due - s.departure(way, o.size(), now)
		miss := s.tracker.Classes[way.Class].Miss(s.Header+o.size(), s.load(way, o.size()).radio, slack)
		if loss := miss * s.repair.Unrepaired(way.Class, slack, o.due-slack-s.Capture(o.frame.number)); loss < least {
			best, least = way, loss
		}
	}
	return best, least
}

// wayOfRepeat keeps a packet to its own way where the flow imposes one.
func (s *sender) wayOfRepeat(o *offer, chosen video.Way) video.Way {
	if s.Protection != nil {
		return o.frame.Packets[o.packet].Way
	}
	return chosen
}

func (s *sender) plan(o *offer, way video.Way, now sim.Time) {
	sends := &o.frame.sends[o.packet]
	if sends.isPlanned = way.Sent(); sends.isPlanned {
		way = s.wayOfRepeat(o, way)
		sends.planned = attempt{class: way.Class, radio: s.load(way, o.size()).radio, leaves: s.departure(way, o.size(), now)}
	}
}

// poolGains shares a repeat's gain with the earlier ones of its group that it
// depends on, by size, so that the optimizer takes or leaves them together.
func (s *sender) poolGains(offers []offer) {
	for len(offers) > 0 {
		var gain, size, best float64
		pooled := 1
		for i := 0; i < len(offers) && offers[i].group == offers[0].group; i++ {
			gain, size = gain+offers[i].gain, size+float64(s.Header+offers[i].size())
			if gain/size > best {
				pooled, best = i+1, gain/size
			}
		}
		for i := range offers[:pooled] {
			offers[i].gain = best * float64(s.Header+offers[i].size())
		}
		offers = offers[pooled:]
	}
}

// surprise is how much likelier a loss must turn out than a frame was coded for, to code it again.
const surprise = 0.3

// reconsider takes in the optimizer's choice of repeats. If it has refused some
// that the frame's coding counted on, it has the frame coded again, once.
func (s *sender) reconsider(ways []video.Way) (again bool) {
	now := s.flow.Engine.Now()
	for i, way := range ways {
		s.plan(&s.offers[i], way, now)
		s.request.Repeats[i].Withdrawn = !way.Sent()
	}
	for i, o := range s.offers {
		if i > 0 && o.frame == s.offers[i-1].frame {
			continue
		}
		s.judge(o.frame)
		for _, c := range o.frame.chances {
			again = again || c.worth > 0 && c.loss > c.toldLoss+surprise
		}
		s.tell(o.frame)
	}
	again, s.reconsidered = again && !s.reconsidered, true
	return again
}

// sendRepeats queues the repeats that the optimizer chose.
func (s *sender) sendRepeats(ways []video.Way, now sim.Time) {
	s.repair.Observe(s.request.Repeats, ways)
	for i, way := range ways {
		o := &s.offers[i]
		if o.frame.sends[o.packet].isPlanned = false; way.Sent() {
			s.queuePacket(rtp.KindRepeat, o.frame, o.packet, s.wayOfRepeat(o, way), video.Slot{Ready: now, Due: o.due})
		}
	}
	for i, o := range s.offers {
		if i == 0 || o.frame != s.offers[i-1].frame {
			s.judge(o.frame)
			s.tell(o.frame)
		}
	}
}
