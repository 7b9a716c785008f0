package call

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/audit"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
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

// launchDescriptions starts the flow's parts, and sends nothing itself.
func (c Config) launchDescriptions(flow *wire.Flow) (wire.Metrics, error) {
	whole, err := newSession(c, flow)
	if err != nil {
		return nil, err
	}
	central, err := audit.NewCentral(whole.audited())
	if err != nil {
		return nil, err
	}
	for parity := range flow.Parts {
		part := &flow.Parts[parity]
		show := func(f *results.Frame, units [][]byte) { central.Show(*f, parity, units) }
		if part.Metrics, err = part.Application.(Config).launch(part.Flow, show); err != nil {
			return nil, err
		}
	}
	return central.Metrics, nil
}
