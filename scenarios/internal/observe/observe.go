// Package observe joins a simulation to the report: it records a run, and
// writes the report from such recordings.
package observe

import (
	"image"
	"io"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
)

type (
	// A Recorder has Bytes to store with its run. They need no clip, and later
	// releases read them.
	Recorder = report.Recorder
	// Input is what a report is made from.
	Input = report.Input
)

// Write makes report.html, charts/*.svg and charts/*.pdf, one after another.
// The names that it gives to create are separated by slashes.
func Write(in Input, create func(name string) (io.WriteCloser, error)) error {
	return report.Write(in, create)
}

// An Observer records the first run of each case of a campaign. It is safe for concurrent use.
type Observer struct {
	cases   int
	sources report.Sources
}

// New returns an observer. The more cases there are, the less it keeps of each.
func New(cases int) *Observer { return &Observer{cases: cases} }

// Attach makes a run record what the report shows over time. It keeps the
// recorders that are already set. The simulation's Flows must be its own.
func (o *Observer) Attach(simulation *nodes.Simulation) *Recorder {
	setup, videoFlows := describe(simulation)
	setup.Cases, setup.Sources = o.cases, &o.sources
	r := report.NewRecorder(setup)
	watchQueues(simulation, r)
	for stream, flow := range videoFlows {
		watchVideo(flow, r, stream)
	}
	return r
}

func watchQueues(simulation *nodes.Simulation, r *Recorder) {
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

func watchVideo(flow *nodes.Flow, r *Recorder, stream int) {
	config := flow.Application.(call.Config)
	var source *picture.Picture
	video := r.Video(stream, func(frame int) (*image.YCbCr, error) {
		if source == nil {
			source = picture.New(config.Clip.Size())
		}
		return asImage(source), config.Clip.Read(frame, source)
	})
	if video == nil {
		return
	}
	config.Record.Frame = chain(config.Record.Frame, func(f results.Frame) error {
		video.Frame(f)
		return nil
	})
	config.Record.Shown = chain(config.Record.Shown, func(p *picture.Picture) error { return video.Shown(asImage(p)) })
	flow.Application = config
}

func chain[T results.Frame | *picture.Picture](first, second func(T) error) func(T) error {
	if first == nil {
		return second
	}
	return func(value T) error {
		if err := first(value); err != nil {
			return err
		}
		return second(value)
	}
}

// asImage shares the picture's pixels.
func asImage(p *picture.Picture) *image.YCbCr {
	return &image.YCbCr{
		Y: p.Y.Pixels, Cb: p.Cb.Pixels, Cr: p.Cr.Pixels, YStride: p.Y.Stride, CStride: p.Cb.Stride,
		SubsampleRatio: image.YCbCrSubsampleRatio420, Rect: image.Rect(0, 0, p.Y.Width, p.Y.Height),
	}
}
