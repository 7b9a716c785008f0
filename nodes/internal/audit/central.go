package audit

import (
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

// A Central screen shows the frames of two descriptions in turn. Each of those is
// a flow of its own, whose screen shows what it gives alone.
type Central struct {
	*Call
	decoder  *video.CentralDecoder
	source   *picture.Picture
	comparer picture.Comparer
	quality  quality
}

// NewCentral is for a flow whose two parts carry its even and its odd frames.
func NewCentral(c *Call) (*Central, error) {
	decoder, err := video.NewCentralDecoder(c.Clip.Size(), c.Coding)
	return &Central{Call: c, decoder: decoder, source: picture.New(c.Clip.Size())}, err
}

// Show takes the record of a frame of one description, and the units that its receiver had.
func (c *Central) Show(f results.Frame, parity int, units [][]byte) {
	f.Number = 2*f.Number + parity
	shown := c.decoder.Decode(parity, units)
	if !c.Flow.OK(c.Clip.Read(f.Number, c.source)) {
		return
	}
	if score(&f, &c.comparer, c.source, shown); c.Measured(f.Number) {
		c.quality.add(&f)
	}
	c.record(&f, shown, c.source)
}

// totalled are the metrics in which the whole is the sum of its descriptions.
var totalled = []string{"source_kbps", "parity_kbps", "retransmit_kbps", "expired", "repeats", "frames_over_budget"}

// Metrics returns those of the whole, once its parts have theirs.
func (c *Central) Metrics() []results.Metric {
	totals := make([]results.Metric, len(totalled))
	var missing, packets float64
	for _, part := range c.Flow.Parts {
		own := results.Measures{Metrics: part.Metrics()}
		for i, name := range totalled {
			value, _ := own.Value(name)
			if strings.HasSuffix(name, "_kbps") { // which is over the part's own span
				value *= c.Flow.Kbps(sim.Size(1)) / part.Kbps(sim.Size(1))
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
