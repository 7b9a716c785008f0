package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

// A sender captures frames, has the encoder plan each in the light of
// feedback, and puts the plan's packets in the buffer.
type sender struct {
	*session
	encoder    planner
	tracker    *path.Tracker
	repair     repairForecast
	budget     budget
	buffer     buffer
	history    history
	tally      sendingTally
	controller congestion.Controller // nil for a fixed rate

	// score is told what was sent. Nothing comes back from it.
	score *scorer
	// deliver hands the receiver a GOB beforehand.
	deliver func(h header, data []byte)

	frame   int
	source  *picture.Picture
	request video.Request
	record  results.Frame
}

func newSender(shared *session, score *scorer, deliver func(header, []byte)) (*sender, error) {
	encoder, err := newPlanner(shared)
	if err != nil {
		return nil, err
	}
	tracker := newTracker(shared)
	s := &sender{
		session: shared, encoder: encoder, tracker: tracker, repair: newRepairForecast(shared, tracker),
		budget: newBudget(shared), buffer: buffer{session: shared, tracker: tracker},
		tally: sendingTally{classSizes: make([]sim.Size, len(shared.Classes))},
		score: score, deliver: deliver,
		source: picture.New(shared.Clip.Size()), request: video.Request{Slots: make([]video.Slot, shared.gobs)},
	}
	for i, class := range s.Classes {
		s.request.Transports = append(s.request.Transports, video.Transport{
			Rate: pace(s.startRate(), class), Price: class.Price, Header: s.Header, MTU: s.MTU,
			Transit: tracker.Classes[i].Transit, Loss: s.repair.curves[i],
		})
	}
	if s.Feedback {
		s.flow.Backward.Receive = s.hear
	}
	if s.Congestion != nil {
		s.controller = s.Congestion.NewController(s.Limits)
	}
	s.scheduleCapture()
	return s, nil
}

func newTracker(s *session) *path.Tracker {
	if !s.KnowledgeGiven {
		return path.NewLearning(len(s.Classes), s.horizon())
	}
	var contracts []path.Contract
	for _, class := range s.Classes {
		contracts = append(contracts, path.ContractOf(s.flow.Forward.Hops, class.DSCP))
	}
	return path.NewGiven(contracts, s.horizon())
}

func (s *sender) hear(p *links.Packet) {
	now := s.flow.Engine.Now()
	s.tracker.Hear(p.Payload, now)
	if s.controller != nil {
		s.controller.Observe(s.tracker.News(now))
	}
}

// steer takes the frame's rate from the controller.
func (s *sender) steer(now sim.Time) {
	if s.controller == nil {
		return
	}
	s.record.Rate = s.Limits.Min // also for a rate that is not a number
	if rate := s.controller.Rate(now); rate > s.Limits.Min {
		s.record.Rate = min(rate, s.Limits.Max)
	}
	for i, class := range s.Classes {
		s.request.Transports[i].Rate = pace(s.record.Rate, class)
	}
}

func (s *sender) scheduleCapture() {
	if s.frame < s.frames {
		s.flow.Engine.At(s.capture(s.frame), s)
	}
}

// Handle captures and sends one frame.
func (s *sender) Handle() {
	if !s.ok(s.Clip.Read(s.frame, s.source)) {
		return
	}
	s.record = results.Frame{Number: s.frame, Captured: s.capture(s.frame), Rate: s.startRate()}
	var plan *video.Plan
	if s.frame == 0 && s.FirstFrameDelivered {
		plan = s.deliverFirstFrame()
	} else {
		plan = s.sendFrame()
	}
	s.publish(plan)
	s.frame++
	s.scheduleCapture()
}

func (s *sender) sendFrame() *video.Plan {
	now, r := s.flow.Engine.Now(), &s.request
	s.steer(now)
	s.budget.open(s.frame)
	s.tracker.Learn()
	spacing := s.period / sim.Time(s.gobs)
	s.repair.update(s.period, spacing, max(0, s.buffer.free-now)+spacing)
	s.probe(now)
	s.review(now)

	for gob := range r.Slots {
		r.Slots[gob] = s.slot(s.frame, gob)
	}
	r.Free = max(now, s.buffer.free)
	r.FinishBy, r.Goal = s.budget.finishBy(s.frame, r.Free), s.budget.goal()
	plan := s.encoder.Encode(s.source, r)
	s.budget.spareDistortion -= plan.Distortion
	s.record.OverBudget = plan.OverBudget
	s.repair.observe(plan.Repeats)

	for i, choice := range plan.Repeats {
		if repeat := r.Repeats[i]; choice.Transport != video.Unsent {
			s.queueMissing(kindRepeat, repeat.Frame, repeat.GOB, choice.Transport, repeat.Ready)
		}
	}
	sent := s.history.add(s.frame, plan.GOBs, r.Slots, int(s.MTU-s.Header))
	for gob, coded := range plan.GOBs {
		s.record.Packets += len(sent.gobs[gob].fragments)
		s.record.SourceSize += sim.Size(len(coded.Data))
		s.queueMissing(kindVideo, s.frame, gob, coded.Transport, r.Slots[gob].Ready)
	}
	return plan
}

// deliveredPeriods is how many frames' worth of bits a delivered first frame
// may have, which gives it about the quality that later frames can keep up.
const deliveredPeriods = 5

func (s *sender) deliverFirstFrame() *video.Plan {
	perfect := video.Transport{MTU: s.MTU, Loss: video.NewLossCurve(0)}
	for _, t := range s.request.Transports {
		perfect.Rate = max(perfect.Rate, t.Rate)
	}
	r := video.Request{Transports: []video.Transport{perfect}, Slots: s.request.Slots, FinishBy: deliveredPeriods * s.period}
	if len(s.Coding.IntraQuantizers) > 0 {
		r.Transports[0].Rate = 1000 * sim.Gbps // the finest of them, whatever the classes
	}
	for gob := range r.Slots {
		r.Slots[gob] = video.Slot{Due: sim.Never}
	}
	plan := s.encoder.Encode(s.source, &r)
	s.encoder.Settle(0)
	for gob, coded := range plan.GOBs {
		s.deliver(header{gob: gob, length: len(coded.Data)}, coded.Data)
	}
	return plan
}

// publish tells the recorders and the scorer about a frame.
func (s *sender) publish(plan *video.Plan) {
	r := &s.record
	r.IntraBlocks, r.InterBlocks, r.SkippedBlocks = plan.IntraBlocks, plan.InterBlocks, plan.SkippedBlocks
	r.Quantizer, r.ExpectedMSE = plan.Quantizer, plan.ExpectedMSE
	s.score.expect(*r)
	if s.Record.Spending != nil {
		s.Record.Spending(video.Spending{Cost: r.Cost, Distortion: plan.Distortion})
	}
	if s.Record.Bitstream != nil {
		for _, gob := range plan.GOBs {
			_, err := s.Record.Bitstream.Write(gob.Data)
			s.ok(err)
		}
	}
}
