package video

import (
	"math"
	"sort"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/internal/power"
)

const (
	// Unless their number is set, a fine layer has usualPieces: fewer if each would then
	// be under leastHeaders times its header, and more if they would not fit a packet.
	usualPieces, leastHeaders = 4, 3
	// energyProbe is the share of its energy that a cut is given more, to see what that buys.
	energyProbe = 0.25
)

// A cutter decides how much of a fine layer's stream is sent, and how. It
// tries each class with each code rate, and shares the energy among the pieces.
type cutter struct {
	Layers
	// measure sets the gains of some pieces.
	measure func([]piece)
	// slope is what a further unit of cost, or else of energy, would have bought in the last frame.
	slope float64

	request       *Request
	frame, length int
}

// A cut is one way to send the stream.
type cut struct {
	pieces []piece
	optimize.Load
	gain, slope float64
}

// cut takes the stream's length. A goal in distortion comes to it as the tariff's price.
func (c *cutter) cut(r *Request, frame, length int) []piece {
	c.request, c.frame, c.length = r, frame, length
	ladders := r.Ladders
	if len(ladders) == 0 {
		ladders = [][]int{{0}}
	}
	var best cut
	for class := range r.Classes {
		for _, radios := range ladders {
			next := c.try(class, radios, r.Time)
			if next.Time > r.Time { // since quieter packets are retried more
				next = c.try(class, radios, r.Time.Scale(float64(r.Time)/float64(next.Time)))
			}
			if c.prefers(&next, &best) {
				best = next
			}
		}
	}
	c.slope = best.slope
	return best.pieces
}

// profit is a cut's gain, less what its cost must buy.
func (c *cutter) profit(of *cut) float64 { return of.gain - c.request.Goal.leastWorth*float64(of.Cost) }

func (c *cutter) prefers(a, b *cut) bool {
	switch {
	case c.profit(a) != c.profit(b):
		return c.profit(a) > c.profit(b)
	case a.Cost != b.Cost:
		return a.Cost < b.Cost
	}
	return a.slope > b.slope
}

// try cuts the stream for a class and some radio choices that differ only in power.
func (c *cutter) try(class int, radios []int, time sim.Time) (made cut) {
	way := Way{Class: class, Radio: radios[0]}
	pieces, short := c.divide(c.request.transport(way), time)
	c.measure(pieces)
	if pieces = pieces[:c.allowed(pieces, class)]; len(pieces) == 0 {
		if short {
			made.slope = math.Inf(1)
		}
		return made
	}
	ladder := c.ladder(class, radios, pieces[0].size)
	energy := math.Inf(1)
	if c.request.Goal.LimitsEnergy {
		energy = float64(c.request.Goal.Energy)
	}
	made = c.send(pieces, class, ladder, energy)
	if n := len(made.pieces); n > 0 && made.Cost > 0 && short {
		made.slope = (made.gain - expectedGain(made.pieces[:n-1])) * float64(n) / float64(made.Cost)
	} else if c.request.Goal.LimitsEnergy {
		more := max(energyProbe*energy, ladder[0].Power*float64(pieces[0].size))
		made.slope = max(0, c.send(pieces, class, ladder, max(energy, 0)+more).gain-made.gain) / more
	}
	return made
}

// divide returns equal pieces that fill the time, or else the cost, and reports whether it was the cost.
func (c *cutter) divide(t optimize.Transport, time sim.Time) (pieces []piece, short bool) {
	r := c.request
	largest := func(count int, cost sim.Cost) sim.Size {
		return sim.Size(sort.Search((c.length+count-1)/count+1, func(size int) bool {
			load := t.Load(sim.Size(size + 1))
			all := load.Time * sim.Time(count)
			return all > time || load.Cost*sim.Cost(count) > cost || !c.inTime(&t, &load, all)
		}))
	}
	cost := sim.Cost(math.Inf(1))
	if t.Price > 0 {
		cost = r.Goal.Cost
	}
	count := c.count(largest(1, cost))
	size := largest(count, cost)
	for ; count > 1 && size < 2; size = largest(count, cost) {
		count--
	}
	for end := 0; size > 1 && len(pieces) < count && end < c.length; {
		length := min(int(size)-1, c.length-end)
		end += length
		pieces = append(pieces, piece{end: end, size: sim.Size(length + 1)})
	}
	return pieces, size < largest(count, sim.Cost(math.Inf(1)))
}

// count returns how many pieces some bytes go in.
func (c *cutter) count(bytes sim.Size) int {
	r, count := c.request, c.Packets
	if count == 0 {
		count = min(usualPieces, int(bytes/max(1, (leastHeaders+1)*r.Header)))
	}
	room := r.MTU - r.Header
	return min(max(1, count, int((bytes+room-1)/room)), MostFinePackets)
}

// inTime reports whether a last piece is at least half as likely to arrive as if it had all the time that it needs.
func (c *cutter) inTime(t *optimize.Transport, load *optimize.Load, time sim.Time) bool {
	return load.Timely(c.request.firstSlack(time)) > (1-t.Loss.At(sim.Never))/2
}

// allowed returns how many of the pieces the policy lets a class carry.
func (c *cutter) allowed(pieces []piece, class int) int {
	for i, p := range pieces {
		offer := Offer{Frame: c.frame, GOB: i, Size: p.size, Worth: p.gain}
		if !c.request.allows(offer, class) {
			return i
		}
	}
	return len(pieces)
}

// ladder has the radios' forecasts for a piece of some size. Its powers are joules for each byte.
func (c *cutter) ladder(class int, radios []int, size sim.Size) power.Ladder {
	rungs := make([]power.Rung, len(radios))
	for i, radio := range radios {
		t := c.request.transport(Way{Class: class, Radio: radio})
		load := t.Load(size)
		rungs[i] = power.Rung{Option: radio, Power: float64(load.Energy) / float64(size), Loss: load.RadioLoss()}
	}
	return power.NewLadder(rungs)
}

// send shares energy among pieces, and keeps those that get any and that pay for their cost.
func (c *cutter) send(pieces []piece, class int, ladder power.Ladder, energy float64) (best cut) {
	made, share := cut{}, ladder.Best
	if c.Power == EqualPower {
		share = ladder.Equal
	}
	for i, rung := range share(c.packets(pieces, Way{Class: class, Radio: ladder[0].Option}), energy) {
		p := pieces[i]
		p.Way = Way{Class: class, Radio: ladder[rung].Option}
		t := c.request.transport(p.Way)
		load := t.Load(p.size)
		if c.request.Goal.LimitsEnergy && float64(made.Energy+load.Energy) > energy*(1+1e-9) {
			break
		}
		made.Add(load)
		if p.Own = load.Loss(c.request.firstSlack(made.Time)); i > 0 {
			p.Above = made.pieces[i-1].Own
		}
		made.pieces = append(made.pieces, p)
		if made.gain = expectedGain(made.pieces); c.request.Goal.leastWorth == 0 || c.profit(&made) >= c.profit(&best) {
			best = made
		}
	}
	return best
}

// packets discounts each piece's gain by what the path, radios apart, loses of it and those before it.
func (c *cutter) packets(pieces []piece, way Way) []power.Packet {
	packets, t := make([]power.Packet, len(pieces)), c.request.transport(way)
	reached, time := 1.0, sim.Time(0)
	for i, p := range pieces {
		load := t.Load(p.size)
		time += load.Time
		reached *= load.Timely(c.request.firstSlack(time))
		packets[i] = power.Packet{Gain: reached * max(p.gain, 0), Size: float64(p.size)}
	}
	return packets
}
