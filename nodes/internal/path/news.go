package path

import (
	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/sim"
)

// News returns the fates that have become known since it was last called, in
// the order of sending. The result holds until the next call.
func (t *Tracker) News(now sim.Time) *congestion.Feedback {
	t.news = congestion.Feedback{Now: now, RoundTrip: t.newRoundTrip, Packets: t.news.Packets[:0]}
	t.newRoundTrip = 0
	for t.told = max(t.told, t.first); ; t.told++ {
		tx := t.find(t.told)
		switch {
		case tx == nil:
			return &t.news
		case tx.arrived != sim.Never || t.givenUp(tx, t.told):
			t.news.Packets = append(t.news.Packets, congestion.Packet{Size: tx.size, Sent: tx.sent, Arrived: tx.arrived})
		case tx.unheardAfter == sim.Never:
			return &t.news
		}
	}
}

// givenUp reports whether a packet is lost rather than slow, whatever its deadline.
func (t *Tracker) givenUp(tx *transmission, sequence uint64) bool {
	class, absence := &t.Classes[tx.class], t.absence(tx, sequence)
	return absence > Memory/2 || sequence < class.newest && absence > class.slowest*3/2
}

// RoundTrip returns the mean round trip, or zero until there has been one.
func (t *Tracker) RoundTrip() sim.Time { return t.roundTrip }

func (t *Tracker) measureRoundTrip(sample sim.Time) {
	if t.roundTrip == 0 {
		t.roundTrip = sample
	}
	t.roundTrip += (sample - t.roundTrip).Scale(smoothing)
	t.newRoundTrip = sample
}
