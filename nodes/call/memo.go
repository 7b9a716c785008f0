package call

import (
	"slices"
	"sync"

	"github.com/vidsim/vidsim/nodes/internal/scratch"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// A Memo spares the runs of one flow from coding alike. A sender without
// feedback hears nothing of a run's luck, so the first run's plans serve all
// later ones, and no result changes. It is safe for concurrent use.
type Memo struct {
	// Limit is the most memory that it may take. A longer flow is not kept.
	Limit sim.Size

	mutex   sync.Mutex
	claimed bool
	plans   []keptPlan // nil until a run has made them all
	match   []video.Spending

	promotion struct {
		once  sync.Once
		share float64
		err   error
	}
}

type keptPlan struct {
	video.Plan
	estimate float64
}

// planOverhead is about what a GOB takes in memory beyond its bytes.
const planOverhead = 64

// newLivePlanner returns a camera, or what stands in for it.
func newLivePlanner(s *session) (planner, error) {
	memo, record := s.Memo, false
	if memo != nil && !s.Feedback {
		memo.mutex.Lock()
		defer memo.mutex.Unlock()
		if memo.plans != nil && slices.Equal(memo.match, s.matchedFrames()) {
			return &replay{plans: memo.plans}, nil
		}
		record, memo.claimed = !memo.claimed, true
	}
	live, err := newCamera(s, s.Coding)
	if record {
		return &recorder{camera: live, session: s}, err
	}
	return live, err
}

func (c *Config) matchedFrames() []video.Spending {
	if c.Match == nil {
		return nil
	}
	return c.Match.Frames
}

// A recorder fills its flow's memo.
type recorder struct {
	*camera
	session *session
	latest  *video.Plan
	plans   []keptPlan
	size    sim.Size
}

func (r *recorder) Plan(frame int, request *video.Request) (plan *video.Plan, err error) {
	r.latest, err = r.camera.Plan(frame, request)
	return r.latest, err
}

// Estimate ends a frame.
func (r *recorder) Estimate() float64 {
	kept, memo := keptPlan{Plan: *r.latest, estimate: r.Coder.Estimate()}, r.session.Memo
	for _, unit := range slices.Concat(kept.Units, kept.Stream) {
		r.size += sim.Size(len(unit)) + planOverhead
	}
	if r.size > memo.Limit {
		r.plans = nil
		return kept.estimate
	}
	kept.Units, kept.Stream, kept.Bundles, kept.Codes = scratch.Cloned(kept.Units), scratch.Cloned(kept.Stream), slices.Clone(kept.Bundles), slices.Clone(kept.Codes)
	if r.plans = append(r.plans, kept); len(r.plans) == r.session.frames {
		memo.mutex.Lock()
		defer memo.mutex.Unlock()
		memo.plans, memo.match = r.plans, r.session.matchedFrames()
	}
	return kept.estimate
}

// A replay hands out a memo's plans.
type replay struct {
	unmoved
	plans []keptPlan
}

func (r *replay) Plan(int, *video.Request) (*video.Plan, error) {
	return &r.plans[0].Plan, nil
}

func (r *replay) Estimate() float64 {
	estimate := r.plans[0].estimate
	r.plans = r.plans[1:]
	return estimate
}
