package call

import (
	"bytes"
	"slices"
	"sync"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

// A planner is what a sender needs of an encoder.
type planner interface {
	Encode(source *picture.Picture, r *video.Request) *video.Plan
	SetLoss(frame, gob int, loss float64)
	Settle(frame int)
}

// A Memo spares the runs of one flow from coding alike. A sender without
// feedback hears nothing of a run's luck, so the first run's plans serve all
// later ones, and no result changes. It is safe for concurrent use.
type Memo struct {
	// Limit is the most memory that it may take. A longer flow is not kept.
	Limit sim.Size

	mutex   sync.Mutex
	claimed bool
	plans   []video.Plan // nil until a run has made them all
	match   []video.Spending
}

// planOverhead is about what a GOB takes in memory beyond its bytes.
const planOverhead = 64

func newPlanner(s *session) (planner, error) {
	memo, record := s.Memo, false
	if memo != nil && !s.Feedback {
		memo.mutex.Lock()
		defer memo.mutex.Unlock()
		if memo.plans != nil && slices.Equal(memo.match, s.matchedFrames()) {
			return &replay{plans: memo.plans}, nil
		}
		record, memo.claimed = !memo.claimed, true
	}
	encoder, err := video.NewEncoder(s.Clip.Size(), s.rate, s.Coding)
	if record {
		return &recorder{Encoder: encoder, session: s}, err
	}
	return encoder, err
}

func (c *Config) matchedFrames() []video.Spending {
	if c.Match == nil {
		return nil
	}
	return c.Match.Frames
}

// A recorder fills its flow's memo.
type recorder struct {
	*video.Encoder
	session *session
	plans   []video.Plan
	size    sim.Size
}

func (r *recorder) Encode(source *picture.Picture, request *video.Request) *video.Plan {
	plan, memo := r.Encoder.Encode(source, request), r.session.Memo
	for _, gob := range plan.GOBs {
		r.size += sim.Size(len(gob.Data)) + planOverhead
	}
	if r.size > memo.Limit {
		r.plans = nil
		return plan
	}
	kept := *plan
	kept.GOBs = slices.Clone(plan.GOBs)
	for i := range kept.GOBs {
		kept.GOBs[i].Data = bytes.Clone(kept.GOBs[i].Data)
	}
	if r.plans = append(r.plans, kept); len(r.plans) == r.session.frames {
		memo.mutex.Lock()
		defer memo.mutex.Unlock()
		memo.plans, memo.match = r.plans, r.session.matchedFrames()
	}
	return plan
}

// A replay hands out a memo's plans.
type replay struct {
	plans []video.Plan
}

func (r *replay) Encode(*picture.Picture, *video.Request) *video.Plan {
	plan := &r.plans[0]
	r.plans = r.plans[1:]
	return plan
}

func (*replay) SetLoss(int, int, float64) {}
func (*replay) Settle(int)                {}
