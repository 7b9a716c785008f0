package spec

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
)

// readPreset builds the usual DiffServ router: EF has priority within a cap,
// and the four AF classes, each a RIO queue, share the rest with best effort.
// It goes by the standard code points, so it needs no classes declared.
func (q *queueReader) readPreset(t *table) links.QueueModel {
	const expedited links.DSCP = 46
	limit := readLimit(t, defaultQueueLimit)
	efCap := optional(t, "ef_rate", rateCap, queue.Cap{Share: 0.3})
	efCap.Burst, efCap.Borrow = 10*ethernetMTU, true
	weights := optional(t, "weights", tableOf(readPresetWeights), usualWeights)

	rio := withUsualProfiles(usualRED(limit))
	rio.Counting = queue.OwnAndBetter
	shared := queue.RoundRobin{Quantum: ethernetMTU}
	var others []links.DSCP
	for class, weight := range weights {
		band := queue.Band{Classes: []links.DSCP{links.BestEffort}, Queue: queue.DropTail(limit), Weight: weight}
		if selector := links.DSCP(class << 3); class > 0 {
			band.Classes, band.Queue = []links.DSCP{selector + 2, selector + 4, selector + 6}, rio
		}
		shared.Bands, others = append(shared.Bands, band), append(others, band.Classes...)
	}
	q.schedulers = append(q.schedulers, scheduler{bands: t.field, reaching: q.reaching, listed: append([]links.DSCP{expedited}, others...)})
	return queue.Priority{Bands: []queue.Band{
		{Classes: []links.DSCP{expedited}, Queue: queue.DropTail(limit), Cap: efCap},
		{Classes: others, Queue: shared},
	}}
}

// usualWeights are those of best effort, and then of AF1x to AF4x.
var usualWeights = [5]int{1, 2, 3, 4, 5}

func readPresetWeights(t *table) [5]int {
	return [5]int{
		optional(t, "be", bandWeight, usualWeights[0]),
		optional(t, "af1", bandWeight, usualWeights[1]),
		optional(t, "af2", bandWeight, usualWeights[2]),
		optional(t, "af3", bandWeight, usualWeights[3]),
		optional(t, "af4", bandWeight, usualWeights[4]),
	}
}
