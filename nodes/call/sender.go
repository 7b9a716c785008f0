package call

import (
	"math"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/nodes/internal/audit"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/scratch"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/fec"
	"github.com/vidsim/vidsim/video/stream"
)

// A sender has each frame planned in the light of feedback, and puts the plan's packets in the buffer.
type sender struct {
	*session
	planner     planner
	guarded     *guarded // that planner, if it is one
	packer      framing.Packer
	tracker     *path.Tracker
	radios      *path.Radios
	beyondProxy *path.LeastDelay // of the links after a downlink proxy
	ways        []video.Way
	controller  congestion.Controller // nil without congestion control
	repair      *path.RepairForecast
	budget      budget
	buffer      buffer
	history     history
	tally       sendingTally
	odds        fec.Odds
	timer       *sim.Timer

	// The codes whose blocks span frames, and how many blocks they have begun.
	spans      []*spanCode
	spanBlocks int
	spanOdds   fec.Odds

	// audit is told what was sent. Nothing comes back from it.
	audit audit.Audience
	// deliver hands the receiver a packet of the first frame beforehand.
	deliver func(h rtp.Header, payload []byte)

	// frame is the one in hand or, between frames, the next.
	frame        int
	request      video.Request
	offers       []offer // one for each of the request's repeats
	reconsidered bool
	record       results.Frame
	energy       sim.Energy // that the frame is expected to take
}

func newSender(shared *session, auditors audit.Audience, deliver func(rtp.Header, []byte)) (*sender, error) {
	tracker := newTracker(shared)
	s := &sender{
		session: shared, packer: framing.Packer{Room: int(shared.MTU - shared.Header)},
		tracker: tracker, repair: path.NewRepairForecast(shared.repairSettings(), tracker), budget: newBudget(shared),
		buffer: buffer{session: shared, tracker: tracker}, tally: sendingTally{classSizes: make([]sim.Size, len(shared.Classes))},
		audit: auditors, deliver: deliver,
		record: results.Frame{ClassSizes: make([]sim.Size, len(shared.Classes))},
	}
	s.request = video.Request{
		Classes: make([]video.Class, len(s.Classes)), Header: s.Header, MTU: s.MTU,
		Slots: make([]video.Slot, s.GOBs), Reconsider: s.reconsider,
	}
	s.meetRadios()
	if s.Policy != nil {
		s.request.Allows = s.allows
	}
	if s.Feedback {
		s.flow.Backward.Receive = s.hear
	}
	if s.Congestion != nil {
		s.controller = s.Congestion.NewController(s.Limits)
	}
	s.timer = s.flow.Engine.NewTimer(s.sendNext)
	s.scheduleCapture()
	return s, s.startPlanner()
}

func (s *sender) startPlanner() (err error) {
	if s.Stream == nil {
		if s.planner, err = newLivePlanner(s.session); err == nil && s.Protection != nil {
			s.guarded = newGuarded(s, s.planner)
			s.planner = s.guarded
			s.guarded.promoted, err = s.promotedShare()
		}
		return err
	}
	stored, err := newServer(s.session, s.radios)
	if s.planner = stored; s.schedules() {
		startDispatcher(s, stored)
	}
	return err
}

func newTracker(s *session) *path.Tracker {
	if !s.KnowledgeGiven {
		return path.NewLearning(len(s.Classes), s.Horizon()+s.Grace, s.Period)
	}
	return path.NewGiven(s.reported(s.flow.Forward.Hops), s.codePoints(), s.Horizon()+s.Grace)
}

// meetRadios lists the ways that packets can go.
func (s *sender) meetRadios() {
	s.radios, s.beyondProxy = s.Config.radios(s.flow.Forward.Hops), s.leastDelay(s.segments(s.flow.Forward.Hops).Beyond)
	for i := range s.radios.Options {
		s.request.Radios = append(s.request.Radios, &s.radios.Options[i])
	}
	s.request.Ladders = ladders(s.radios.Options)
	s.tally.byRadio = make([]int, max(1, len(s.radios.Options)))
	for class := range s.Classes {
		for radio := range s.tally.byRadio {
			s.ways = append(s.ways, video.Way{Class: class, Radio: radio})
		}
	}
}

func (s *sender) allows(packet video.Offer, class int) bool {
	return s.Policy == nil || s.Policy.Allows(packet, s.Classes[class])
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
	if s.controller != nil {
		s.controller.Observe(s.tracker.News(now))
	}
	if s.Retransmit == RetransmitSender {
		s.repeatMissing(now)
	}
}

func (s *sender) scheduleCapture() {
	if s.frame == s.frames {
		return
	}
	at := s.Capture(s.frame)
	if s.stalls() { // Nothing expires, so frames stay in store until the buffer has room.
		at = max(at, s.buffer.free-s.Period, s.flow.Engine.Now())
		if s.carriage.holdsBack() {
			return
		}
	}
	s.timer.Set(at)
}

// catchUp sends the frames up to one that a stalling player has given up on
// while it was still in store. They leave the buffer when they would have.
func (s *sender) catchUp(frame int) {
	for s.frame <= frame && s.flow.Failure() == nil {
		s.timer.Stop()
		s.sendNext()
	}
}

// sendNext captures and sends one frame.
func (s *sender) sendNext() {
	now := s.flow.Engine.Now()
	if s.carriage != nil && s.stalls() { // which may have held the frame back
		s.buffer.free = max(s.buffer.free, now)
	}
	s.survey(now)
	send := s.sendFrame
	if s.frame == 0 && s.FirstFrameDelivered {
		send = s.deliverFirstFrame
	}
	if plan, err := send(now); s.flow.OK(err) {
		s.publish(plan)
		if s.frame++; s.stalls() {
			s.flow.Stop = max(s.flow.Stop, s.buffer.free)
		}
		s.scheduleCapture()
	}
}

// survey brings the request's view of each class up to date.
func (s *sender) survey(now sim.Time) {
	s.record.Rate = s.flowRate(now)
	s.tracker.Refresh(now)
	reported := now
	if !s.KnowledgeGiven {
		reported = max(s.tracker.Heard(), s.Start)
	}
	if s.radios.Refresh(now, reported); s.downlink != nil {
		s.onward = s.beyondProxy.At(reported) + min(s.Period/2, s.Horizon()/4)
	}
	spacing := s.tracker.Spacing()
	s.repair.Update(spacing, max(0, s.buffer.free-now)+spacing)
	for i, class := range s.Classes {
		known := &s.tracker.Classes[i]
		s.request.Classes[i] = video.Class{
			Rate: unlimitedIfZero(pace(s.record.Rate, class)), Price: class.Price, Transit: known.Transit,
			Missing: known.Missing, Unrepaired: s.repair.Curves[i], Correlation: known.Correlation,
		}
		if s.KnowledgeGiven {
			size := sim.Size(float64(min(s.request.Classes[i].Rate, 1000*sim.Gbps)) * spacing.Seconds() / 8)
			if faded, loss := s.radios.Correlation(min(max(size, 1), s.MTU), i, spacing); loss > 0 {
				s.request.Classes[i].Correlation += (faded - known.Correlation) * loss / (loss + known.Missing.At(s.Horizon()))
			}
		}
	}
	s.request.FeedbackFrames = math.Inf(1)
	if s.Feedback {
		s.request.FeedbackFrames = 1.5 + float64(s.tracker.RoundTrip())/float64(s.Period)
	}
}

func (s *sender) flowRate(now sim.Time) sim.Rate {
	if s.controller == nil {
		return s.rateAt(now)
	}
	if rate := s.controller.Rate(now); rate > s.Limits.Min { // which a rate that is not a number is not
		return min(rate, s.Limits.Max)
	}
	return s.Limits.Min
}

func (s *sender) sendFrame(now sim.Time) (*video.Plan, error) {
	r := &s.request
	s.budget.open(s.frame)
	s.probe(now)
	s.review(now)
	for gob := range r.Slots {
		r.Slots[gob] = s.Slot(s.frame, gob)
		r.Slots[gob].Ready += max(0, -s.onward-s.Grace) // the stalls that it has heard of
		r.Slots[gob].Due -= s.onward
	}
	r.Free, s.reconsidered = max(now, s.buffer.free), false
	s.budget.limit(r, s.frame)
	plan, err := s.planner.Plan(s.frame, r)
	if err != nil {
		return nil, err
	}
	s.sendRepeats(plan.Repeats, now)

	f := scratch.Reuse(&s.history.spare)
	if err := s.packer.Pack(&f.Frame, plan); err != nil {
		return nil, err
	}
	s.history.add(f, rtp.Header{Frame: s.frame, GOBs: len(plan.Units), Encoding: plan.Encoding}, plan.Units)
	f.frameType, s.leftOut[s.frame] = s.typeOf(plan), len(f.Needs) == 0
	if s.audit.Coded(plan, &f.Layout); !s.schedules() {
		s.queueFrame(f)
	}
	if s.judge(f); s.guarded != nil {
		s.guarded.observe(f)
	}
	s.tell(f)
	s.record.OverBudget, s.record.ExpectedMSE = plan.OverBudget, s.planner.Estimate()
	s.budget.spareDistortion -= s.record.ExpectedMSE
	s.countSource(plan, f)
	return plan, nil
}

// typeOf is for the frame in hand.
func (s *sender) typeOf(plan *video.Plan) stream.Type {
	switch {
	case s.Stream != nil:
		return s.Stream.Frame(plan.Encoding, s.frame).Type
	case plan.Intra:
		return stream.I
	}
	return stream.P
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
