// Package protect chooses how to send video that is already coded: its class,
// its parity, and how often links and the sender may try again.
package protect

import (
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/fec"
)

// Parity is an amount of it: some packets, or a share of the source packets. The zero value is none.
type Parity struct {
	Packets int
	Share   float64
	// Unless zero, these ask instead for blocks of N packets, K of them source packets, over as many frames as that takes.
	N, K int
}

// SpansFrames reports whether the parity belongs to blocks rather than frames.
func (p Parity) SpansFrames() bool { return p.K > 0 }

// For returns how many parity packets go with a frame's source packets. A share is rounded up.
func (p Parity) For(sources int) int {
	if sources == 0 {
		return 0
	}
	const rounding = 1e-9
	return p.Packets + int(math.Ceil(p.Share*float64(sources)-rounding))
}

// ForBlock returns how many parity packets go with a block that spans frames. One that
// ends with fewer than K source packets has them in proportion, rounded up.
func (p Parity) ForBlock(sources int) int { return (sources*(p.N-p.K) + p.K - 1) / p.K }

// A Guard is one way to send a frame.
type Guard struct {
	video.Way
	Parity Parity
}

// A Frame is one that is about to be sent.
type Frame struct {
	// Size is that of its payloads together.
	Size    sim.Size
	Packets int
	// Harm is the distortion that its loss would cause.
	Harm float64
	// Guards are those open to it; at least one.
	Guards []Guard
}

// A Use is an amount of each thing that a sender has a budget of.
type Use [resources]float64

// The parts of a Use, in seconds of the sender's buffer, money and joules.
const (
	Time = iota
	Cost
	Energy
	resources
)

// An outlook is what a guard is expected to do for a frame.
type outlook struct {
	// damage is the chance that some of the frame is missing when it is due.
	damage float64
	use    Use
}

// A forecaster works out outlooks for the path that a request describes.
type forecaster struct {
	cheapestDoubt float64 // a Chooser's Doubt
	request       *video.Request
	odds          fec.Odds
}

func (f *forecaster) outlook(frame *Frame, g Guard) (o outlook) {
	if frame.Packets == 0 {
		return o
	}
	r, class := f.request, &f.request.Classes[g.Class]
	payload := frame.Size / sim.Size(frame.Packets)
	size, parity := r.Header+payload, g.Parity.For(frame.Packets)
	var radio video.RadioOutlook
	if len(r.Radios) > 0 {
		radio = r.Radios[g.Radio].Outlook(max(size, 1), payload, g.Class)
	}
	time := max(class.Rate.TimeFor(size), radio.AirTime)
	slack := r.Slots[0].Due - max(r.Slots[0].Ready, r.Free) - time*sim.Time(frame.Packets+parity)/2 - radio.Delay
	miss := 1 - (1-class.Missing.At(slack))*(1-radio.Loss)*(1-f.doubt(class.Price))

	o.damage = f.failure(frame.Packets+parity, parity, miss, class.Correlation)
	packets := float64(frame.Packets + parity)
	if class.Unrepaired != nil && g.Sends != 1 {
		unrepaired := class.Unrepaired.At(slack)
		if g.Sends > 1 {
			unrepaired = max(unrepaired, math.Pow(miss, float64(g.Sends-1)))
		}
		// Parity spares the repeats of the frames that it repairs.
		lost := float64(frame.Packets) * miss
		if parity > 0 {
			lost = min(lost, o.damage*(1+lost))
		}
		if miss < 1 {
			packets += lost * (1 - unrepaired) / (1 - miss)
		}
		o.damage *= 1 - math.Pow(1-unrepaired, max(1, lost))
	}
	o.damage += (1 - o.damage) * radio.Spoilt(frame.Packets, 0)
	o.use = Use{Time: packets * time.Seconds(), Cost: packets * float64(class.Price.Of(size)), Energy: packets * float64(radio.Energy)}
	return o
}

func (f *forecaster) doubt(price sim.Price) float64 {
	const timesSafer = 5
	doubt := f.cheapestDoubt
	for i := range f.request.Classes {
		if f.request.Classes[i].Price < price {
			doubt /= timesSafer
		}
	}
	return doubt
}

// failure returns the chance that more than tolerated of some packets miss.
func (f *forecaster) failure(packets, tolerated int, miss, correlation float64) float64 {
	if miss == 0 || miss == 1 {
		return miss
	}
	if tolerated == 0 {
		return 1 - (1-miss)*math.Pow(1-miss*(1-correlation), float64(packets-1))
	}
	f.odds.Miss, f.odds.Correlation = f.odds.Miss[:0], correlation
	for range packets {
		f.odds.Miss = append(f.odds.Miss, miss)
	}
	return f.odds.Failure(tolerated)
}
