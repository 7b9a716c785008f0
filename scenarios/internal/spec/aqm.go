package spec

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

func readCoDel(t *table, limit int) queue.CoDel {
	span := between(quantity.Time, sim.Nanosecond, maxQueueTime)
	return queue.CoDel{
		Limit:    readLimit(t, limit),
		Target:   optional(t, "target", span, 5*sim.Millisecond),
		Interval: optional(t, "interval", span, 100*sim.Millisecond),
		MTU:      optional(t, "mtu", packetSize, ethernetMTU),
	}
}

func readFQCoDel(t *table) links.QueueModel {
	return queue.FQCoDel{
		CoDel:   readCoDel(t, 10_240),
		Buckets: optional(t, "buckets", count(1<<16), 1024),
		Quantum: optional(t, "quantum", quantum, ethernetMTU),
	}
}

// A length is that of a queue.
type length struct {
	value float64
	unit  queue.Unit
}

func lengthOf(limit links.QueueLimit) length {
	switch {
	case limit.Bytes > 0:
		return length{float64(limit.Bytes), queue.Bytes}
	case limit.Time > 0:
		return length{limit.Time.Seconds(), queue.Seconds}
	}
	return length{float64(limit.Packets), queue.Packets}
}

func threshold(f field) length { return lengthOf(queueLimit(f)) }

// usualRED has the paper's weight, and no profiles yet.
func usualRED(limit links.QueueLimit) queue.RED {
	return queue.RED{Limit: limit, Smoothing: 0.002, MeanSize: 1000}
}

// readAveraging reads the keys that RED, WRED and RIO share.
func readAveraging(t *table) queue.RED {
	red := usualRED(readLimit(t, defaultQueueLimit))
	red.Smoothing = optional(t, "smoothing", number(1e-9, 1), red.Smoothing)
	red.MeanSize = optional(t, "mean_size", packetSize, red.MeanSize)
	red.Gentle = optional(t, "gentle", boolean, false)
	red.Wait = optional(t, "wait", boolean, false)
	return red
}

func readRED(t *table) links.QueueModel {
	before := t.findings.errors
	red := readAveraging(t)
	least, most := optional(t, "min", threshold, length{value: 5}), optional(t, "max", threshold, length{value: 15})
	addProfile(t, &red, least, most, before)
	return red
}

// addProfile checks the thresholds, unless there have been mistakes since an earlier count.
func addProfile(t *table, red *queue.RED, least, most length, errorsBefore int) *queue.Profile {
	if len(red.Profiles) == 0 {
		red.Unit = least.unit
	}
	switch limit := lengthOf(red.Limit); {
	case t.findings.errors > errorsBefore:
	case least.unit != red.Unit || most.unit != red.Unit:
		t.errorf("every min and max of a queue must be of one kind: packets, bytes or time")
	case least.value >= most.value:
		t.errorf("min must be less than max")
	case limit.unit == least.unit && least.value >= limit.value:
		t.errorf("min must be less than the queue's limit, or nothing is ever dropped early")
	}
	red.Profiles = append(red.Profiles, queue.Profile{Min: least.value, Max: most.value, Probability: optional(t, "probability", probability, 0.1)})
	return &red.Profiles[len(red.Profiles)-1]
}

func readRIO(t *table) links.QueueModel {
	if optional(t, "coupled", boolean, true) {
		return readPrecedences(t, queue.OwnAndBetter)
	}
	return readPrecedences(t, queue.OwnOnly)
}

func readPrecedences(t *table, counting queue.Counting) queue.RED {
	before := t.findings.errors
	red := readAveraging(t)
	red.Counting = counting
	var listed []links.DSCP
	unlisted := func(f field) (dscp links.DSCP) {
		if !f.fails(func() { dscp = codePoint(f) }) && slices.Contains(listed, dscp) {
			f.errorf("%q already has a precedence", f.className(dscp))
		}
		listed = append(listed, dscp)
		return dscp
	}
	given := optional(t, "precedences", listOf(tableOf(func(t *table) *queue.Profile {
		profile := addProfile(t, &red, required(t, "min", threshold), required(t, "max", threshold), before)
		profile.Classes = optional(t, "classes", listOf(unlisted), nil)
		return profile
	})), nil)
	switch len(given) {
	case 0:
		return withUsualProfiles(red)
	case 2, 3:
	default:
		t.child("precedences").errorf("there must be two or three, the best treated first, and there are %d", len(given))
	}
	return red
}

// withUsualProfiles staggers the three colours over the queue's limit.
func withUsualProfiles(red queue.RED) queue.RED {
	limit := lengthOf(red.Limit)
	red.Unit, red.Profiles = limit.unit, []queue.Profile{
		{Min: 0.4 * limit.value, Max: 0.8 * limit.value, Probability: 0.02},
		{Min: 0.2 * limit.value, Max: 0.4 * limit.value, Probability: 0.05},
		{Min: 0.1 * limit.value, Max: 0.2 * limit.value, Probability: 0.1},
	}
	return red
}
