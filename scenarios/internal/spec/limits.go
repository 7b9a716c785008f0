package spec

import "github.com/vidsim/vidsim/sim"

// The limits that docs/scenarios.md states.
const (
	maxCases       = 10_000
	maxRuns        = 1_000_000
	maxNodes       = 100_000
	maxRouters     = 2_000
	maxLinks       = 200_000
	maxFlows       = 100_000
	maxClips       = 200
	maxNameLength  = 100
	maxPictureSide = 8192
	// maxEntries bounds the nodes, links and flows of all cases together, which are in memory at once.
	maxEntries = 2_000_000
	// maxItems does the same for the items of their lists, such as receivers and changes.
	maxItems = 2_000_000
	// maxRelays bounds those between a sender and one receiver.
	maxRelays = 100

	maxPacketSize sim.Size = 65_535 // IP's
	// Closer packets, or more of them, would make simulated time all but stand still.
	minPacketGap = 10 * sim.Nanosecond
	maxEvents    = 1e10
	// Reports go on until the last frame is due, however short the run.
	maxDeadline = 3600 * sim.Second
	// A full queue of the largest packets drains at the least rate before the clock overflows.
	maxQueueLimit = 1_000_000
	minLinkRate   = 100 * sim.Bps
)
