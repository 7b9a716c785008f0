package schedule

import (
	"sort"

	"github.com/vidsim/vidsim/sim"
)

const (
	// maxSlots is the most opportunities among which one policy chooses.
	maxSlots = 12
	// maxOpportunities is how far a policy looks ahead, in intervals.
	maxOpportunities = 512
)

// A trellis holds the chances that decide how any policy fares for one unit.
// Its slots are the opportunities that a policy may use; the first is now.
type trellis struct {
	slots int
	// missing is the chance that a copy sent in a slot misses the deadline.
	missing [maxSlots]float64
	// pending is the chance that no past copy is acknowledged by a slot,
	// given that none is now.
	pending [maxSlots]float64
	// silent[i][j] is the chance that a copy sent in slot i is unacknowledged
	// in the later slot j.
	silent [maxSlots][maxSlots]float64
}

// A sampledChannel is a channel seen from one opportunity. It remembers the
// values that all units share.
type sampledChannel struct {
	Channel
	now, interval sim.Time
	known         [maxOpportunities]bool
	silent        [maxOpportunities]float64
}

func (c *sampledChannel) silentAfter(intervals int) float64 {
	if !c.known[intervals] {
		c.known[intervals] = true
		c.silent[intervals] = chance(c.Unacknowledged(sim.Time(intervals) * c.interval))
	}
	return c.silent[intervals]
}

func (c *sampledChannel) missingAt(opportunity int, due sim.Time) float64 {
	return chance(c.Missing(due - c.now - sim.Time(opportunity)*c.interval))
}

// opportunities counts those from which a copy could arrive by due.
func (c *sampledChannel) opportunities(due sim.Time) int {
	if due <= c.now || c.Missing == nil || c.Unacknowledged == nil {
		return 0
	}
	before := 1
	if c.interval > 0 {
		before = int(min((due-c.now-1)/c.interval+1, maxOpportunities))
	}
	return sort.Search(before, func(i int) bool { return c.missingAt(i, due) == 1 })
}

// opportunityOf places a slot. When opportunities outnumber the slots, the
// first two slots are now and next, and the rest spread evenly up to the last.
func opportunityOf(slot, opportunities int) int {
	if opportunities <= maxSlots || slot < 2 {
		return slot
	}
	return 1 + (slot-1)*(opportunities-2)/(maxSlots-2)
}

// trellis lays out the given number of opportunities for u.
func (c *sampledChannel) trellis(u *Unit, opportunities int) trellis {
	t := trellis{slots: min(opportunities, maxSlots)}
	var at [maxSlots]int
	for j := range t.slots {
		at[j] = opportunityOf(j, opportunities)
		t.missing[j] = c.missingAt(at[j], u.Due)
		t.pending[j] = 1
		for i := range j {
			t.silent[i][j] = c.silentAfter(at[j] - at[i])
		}
	}
	if t.slots < 2 {
		return t
	}
	for _, sent := range u.Sent {
		age := max(c.now-sent, 0)
		silentNow := chance(c.Unacknowledged(age))
		// A copy whose acknowledgement was certain, yet has not come, is lost.
		for j := 1; j < t.slots && silentNow > 0; j++ {
			t.pending[j] *= chance(c.Unacknowledged(age+sim.Time(at[j])*c.interval) / silentNow)
		}
	}
	return t
}
