package spec

import "github.com/vidsim/vidsim/nodes/call"

// readCongestion sets a video flow's controller and its limits.
func readCongestion(_ *table, c *call.Config) {
	c.Limits.Start = c.Rate
}
