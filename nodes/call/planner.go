package call

import (
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream"
)

// A planner gives the sender each frame's bytes and how to send them, and is told what becomes of them.
type planner interface {
	Plan(frame int, r *video.Request) (*video.Plan, error)
	SetLoss(frame int, b video.Bundle, loss, lossAbove float64)
	Worth(frame int, b video.Bundle) float64
	// Estimate ends a frame, and returns its expected distortion.
	Estimate() float64
	Settle(frame int)
	// Observe is shown the frame just planned, once it has been admitted and judged.
	Observe(f *sentFrame)
}

func newPlanner(s *session, radios *path.Radios) (planner, error) {
	if s.Stream != nil {
		return newServer(s, radios)
	}
	live, err := newLivePlanner(s)
	if err != nil || s.Protection == nil {
		return live, err
	}
	return newGuarded(s, radios, live)
}

// typeOf returns that of a frame that has been planned.
func (c *Config) typeOf(frame int, plan *video.Plan) stream.Type {
	switch {
	case c.Stream != nil:
		return c.Stream.Frame(plan.Encoding, frame).Type
	case plan.Intra:
		return stream.I
	}
	return stream.P
}

// A camera codes a clip live.
type camera struct {
	video.Coder
	clip   Clip
	source *picture.Picture
}

func newCamera(s *session, coding video.Coding) (*camera, error) {
	encoder, err := video.NewCoder(s.Clip.Size(), s.FPS, coding)
	return &camera{Coder: encoder, clip: s.Clip, source: picture.New(s.Clip.Size())}, err
}

func (c *camera) Plan(frame int, r *video.Request) (*video.Plan, error) {
	if err := c.clip.Read(frame, c.source); err != nil {
		return nil, err
	}
	return c.Encode(c.source, r)
}

func (*camera) Observe(*sentFrame) {}

// unmoved is the part of a planner whose frames no news can change.
type unmoved struct{}

func (unmoved) SetLoss(int, video.Bundle, float64, float64) {}
func (unmoved) Worth(int, video.Bundle) float64             { return 0 }
func (unmoved) Settle(int)                                  {}
func (unmoved) Observe(*sentFrame)                          {}
