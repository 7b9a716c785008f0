package audit

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/evalvid"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/stream"
)

// A viewing is the screen of a stored stream. Its pictures have no effect on
// the simulation, so they are decoded and scored once that has ended.
type viewing struct {
	*Call
	viewer    *filmViewer // nil if there are no pictures
	film      *film       // nil until the last frame
	rebuilder *stream.Playback
	decodable []bool // for each frame so far
	// records are in display order, and kept only for a recorder.
	records  []results.Frame
	encoding int

	frames, decodables, dropped, switches int
	stallSpells                           spells
	waitedInVain                          bool

	quality quality
	freezes spells
	region  regionScorer
}

// spells counts runs of something, and how long they last.
type spells struct {
	count                   int
	total, longest, current sim.Time
}

// add makes the spell under way longer, or ends it if the time is zero.
func (s *spells) add(time sim.Time) {
	switch {
	case time == 0:
		s.current = 0
	case s.current == 0:
		s.count++
	}
	s.total, s.current = s.total+time, s.current+time
	s.longest = max(s.longest, s.current)
}

func newViewing(s *Call, shared *films) (_ *viewing, err error) {
	v := &viewing{Call: s}
	if s.Record.Frame != nil {
		v.records = make([]results.Frame, s.Frames)
	}
	if s.Stream.Viewable() {
		v.viewer = shared.newViewer()
		v.rebuilder, err = newRebuilder(s)
	}
	return v, err
}

func (*viewing) coded(*video.Plan) {}

func (v *viewing) show(f *frame, gobs [][]byte) {
	r, n := &f.record, f.record.Number
	frame := v.Stream.Frame(r.Encoding, n)
	whole := len(gobs) > 0 && !slices.ContainsFunc(gobs, func(gob []byte) bool { return gob == nil })
	r.Type, r.Dropped = frame.Type.String(), v.DropsFrames && len(f.Needs) == 0
	r.Decodable = (v.hasAllVideo(f, gobs) || frame.Size == 0) && !slices.ContainsFunc(frame.Parents, func(back int) bool { return back > n || !v.decodable[n-back] })
	v.decodable = append(v.decodable, r.Decodable)
	if v.viewer != nil {
		v.Flow.OK(v.play(received{n, r.Encoding, gobs}))
	}
	if v.Measured(n) {
		v.count(r, whole)
	}
	v.encoding = r.Encoding
}

// hasAllVideo overlooks missing packets that a decoder can do without.
func (v *viewing) hasAllVideo(f *frame, gobs [][]byte) bool {
	for i, gob := range gobs {
		if gob == nil && v.Stream.HoldsVideo(f.gobs[i]) {
			return false
		}
	}
	return len(gobs) > 0
}

func (v *viewing) count(r *results.Frame, whole bool) {
	v.frames++
	v.decodables += one(r.Decodable)
	v.dropped += one(r.Dropped)
	v.switches += one(r.Number > 0 && r.Encoding != v.encoding)
	// To the viewer, waiting for one frame in vain and then for the next is one stall.
	if !v.waitedInVain {
		v.stallSpells.add(0)
	}
	v.stallSpells.add(r.Stalled)
	v.waitedInVain = !whole
}

func (v *viewing) review(f *frame, outcomes []outcome) {
	frame := v.Stream.Frame(f.record.Encoding, f.record.Number)
	if v.records != nil {
		r := &v.records[frame.Display]
		*r = f.record
		r.Number, r.Order, r.MSE, r.PSNR, r.SSIM = frame.Display, f.record.Number, math.NaN(), math.NaN(), math.NaN()
	}
	if v.Record.Dump == nil {
		return
	}
	dumped := evalvid.Frame{Type: frame.Type.String(), Key: frame.Key}
	for i, o := range outcomes {
		sent := o.own.firstLeft
		if sent == sim.Never {
			sent = v.Capture(f.record.Number)
		}
		dumped.Packets = append(dumped.Packets, evalvid.Packet{Size: sim.Size(len(f.gobs[i])), Sent: min(sent, o.at), Arrived: o.at})
	}
	v.Flow.OK(v.Record.Dump(dumped))
}

func (v *viewing) finish() error {
	if err := v.film.show(v.Call); err != nil {
		return err
	}
	for _, record := range v.records {
		if err := v.Record.Frame(record); err != nil {
			return err
		}
	}
	return nil
}

func (v *viewing) see(shown stream.Shown, scores *results.Frame) error {
	r := new(results.Frame)
	if v.records != nil {
		r = &v.records[shown.Display]
	}
	r.Held = shown.Held
	if err := v.region.score(v.Call, shown.Display, r, shown.Reference, shown.Picture); err != nil {
		return err
	}
	if copyScores(r, scores); v.Measured(shown.Display) {
		v.quality.add(r)
		v.freezes.add(sim.Time(one(shown.Held)) * v.Period)
	}
	if v.Record.Shown != nil {
		return v.Record.Shown(shown.Picture, shown.Reference)
	}
	return nil
}

func (v *viewing) metrics() (metrics []results.Metric) {
	add := func(name string, value float64) { metrics = append(metrics, results.Metric{Name: name, Value: value}) }
	if v.viewer != nil {
		metrics = append(v.quality.metrics(), v.region.metrics(v.Call)...)
		add("freezes", float64(v.freezes.count))
		add("frozen_share", float64(v.freezes.total/v.Period)/float64(v.frames))
		add("freeze_longest_ms", v.freezes.longest.Milliseconds())
	}
	add("frames", float64(v.frames))
	add("decodable_share", float64(v.decodables)/float64(v.frames))
	if v.DropsFrames {
		add("frames_dropped", float64(v.dropped))
	}
	if v.Stream.Encodings() > 1 {
		add("switches", float64(v.switches))
	}
	if v.Stalls {
		add("stalls", float64(v.stallSpells.count))
		add("stalled_ms", v.stallSpells.total.Milliseconds())
		add("stall_longest_ms", v.stallSpells.longest.Milliseconds())
	}
	return metrics
}
