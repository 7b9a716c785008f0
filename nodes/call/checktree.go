package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/video"
)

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

// CheckTree finds the settings that cannot work on a tree.
func (c Config) CheckTree() []Problem {
	var found problems
	if c.stalls() {
		found.refuse("player", `a sender on a tree cannot wait for each receiver's player, nor a player tell a layer that it lacks from one that is late; use "skip"`)
	}
	if c.TwoDescriptions {
		found.refuse("descriptions", "each description has a route of its own to one receiver, so they cannot share a tree; make a flow for each receiver")
	}
	if c.Transport != nil {
		found.refuse("transport", `a connection has one receiver, so a tree needs UDP; or make a flow for each receiver`)
	}
	return found
}
