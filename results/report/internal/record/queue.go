package record

import "github.com/vidsim/vidsim/sim"

// A queueRecorder takes no memory until a packet has to wait.
type queueRecorder struct {
	link      string
	step, end sim.Time

	since   sim.Time
	waiting int
	// areas and total are in packet-nanoseconds.
	areas []float64
	total float64
	peaks []int32
}

func (q *queueRecorder) watch(now sim.Time, waiting int) {
	if waiting != q.waiting {
		q.advance(min(now, q.end))
		q.waiting = waiting
	}
}

// advance counts the present length until now. One that lasts no time is no peak.
func (q *queueRecorder) advance(now sim.Time) {
	for q.waiting > 0 && q.since < now {
		if q.areas == nil {
			steps := ceilDiv(q.end, q.step)
			q.areas, q.peaks = make([]float64, steps), make([]int32, steps)
		}
		i := q.since / q.step
		until := min(now, (i+1)*q.step)
		area := float64(q.waiting) * float64(until-q.since)
		q.areas[i] += area
		q.total += area
		q.peaks[i] = max(q.peaks[i], int32(q.waiting))
		q.since = until
	}
	q.since = now
}

func (q *queueRecorder) queue() Queue {
	means := make([]float32, len(q.areas))
	for i, area := range q.areas {
		means[i] = float32(area / float64(min(q.step, q.end-sim.Time(i)*q.step)))
	}
	return Queue{Link: q.link, Step: q.step, Mean: means, Peak: q.peaks}
}
