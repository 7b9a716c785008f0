// Package observe joins a simulation to the report, by recording what that shows of a run.
package observe

import (
	"image"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
)

// An Observer records the first run of each case of a campaign. It is safe for concurrent use.
type Observer struct {
	cases   int
	sources report.Sources
}

// New returns an observer. The more cases there are, the less it keeps of each.
func New(cases int) *Observer { return &Observer{cases: cases} }

// Attach makes a run record what the report shows over time. It keeps the
// recorders that are already set. The simulation's Flows must be its own.
func (o *Observer) Attach(simulation *nodes.Simulation) *report.Recorder {
	setup, videoFlows := describe(simulation)
	setup.Cases, setup.Sources = o.cases, &o.sources
	r := report.NewRecorder(setup)
	watchQueues(simulation, r)
	for stream, flow := range videoFlows {
		watchVideo(flow, r, stream)
	}
	return r
}

func watchQueues(simulation *nodes.Simulation, r *report.Recorder) {
	earlier := simulation.WatchQueue
	if earlier == nil {
		simulation.WatchQueue = r.Queue
		return
	}
	simulation.WatchQueue = func(link string) func(sim.Time, int) {
		theirs, ours := earlier(link), r.Queue(link)
		if theirs == nil {
			return ours
		}
		return func(now sim.Time, waiting int) {
			theirs(now, waiting)
			ours(now, waiting)
		}
	}
}

func watchVideo(flow *nodes.Flow, r *report.Recorder, stream int) {
	config := flow.Application.(call.Config)
	var source *picture.Picture // of the frame being shown
	video := r.Video(stream, func(int) (*image.YCbCr, error) { return asImage(source), nil })
	if video == nil {
		return
	}
	earlier := config.Record
	config.Record.Frame = func(f results.Frame) error {
		if video.Frame(f); earlier.Frame == nil {
			return nil
		}
		return earlier.Frame(f)
	}
	config.Record.Shown = func(shown, original *picture.Picture) error {
		source = original
		if err := video.Shown(asImage(shown)); err != nil || earlier.Shown == nil {
			return err
		}
		return earlier.Shown(shown, original)
	}
	flow.Application = config
}

// asImage shares the picture's pixels.
func asImage(p *picture.Picture) *image.YCbCr {
	return &image.YCbCr{
		Y: p.Y.Pixels, Cb: p.Cb.Pixels, Cr: p.Cr.Pixels, YStride: p.Y.Stride, CStride: p.Cb.Stride,
		SubsampleRatio: image.YCbCrSubsampleRatio420, Rect: image.Rect(0, 0, p.Y.Width, p.Y.Height),
	}
}
