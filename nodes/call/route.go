package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

func (c *Config) codePoints() (points []links.DSCP) {
	for _, class := range c.Classes {
		points = append(points, class.DSCP)
	}
	return points
}

func (c *Config) leastDelay(route []*links.Config) *path.LeastDelay {
	return &path.LeastDelay{Route: route, Classes: c.codePoints()}
}

// TimeToArrive returns what the deadline leaves a packet after coding and decoding.
// Check knows one route only, so it leaves to the caller any that take longer.
func (c Config) TimeToArrive() sim.Time {
	times, _ := newTimetable(&c, 0)
	if times.GOBs == 0 { // and Check says why
		return 0
	}
	return times.Horizon()
}

// ChanceOfMissing returns that of a packet of middling size in the first class, by the
// settings with which a route starts. It ranks the receivers of a tree.
func (c Config) ChanceOfMissing(route []*links.Config) float64 {
	times, err := newTimetable(&c, 0)
	if err != nil || times.Horizon() <= 0 || len(c.Classes) == 0 {
		return 0 // and Check says why
	}
	c.KnowledgeGiven, c.Proxies = true, nil
	size, tracker, radios := c.MTU/2, path.NewGiven(route, c.codePoints(), times.Horizon()), c.radios(route)
	tracker.Refresh(0)
	var radio video.RadioOutlook
	if radios.Refresh(0, 0); len(radios.Options) > 0 {
		radio = radios.Find(links.RadioChoice{}).Outlook(size, 0, 0)
	}
	return tracker.Classes[0].Miss(size, radio, times.Horizon())
}
