package call

import (
	"slices"
	"strings"

	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

// Description returns the settings of the flow that carries the even frames, for 0, or else the
// odd ones. It has half of every rate and budget, and starts so many frame periods after the whole.
func (c Config) Description(parity int) Config {
	c.TwoDescriptions = false
	if c.CodingTime == nil {
		c.CodingTime = new(c.FrameRate().Start(1))
	}
	c.Clip = everyOther{c.Clip, parity}
	c.Rate, c.Budget, c.Power = c.Rate/2, c.Budget/2, c.Power/2
	c.Limits.Min, c.Limits.Start, c.Limits.Max = c.Limits.Min/2, c.Limits.Start/2, c.Limits.Max/2
	c.Schedule, c.Classes = slices.Clone(c.Schedule), slices.Clone(c.Classes)
	for i := range c.Schedule {
		c.Schedule[i].Rate /= 2
	}
	for i := range c.Classes {
		c.Classes[i].Rate /= 2
	}
	return c
}

// everyOther is a clip's even or odd frames.
type everyOther struct {
	Clip
	first int
}

func (e everyOther) FrameRate() picture.FrameRate {
	rate := e.Clip.FrameRate()
	if rate.Frames%2 == 0 {
		return picture.FrameRate{Frames: rate.Frames / 2, Seconds: rate.Seconds}
	}
	return picture.FrameRate{Frames: rate.Frames, Seconds: 2 * rate.Seconds}
}

func (e everyOther) Read(n int, into *picture.Picture) error { return e.Clip.Read(2*n+e.first, into) }

// A central screen shows the frames of two descriptions in turn. Each of those is
// a flow of its own, whose screen shows what it gives alone.
type central struct {
	*session
	decoder  *video.CentralDecoder
	source   *picture.Picture
	comparer picture.Comparer
	quality  quality
}

// launchDescriptions starts the flow's parts, and sends nothing itself.
func (c Config) launchDescriptions(flow *wire.Flow) (wire.Metrics, error) {
	times, err := newTimetable(&c, flow.Start)
	if err != nil {
		return nil, err
	}
	return (&session{Config: c, flow: flow, timetable: times}).startCentral()
}

func (s *session) startCentral() (wire.Metrics, error) {
	decoder, err := video.NewCentralDecoder(s.Clip.Size(), s.Coding)
	if err != nil {
		return nil, err
	}
	c := &central{session: s, decoder: decoder, source: picture.New(s.Clip.Size())}
	for parity := range s.flow.Parts {
		part := &s.flow.Parts[parity]
		config := part.Application.(Config)
		config.Record.received = func(f *results.Frame, units [][]byte) { c.show(*f, parity, units) }
		if part.Metrics, err = config.Launch(part.Flow); err != nil {
			return nil, err
		}
	}
	return c.metrics, nil
}

// show takes the record of a frame of one description.
func (c *central) show(f results.Frame, parity int, units [][]byte) {
	f.Number = 2*f.Number + parity
	shown := c.decoder.Decode(parity, units)
	if !c.ok(c.Clip.Read(f.Number, c.source)) {
		return
	}
	if score(&f, &c.comparer, c.source, shown); c.measured(f.Number) {
		c.quality.add(&f)
	}
	if c.Record.Frame != nil {
		c.ok(c.Record.Frame(f))
	}
	if c.Record.Shown != nil {
		c.ok(c.Record.Shown(shown, c.source))
	}
}

// totalled are the metrics in which the whole is the sum of its descriptions.
var totalled = []string{"source_kbps", "parity_kbps", "retransmit_kbps", "expired", "repeats", "frames_over_budget"}

func (c *central) metrics() []results.Metric {
	totals := make([]results.Metric, len(totalled))
	var missing, packets float64
	for _, part := range c.flow.Parts {
		own := results.Measures{Metrics: part.Metrics()}
		for i, name := range totalled {
			value, _ := own.Value(name)
			if strings.HasSuffix(name, "_kbps") { // which is over the part's own span
				value *= c.flow.Kbps(sim.Size(1)) / part.Kbps(sim.Size(1))
			}
			totals[i] = results.Metric{Name: name, Value: totals[i].Value + value}
		}
		for _, cause := range part.Deadlines.Missing {
			missing += float64(cause.Packets)
		}
		packets += float64(part.Deadlines.Packets)
	}
	return slices.Concat(c.quality.metrics(), []results.Metric{{Name: "residual_loss", Value: missing / packets}}, totals)
}
