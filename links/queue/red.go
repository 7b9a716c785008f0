package queue

import (
	"math"
	"math/rand/v2"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// RED is random early detection (Floyd and Jacobson 1993), as ns-2 and ns-3
// have it. With several profiles it is WRED or RIO, as Counting says.
type RED struct {
	Limit links.QueueLimit
	// Profiles holds one to three, the best treated first.
	Profiles []Profile
	Counting Counting
	// Unit is that of the averages, and of the profiles' thresholds.
	Unit Unit
	// Smoothing is the weight of each new sample in an average.
	Smoothing float64
	// Gentle raises the probability from a profile's to 1 between Max and twice Max, in place of a jump.
	Gentle bool
	// Wait keeps drops at least the inverse of the probability apart.
	Wait bool
	// MeanSize turns idle time into the packets by which the averages decay.
	MeanSize sim.Size
}

// A Profile drops with a probability that rises from 0 at an average of Min to Probability at Max.
type Profile struct {
	Min, Max, Probability float64
	// Classes use this profile. One that no profile lists goes by its Colour.
	Classes []links.DSCP
}

// Counting says which waiting packets a profile's average counts.
type Counting uint8

// The ways to count.
const (
	// AllPackets is WRED.
	AllPackets Counting = iota
	// OwnAndBetter is RIO (Clark and Fang 1998).
	OwnAndBetter
	// OwnOnly is decoupled RIO.
	OwnOnly
)

func (c Counting) includes(average, packet int) bool {
	return c == AllPackets || packet == average || c == OwnAndBetter && packet < average
}

// A Unit is a way to measure a queue's length.
type Unit uint8

// The units. Seconds are at the link's current rate.
const (
	Packets Unit = iota
	Bytes
	Seconds
)

// NewQueue returns an empty queue.
func (r RED) NewQueue(port links.Port) links.Queue {
	q := &red{RED: r, port: port, random: port.NewRandom(), gauges: make([]gauge, len(r.Profiles))}
	for class := range links.DSCP(links.CodePoints) {
		q.profileOf[class] = uint8(min(int(class.Colour()), len(r.Profiles)-1))
	}
	for i, profile := range r.Profiles {
		for _, class := range profile.Classes {
			q.profileOf[class] = uint8(i)
		}
	}
	return q
}

type red struct {
	RED
	line
	port      links.Port
	random    *rand.Rand
	profileOf [links.CodePoints]uint8
	gauges    []gauge // for each profile
	idle      bool
	idleSince sim.Time
}

// A gauge follows the packets that one profile counts.
type gauge struct {
	packets   int
	bytes     sim.Size
	average   float64
	sinceDrop int // arrivals in the profile
	dropping  bool
}

func (q *red) Enqueue(p *links.Packet) {
	profile := int(q.profileOf[p.DSCP])
	q.updateAverages(profile)
	if why, drop := q.judge(&q.gauges[profile], &q.Profiles[profile]); drop {
		q.port.Drop(p, why)
	} else if q.admit(p, q.Limit, q.port) {
		q.count(p, 1)
	}
}

func (q *red) Dequeue() *links.Packet {
	p := q.pop().packet
	if p != nil {
		q.count(p, -1)
	} else if !q.idle {
		q.idle, q.idleSince = true, q.port.Now()
	}
	return p
}

func (q *red) count(p *links.Packet, change int) {
	for i := range q.gauges {
		if q.Counting.includes(i, int(q.profileOf[p.DSCP])) {
			q.gauges[i].packets += change
			q.gauges[i].bytes += sim.Size(change) * p.Size
		}
	}
}

// updateAverages samples those that count the arriving packet.
func (q *red) updateAverages(arriving int) {
	decay := 1.0
	if q.idle {
		missed := (q.port.Now() - q.idleSince) / max(1, q.port.Rate().TimeFor(q.MeanSize))
		decay, q.idle = math.Pow(1-q.Smoothing, float64(missed)), false
	}
	for i := range q.gauges {
		g := &q.gauges[i]
		if g.average *= decay; q.Counting.includes(i, arriving) {
			g.average += q.Smoothing * (q.length(g) - g.average)
		}
	}
}

func (q *red) length(g *gauge) float64 {
	switch q.Unit {
	case Bytes:
		return float64(g.bytes)
	case Seconds:
		return g.bytes.Bits() / float64(q.port.Rate())
	}
	return float64(g.packets)
}

func (q *red) judge(g *gauge, profile *Profile) (why links.Reason, drop bool) {
	g.sinceDrop++
	switch {
	// An average that lags behind an all but empty queue would otherwise idle the link.
	case g.average < profile.Min || g.packets <= 1:
		g.dropping = false
	case g.average >= profile.Max && (!q.Gentle || g.average >= 2*profile.Max):
		return links.ForcedDrop, true
	case !g.dropping:
		g.dropping, g.sinceDrop = true, 1
	case q.random.Float64() < q.spread(profile.probabilityAt(g.average), g.sinceDrop):
		g.sinceDrop = 0
		return links.EarlyDrop, true
	}
	return 0, false
}

func (p *Profile) probabilityAt(average float64) float64 {
	if average < p.Max {
		return p.Probability * (average - p.Min) / (p.Max - p.Min)
	}
	return p.Probability + (1-p.Probability)*(average-p.Max)/p.Max
}

// spread makes the gaps between drops uniform rather than geometric.
func (q *red) spread(probability float64, sinceDrop int) float64 {
	due := float64(sinceDrop) * probability
	if q.Wait {
		if due--; due < 0 {
			return 0
		}
	}
	if due >= 1 {
		return 1
	}
	return probability / (1 - due)
}
