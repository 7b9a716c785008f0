package path

import (
	"iter"

	"github.com/vidsim/vidsim/sim"
)

// ReadReport returns when a report was written, and the sequence number and
// time of each arrival that it lists, in order of arrival.
func ReadReport(payload []byte) (written sim.Time, arrivals iter.Seq2[uint64, sim.Time]) {
	_, written, listed := readPair(payload)
	return written, func(yield func(uint64, sim.Time) bool) {
		for rest := listed; len(rest) > 0; {
			var a arrival
			if a.sequence, a.at, rest = readPair(rest); !yield(a.sequence, a.at) {
				return
			}
		}
	}
}
