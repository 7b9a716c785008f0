package campaign

import (
	"bytes"
	"context"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
	"github.com/vidsim/vidsim/video"
)

// findStored notes the runs of this shard that need not be done again.
func (c *campaign) findStored(ctx context.Context) error {
	isMatched := make([]bool, len(c.cases))
	for _, follower := range c.scenario.Cases {
		if follower.Match != nil {
			isMatched[follower.Match.Case] = true
		}
	}
	for i := range c.cases {
		err := c.out.each(i, func(number int, record *store.Extras) error {
			if number <= c.scenario.Runs && c.inShard(i, number) && (record.Spending != nil || !isMatched[i]) && c.hasFiles(i, number, record) {
				c.stored[i].Add(number)
				c.reused++
			}
			return ctx.Err()
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *campaign) hasFiles(caseIndex, number int, record *store.Extras) bool {
	lacks := func(file string) bool { return c.out.locate(caseIndex, number, file, record.Files[file]) == "" }
	if isRecorded(number) && lacks(store.Recording) {
		return false
	}
	return !slices.ContainsFunc(fileNames(c.kept[caseIndex]), lacks)
}

// isRecorded reports whether a run is one that the report shows over time.
func isRecorded(number int) bool { return number == 1 }

// recall returns a stored run for the sake of those that are tied to it.
func (c *campaign) recall(j job) outcome {
	record, err := c.out.store.Load(c.out.id(j.caseIndex, j.number))
	if err != nil {
		return outcome{err: err}
	}
	o := outcome{run: &record.Run, spending: map[string][]video.Spending{}}
	for flow, packed := range record.Spending {
		o.spending[flow] = make([]video.Spending, len(packed)/binary.Size(video.Spending{}))
		if err := binary.Read(bytes.NewReader(packed), binary.LittleEndian, o.spending[flow]); err != nil {
			return outcome{err: err}
		}
	}
	return o
}

// save stores a run. One that was done again for more files keeps those that it had.
func (c *campaign) save(j job, o outcome, draft *store.Draft) (err error) {
	if err := c.scenario.CheckInputs(); err != nil {
		return err
	}
	record := store.Record{Run: *o.run, Extras: store.Extras{Spending: map[string][]byte{}}}
	if earlier, err := c.out.store.Peek(c.out.id(j.caseIndex, j.number)); err == nil {
		record.Files = earlier.Files
		maps.Copy(record.Spending, earlier.Spending)
	}
	for flow, frames := range o.spending {
		if record.Spending[flow], err = binary.Append(nil, binary.LittleEndian, frames); err != nil {
			return err
		}
	}
	return draft.Save(record)
}
