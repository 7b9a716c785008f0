package schedule

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

const (
	period     = 33 * sim.Millisecond
	packetSize = 1000
)

// A path loses packets and acknowledgements alike, and delays each way by a
// fixed time plus an exponential one.
type path struct {
	loss          float64
	delay, jitter sim.Time
}

func (p path) channel() Channel {
	return Channel{
		Missing: func(slack sim.Time) float64 {
			x := max(float64(slack-p.delay)/float64(p.jitter), 0)
			return 1 - (1-p.loss)*(1-math.Exp(-x))
		},
		Unacknowledged: func(age sim.Time) float64 {
			x := max(float64(age-2*p.delay)/float64(p.jitter), 0)
			return 1 - (1-p.loss)*(1-p.loss)*(1-(1+x)*math.Exp(-x))
		},
	}
}

func (p path) cross(random *rand.Rand, from sim.Time) sim.Time {
	if random.Float64() < p.loss || from == sim.Never {
		return sim.Never
	}
	return from + p.delay + p.jitter.Scale(random.ExpFloat64())
}

// A packet is a unit, with Parents counted from the start of the stream.
type packet struct {
	Unit
	released, arrived, acknowledged sim.Time
}

// makeStream returns open groups of twelve frames, IBBP, in coding order. A
// frame's packets form a chain, and the last holds its gain.
func makeStream(frames int, deadline sim.Time) []packet {
	random := rand.New(rand.NewPCG(1, 2))
	var stream []packet
	var anchors []int
	for f := range frames {
		size, parents := 1500.0, anchors[max(len(anchors)-2, 0):]
		if f%12 == 0 {
			size, parents = 12000, nil
		} else if f%3 == 0 {
			size, parents = 4000, anchors[len(anchors)-1:]
		}
		released := sim.Time(f) * period
		for left := sim.Size(size * (0.6 + 0.8*random.Float64())); left > 0; left -= packetSize {
			u := Unit{Size: min(left, packetSize), Due: released + deadline, Parents: parents}
			stream = append(stream, packet{u, released, sim.Never, sim.Never})
			parents = []int{len(stream) - 1}
		}
		stream[len(stream)-1].Gain = 50 + 100*random.Float64()
		if f%3 == 0 {
			anchors = append(anchors, len(stream)-1)
		}
	}
	return stream
}

// A trial streams over a path at a multiple of the stream's own rate.
type trial struct {
	path
	frames   int
	deadline sim.Time
	rate     float64
	seed     uint64
}

type outcome struct {
	stream []packet
	// distortion is the share of the gain that was not realised.
	distortion    float64
	sent, granted sim.Size
	overspent     bool
}

func (t trial) run(choose func(*Problem) []int) outcome {
	o := outcome{stream: makeStream(t.frames, t.deadline)}
	var total sim.Size
	for _, p := range o.stream {
		total += p.Size
	}
	income := sim.Size(t.rate * float64(total) / float64(t.frames))
	random := rand.New(rand.NewPCG(t.seed, 3))
	p := Problem{Interval: period, Channels: []Channel{t.channel()}}
	for ; p.Now < o.stream[len(o.stream)-1].Due; p.Now += period {
		p.Allowance = min(p.Allowance, packetSize) + income
		o.granted += income
		first := fillWindow(&p, o.stream)
		for _, i := range choose(&p) {
			u := &o.stream[first+i]
			arrival := t.cross(random, p.Now)
			u.Sent = append(u.Sent, p.Now)
			u.arrived = min(u.arrived, arrival)
			u.acknowledged = min(u.acknowledged, t.cross(random, arrival))
			p.Allowance -= u.Size
			o.sent += u.Size
		}
		o.overspent = o.overspent || p.Allowance < 0
	}
	o.distortion = lostShare(o.stream)
	return o
}

// fillWindow sets p.Units to what the sender knows, and returns the place of
// the first in the stream.
func fillWindow(p *Problem, stream []packet) (first int) {
	p.Units = p.Units[:0]
	reach := make([]float64, len(stream))
	for i := 0; i < len(stream) && stream[i].released <= p.Now; i++ {
		u := stream[i].Unit
		u.Miss, u.Reach, u.Parents = stream[i].missChance(p), 1, nil
		for _, parent := range stream[i].Parents {
			u.Reach = min(u.Reach, reach[parent])
			if parent >= first && u.Due > p.Now {
				u.Parents = append(u.Parents, parent-first)
			}
		}
		reach[i] = u.Reach
		if u.Due <= p.Now {
			first, reach[i] = i+1, u.Reach*(1-u.Miss)
			continue
		}
		p.Units = append(p.Units, u)
	}
	addBeyond(p.Units, stream, first)
	return first
}

// addBeyond credits the gain of each unreleased unit to its latest ancestor in
// the window.
func addBeyond(window []Unit, stream []packet, first int) {
	end := first + len(window)
	for i := end; i < min(end+100, len(stream)); i++ {
		ancestor := i
		for ancestor >= end && len(stream[ancestor].Parents) > 0 {
			ancestor = slices.Max(stream[ancestor].Parents)
		}
		if first <= ancestor && ancestor < end {
			window[ancestor-first].Beyond += stream[i].Gain
		}
	}
}

func (u *packet) missChance(p *Problem) float64 {
	if u.acknowledged <= p.Now {
		return 0
	}
	miss, c := 1.0, p.Channels[0]
	for _, sent := range u.Sent {
		miss *= chance(c.Missing(u.Due-sent) / c.Unacknowledged(p.Now-sent))
	}
	return miss
}

func lostShare(stream []packet) float64 {
	usable := make([]bool, len(stream))
	lost, all := 0.0, 0.0
	for i, u := range stream {
		usable[i] = u.arrived <= u.Due
		for _, parent := range u.Parents {
			usable[i] = usable[i] && usable[parent]
		}
		all += u.Gain
		if !usable[i] {
			lost += u.Gain
		}
	}
	return lost / all
}

// inOrder sends the units that are wanted and can still arrive, oldest first.
func (t trial) inOrder(wanted func(u *Unit, now sim.Time) bool) func(*Problem) []int {
	return func(p *Problem) (chosen []int) {
		left := p.Allowance
		for i := range p.Units {
			u := &p.Units[i]
			if u.Due-p.Now < t.delay+2*t.jitter || !wanted(u, p.Now) {
				continue
			}
			if left -= u.Size; left < 0 {
				break
			}
			chosen = append(chosen, i)
		}
		return chosen
	}
}

func (t trial) sendOnce() outcome {
	return t.run(t.inOrder(func(u *Unit, _ sim.Time) bool { return len(u.Sent) == 0 }))
}

// arq repeats a unit when its acknowledgement is overdue, and passes over
// units whose ancestors have probably missed their deadlines.
func (t trial) arq() outcome {
	timeout := 2*t.delay + 5*t.jitter
	return t.run(t.inOrder(func(u *Unit, now sim.Time) bool {
		return u.Reach > 0.1 && (len(u.Sent) == 0 || u.Miss > 0 && now-u.Sent[len(u.Sent)-1] >= timeout)
	}))
}

func (t trial) radio() outcome { return t.run(new(Scheduler).Choose) }
