package call

import (
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// deliveredPeriods is how many frames' worth of bits a delivered first frame
// may have, which gives it about the quality that later frames can keep up.
const deliveredPeriods = 5

// deliverFirstFrame codes frame 0 for a perfect path, and hands it straight to the receiver.
func (s *sender) deliverFirstFrame(sim.Time) (*video.Plan, error) {
	perfect := video.Class{Missing: video.NewLossCurve(0)}
	for _, class := range s.request.Classes {
		perfect.Rate = max(perfect.Rate, class.Rate)
	}
	if len(s.Coding.IntraQuantizers) > 0 {
		perfect.Rate = 1000 * sim.Gbps // the finest of them, whatever the classes
	}
	r := video.Request{Classes: []video.Class{perfect}, MTU: s.MTU, Slots: s.request.Slots, Time: deliveredPeriods * s.Period, Unprotected: true}
	for gob := range r.Slots {
		r.Slots[gob] = video.Slot{Due: sim.Never}
	}
	plan, err := s.planner.Plan(0, &r)
	if err != nil {
		return nil, err
	}
	s.record.ExpectedMSE = s.planner.Estimate()
	s.planner.Settle(0)
	s.audit.Coded(plan, &framing.Layout{})

	var f framing.Frame
	err = s.packer.Pack(&f, plan)
	for _, packet := range f.Packets {
		s.deliver(rtp.Header{GOBs: len(plan.Units)}, packet.Payload)
	}
	return plan, err
}
