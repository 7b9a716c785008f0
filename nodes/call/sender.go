package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/audit"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/scratch"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/fec"
)

// A sender has each frame planned in the light of feedback, and puts the plan's packets in the buffer.
// What differs between flows is behind its pacer, planner and repeater, and the session's conveyor.
type sender struct {
	*session
	pacer    pacer
	planner  planner
	repeater repeater
	timer    *sim.Timer

	// What it knows of the path.
	tracker     *path.Tracker
	radios      *path.Radios
	beyondProxy *path.LeastDelay // of the links after a downlink proxy
	ways        []video.Way
	repair      *path.RepairForecast
	probes      bool
	odds        fec.Odds

	budget  budget
	packer  framing.Packer
	spans   spans
	buffer  buffer
	history history
	tally   sendingTally

	audit audit.Audience
	// deliver hands the receivers a packet of the first frame beforehand.
	deliver func(h rtp.Header, payload []byte)

	// frame is the one in hand or, between frames, the next.
	frame        int
	request      video.Request
	offers       []offer // one for each of the request's repeats
	reconsidered bool
	record       results.Frame
	energy       sim.Energy // that the frame is expected to take
}

func newSender(shared *session, auditors audit.Audience, deliver func(rtp.Header, []byte)) (s *sender, err error) {
	tracker, classes := newTracker(shared), len(shared.Classes)
	s = &sender{
		session: shared, pacer: newPacer(&shared.Config, tracker),
		tracker: tracker, repair: path.NewRepairForecast(shared.repairSettings(), tracker), probes: shared.sendsProbes(),
		budget: newBudget(shared), packer: framing.Packer{Room: int(shared.MTU - shared.Header)},
		buffer: buffer{session: shared, tracker: tracker}, tally: sendingTally{classSizes: make([]sim.Size, classes)},
		audit: auditors, deliver: deliver, record: results.Frame{ClassSizes: make([]sim.Size, classes)},
	}
	s.request = video.Request{
		Classes: make([]video.Class, classes), Header: s.Header, MTU: s.MTU, Slots: make([]video.Slot, s.GOBs), Reconsider: s.reconsider,
	}
	if s.Policy != nil {
		s.request.Allows = s.allows
	}
	s.meetRadios()
	if s.planner, err = newPlanner(shared, s.radios); err != nil {
		return nil, err
	}
	if s.Feedback {
		s.flow.Backward.Receive = s.hear
	}
	s.timer = s.flow.Engine.NewTimer(s.tick)
	s.scheduleCapture()
	s.repeater = newRepeater(s) // whose own events must follow the frame of the same instant
	return s, nil
}

func (s *sender) hear(p *links.Packet) {
	now := s.flow.Engine.Now()
	if rtp.IsRequest(p.Payload) {
		s.answer(p.Payload, now)
		return
	}
	lag, report := rtp.ReadReport(p.Payload)
	if s.tracker.Hear(report, now); s.stalls() {
		s.onward = min(s.onward, -lag-s.Grace)
	}
	s.pacer.reported(now)
	s.repeater.reported(now)
}

// sendNext takes one frame through the pipeline.
func (s *sender) sendNext(now sim.Time) error {
	s.survey(now)
	send := s.sendFrame
	if s.frame == 0 && s.FirstFrameDelivered {
		send = s.deliverFirstFrame
	}
	plan, err := send(now)
	if err != nil {
		return err
	}
	s.publish(plan)
	s.frame++
	return nil
}

func (s *sender) sendFrame(now sim.Time) (*video.Plan, error) {
	s.budget.open(s.frame)
	s.probe(now)
	s.review(now)
	s.allot(now)
	plan, err := s.planner.Plan(s.frame, &s.request)
	if err != nil {
		return nil, err
	}
	s.sendRepeats(plan.Repeats, now)
	f, err := s.pack(plan)
	if err != nil {
		return nil, err
	}
	s.audit.Coded(plan, &f.Layout)
	s.repeater.admit(f)
	s.judge(f)
	s.planner.Observe(f)
	s.tell(f)
	s.record.OverBudget, s.record.ExpectedMSE = plan.OverBudget, s.planner.Estimate()
	s.budget.spareDistortion -= s.record.ExpectedMSE
	s.countSource(plan, f)
	return plan, nil
}

// pack cuts a plan into packets, and adds them to the history.
func (s *sender) pack(plan *video.Plan) (*sentFrame, error) {
	f := scratch.Reuse(&s.history.spare)
	if err := s.packer.Pack(&f.Frame, plan); err != nil {
		return nil, err
	}
	s.history.add(f, rtp.Header{Frame: s.frame, GOBs: len(plan.Units), Encoding: plan.Encoding}, plan.Units)
	f.frameType, s.leftOut[s.frame] = s.typeOf(s.frame, plan), len(f.Needs) == 0
	return f, nil
}

func (s *sender) countSource(plan *video.Plan, f *sentFrame) {
	for _, gob := range plan.Units {
		s.record.SourceSize += sim.Size(len(gob))
	}
	if plan.Spread == 0 {
		return
	}
	// Weaker bundles leave room for parity within the source packets, of which some may have expired.
	var all, sent sim.Size
	for i, packet := range f.Packets {
		if !packet.Parity {
			all, sent = all+packet.Size, sent+packet.Size*sim.Size(len(f.sends[i].attempts))
		}
	}
	s.record.ParitySize += (all - s.record.SourceSize) * sent / all
}

// publish tells the auditors about a frame, and starts the next one's record.
func (s *sender) publish(plan *video.Plan) {
	r := &s.record
	r.Number, r.Captured, r.GOBHeight, r.Quantizer = s.frame, s.Capture(s.frame), s.GOBHeight, plan.Quantizer
	r.IntraBlocks, r.InterBlocks, r.SkippedBlocks = plan.IntraBlocks, plan.InterBlocks, plan.SkippedBlocks
	r.Encoding, r.Skipped = plan.Encoding, plan.Skipped
	s.audit.Published(r, s.energy)
	clear(r.ClassSizes)
	s.record, s.energy = results.Frame{ClassSizes: r.ClassSizes}, 0
}
