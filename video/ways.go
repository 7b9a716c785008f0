package video

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

// unsentWay is that of a repeat that is not worth sending.
var unsentWay = Way{Class: optimize.Unsent}

// transport describes a way, with no parity, to the optimizer.
func (r *Request) transport(w Way) optimize.Transport {
	class := &r.Classes[w.Class]
	t := optimize.Transport{
		Class: w.Class, Rate: class.Rate, Price: class.Price, Header: r.Header, MTU: r.MTU,
		Transit: class.Transit, Loss: class.Missing, Unrepaired: class.Unrepaired, AirShare: airShare(r, 0),
	}
	if len(r.Radios) > 0 {
		t.Option, t.Radio = w.Radio, r.Radios[w.Radio]
	}
	return t
}

// airShare turns a time on the radios into the same share of the time that the
// wired side has left, once it has spent some on what the radios never see.
func airShare(r *Request, wiredOnly sim.Time) float64 {
	if r.AirTime == 0 {
		return 0
	}
	return float64(max(r.Time-wiredOnly, r.Time/8)) / float64(r.AirTime)
}

func wayOf(t *optimize.Transport) Way { return Way{Class: t.Class, Radio: t.Option} }

// mostBytes returns more than the frame has time for.
func (r *Request) mostBytes() sim.Size {
	fastest := sim.Rate(0)
	for _, class := range r.Classes {
		fastest = max(fastest, class.Rate)
	}
	return sim.Size(r.Time.Seconds() * float64(fastest) / 8)
}

func (r *Request) allows(packet Offer, class int) bool {
	return r.Allows == nil || r.Allows(packet, class)
}

// reconsiders tells the sender the ways of the repeats, and reports whether it wants the frame planned again.
func (r *Request) reconsiders(repeats []Way) bool {
	return len(r.Repeats) > 0 && r.Reconsider != nil && r.Reconsider(repeats)
}

// firstSlack returns how long before the first GOB is due a packet leaves, if it and those before it take some time.
func (r *Request) firstSlack(time sim.Time) sim.Time {
	return r.Slots[0].Due - max(r.Free, r.Slots[0].Ready) - time
}
