package path

import (
	"encoding/binary"

	"github.com/vidsim/vidsim/sim"
)

const (
	// On the wire, a report has IP, UDP and RTCP headers and its two times,
	// then a short sequence number and time for each arrival.
	reportHeader sim.Size = 48
	arrivalSize  sim.Size = 4
	// mostArrivals keeps a report within any usual MTU.
	mostArrivals = 256

	// In a payload the fields are whole, which spares the simulation wrap-around.
	fieldBytes = 8
)

type arrival struct {
	sequence uint64
	at       sim.Time
}

// A Reporter is the receiver's side of feedback. A report acknowledges every
// packet that arrived in a span of time, and so says of all others that they
// did not. Spans start at the last report that the sender is known to have
// heard, so the next report makes good a lost one.
type Reporter struct {
	// arrivals lists everything from since onwards.
	arrivals   sim.FIFO[arrival]
	since      sim.Time
	unreported int
}

// Arrived notes a packet, and that its sender had heard the report written at
// the given time. It returns true if a report must be sent now to keep up.
func (r *Reporter) Arrived(sequence uint64, now, heard sim.Time) (urgent bool) {
	r.since = max(r.since, heard)
	if r.arrivals.Len() == mostArrivals {
		r.since = max(r.since, r.arrivals.Pop().at+1)
	}
	// More can come at one instant than a report holds, which puts since beyond some that none has listed.
	for r.arrivals.Len() > r.unreported && r.arrivals.At(0).at < r.since {
		r.arrivals.Pop()
	}
	r.arrivals.Push(arrival{sequence, now})
	r.unreported++
	return r.unreported >= mostArrivals/2
}

// Size returns the next report's size on the wire.
func (r *Reporter) Size() sim.Size { return reportHeader + arrivalSize*sim.Size(r.arrivals.Len()) }

// Append writes a report.
func (r *Reporter) Append(payload []byte, now sim.Time) []byte {
	payload = appendPair(payload, uint64(r.since), now)
	for i := range r.arrivals.Len() {
		payload = appendPair(payload, r.arrivals.At(i).sequence, r.arrivals.At(i).at)
	}
	r.unreported = 0
	return payload
}

func appendPair(payload []byte, first uint64, second sim.Time) []byte {
	return binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(payload, first), uint64(second))
}

func readPair(payload []byte) (first uint64, second sim.Time, rest []byte) {
	return binary.LittleEndian.Uint64(payload), sim.Time(binary.LittleEndian.Uint64(payload[fieldBytes:])), payload[2*fieldBytes:]
}
