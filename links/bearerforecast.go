package links

import (
	"math"

	"github.com/vidsim/vidsim/sim"
)

// WirelessOptions returns the ways to send over a Wireless link, its own first.
// A bearer has one. Its forecast is for packets with so many compressible bytes,
// and counts as lost those that it cannot deliver within some time.
func (c *Config) WirelessOptions(compressible sim.Size, within sim.Time) []RadioOption {
	if c.Bearer == nil {
		return c.Radio.Options()
	}
	option := RadioOption{Code: "none", CodeRate: 1}
	if c.Radio != nil {
		option = c.Radio.Options()[0]
	}
	f := bearerForecast{Bearer: c.Bearer, rate: c.Rate, radio: option.RadioForecast, compressible: compressible, within: within}
	if f.Packing != OnePacket {
		f.fixed = f.blockOutlook(f.Block)
	}
	option.RadioForecast = &f
	return []RadioOption{option}
}

// A bearerForecast takes block errors for a two-state Markov chain, and a
// concatenated packet to start anywhere in a block, as it does on a busy link.
type bearerForecast struct {
	*Bearer
	rate         sim.Rate
	radio        RadioForecast // nil if there is none
	compressible sim.Size
	within       sim.Time
	limit        uint8
	fixed        blockOutlook // unless each block has its packet's size
}

// A blockOutlook is for one attempt.
type blockOutlook struct {
	size   sim.Size
	time   sim.Time
	energy sim.Energy
	// After a loss, next is that of the following block, and again that of the repeat.
	loss, next, again float64
}

func (f *bearerForecast) WithAttempts(limit uint8) RadioForecast {
	limited := *f
	limited.limit = limit
	return &limited
}

func (f *bearerForecast) blockOutlook(size sim.Size) blockOutlook {
	b := blockOutlook{size: size, time: f.rate.TimeFor(size)}
	if f.radio != nil {
		outlook := f.radio.Outlook(size, 0, BestEffort)
		b.time, b.energy, b.loss = outlook.AirTime, outlook.Energy, outlook.Loss
	}
	if f.Packing != OnePacket {
		b.time = f.Interval / sim.Time(f.Blocks)
	}
	if f.Loss != nil {
		b.loss += (1 - b.loss) * f.Loss.MeanLoss()
	}
	b.again = f.lossAfterLoss(b, f.RoundTrip)
	if b.next = b.loss; f.Packing != OnePacket {
		b.next = f.lossAfterLoss(b, b.time)
	}
	return b
}

// lossAfterLoss returns the chance that a block is lost if the one some time before it was.
func (f *bearerForecast) lossAfterLoss(b blockOutlook, lag sim.Time) float64 {
	if b.loss < 1e-9 { // too little to survive the subtraction below
		return b.loss
	}
	bothArrive := 1.0
	if f.Loss != nil {
		p, correlation := f.Loss.MeanLoss(), 0.0
		if bursty, is := f.Loss.(interface{ MeanBurst() float64 }); is && p < 1 {
			correlation = math.Pow(max(-1, 1-1/(bursty.MeanBurst()*(1-p))), math.Ceil(float64(lag)/float64(max(1, b.time))-1e-3))
		}
		bothArrive *= (1 - p) * (1 - p + p*correlation)
	}
	if f.radio != nil {
		p := f.radio.Outlook(b.size, 0, BestEffort).Loss
		// A radio's bursts are for a rounded size, so they are set against those of blocks too far apart to be alike.
		const apart = 1000 * sim.Second
		correlation := max(0, 1-f.radio.MeanBurst(b.size, BestEffort, apart)/f.radio.MeanBurst(b.size, BestEffort, lag))
		bothArrive *= (1 - p) * (1 - p + p*correlation)
	}
	return min(1, max(0, (2*b.loss-1+bothArrive)/b.loss))
}

// cut returns the blocks that a packet touches, on average, and how many it takes up.
func (f *bearerForecast) cut(size sim.Size) (b blockOutlook, touched, taken float64) {
	bytes, room := max(1, f.carried(size, f.compressible)), f.Block-f.Header
	switch f.Packing {
	case OnePacket:
		return f.blockOutlook(f.Header + bytes), 1, 1
	case Padded:
		blocks := float64((bytes + room - 1) / room)
		return f.fixed, blocks, blocks
	}
	return f.fixed, 1 + float64(bytes-1)/float64(room), float64(bytes) / float64(room)
}

// attemptsWithin returns how many a block can have, if the first ends after
// some time. It is at least one, since delay is forecast apart from loss.
func (f *bearerForecast) attemptsWithin(first, limit sim.Time) int {
	return int(min(sim.Time(f.mostAttempts(f.limit)), 1+max(0, limit-first)/f.RoundTrip))
}

func (f *bearerForecast) Outlook(size sim.Size, _ int, _ DSCP) RadioOutlook {
	b, touched, taken := f.cut(size)
	outlook := RadioOutlook{Attempts: 1, Spill: b.time.Scale(touched - 1)}
	if f.Packing == OnePacket {
		outlook.Spill = b.time
	}
	first, bound := f.Interval*3/2+outlook.Spill, sim.Never
	if f.Bound > 0 {
		bound = f.Bound
	}
	for reached, n := b.loss, f.attemptsWithin(first, bound); n > 1; reached, n = reached*b.again, n-1 {
		outlook.Attempts += reached
	}
	// Room that a packet leaves in a block is open to others, but costs energy even if none comes.
	outlook.AirTime, outlook.Energy = b.time.Scale(taken*outlook.Attempts), b.energy*sim.Energy(math.Ceil(taken)*outlook.Attempts)
	outlook.Loss = b.lossOfAny(touched, f.attemptsWithin(first, min(bound, f.within)))
	if f.Bound > 0 { // the wait for the first interval is uniform
		late := min(1, max(0, float64(f.Interval*2+outlook.Spill-f.Bound)/float64(f.Interval)))
		outlook.Loss += (1 - outlook.Loss) * late
	}
	return outlook
}

// lossOfAny returns the chance that any of some blocks in a row fails all its
// attempts. A fraction of a block is the chance that there is one more.
func (b blockOutlook) lossOfAny(blocks float64, attempts int) float64 {
	loss := b.loss * math.Pow(b.again, float64(attempts-1))
	if loss >= 1 {
		return 1
	}
	afterArrival := min(1, loss*(1-math.Pow(b.next, float64(attempts)))/(1-loss))
	whole, more := math.Modf(blocks)
	return 1 - (1-loss)*math.Pow(1-afterArrival, whole-1)*(1-more*afterArrival)
}

// MeanBurst gives packets the correlation of two blocks as far apart as they are.
func (f *bearerForecast) MeanBurst(size sim.Size, class DSCP, spacing sim.Time) float64 {
	const longest = 1e6
	b, _, _ := f.cut(size)
	if b.loss >= 1 {
		return longest
	}
	correlation := (f.lossAfterLoss(b, spacing) - b.loss) / (1 - b.loss)
	return min(longest, 1/((1-f.Outlook(size, 0, class).Loss)*(1-correlation)))
}
