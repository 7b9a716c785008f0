package path

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// A Contract is what a route's settings promise one class. It says nothing of
// queueing, which depends on other traffic.
type Contract struct {
	// Delay is the least that any packet takes, not counting transmission.
	Delay sim.Time
	// Transit is the rate of one link that would take as long to transmit a
	// packet as all of the route's together.
	Transit sim.Rate
	// Correlation is that between the losses of neighbouring packets.
	Loss, Correlation float64
	// Until is when the settings next change.
	Until   sim.Time
	jitters []distribution
}

// A distribution is that of a delay beyond the least.
type distribution interface{ CDF(delay sim.Time) float64 }

// ContractOf reads a class's contract from the settings in force on a route.
func ContractOf(route []*links.Config, class links.DSCP, now sim.Time) Contract {
	c := Contract{Until: sim.Never}
	secondsPerBit := 0.0
	for _, scheduled := range route {
		link, until := scheduled.At(now)
		channel := link.ChannelFor(class)
		c.Delay, c.Until = c.Delay+channel.Delay, min(c.Until, until)
		secondsPerBit += 1 / float64(link.Rate)
		if bearer := link.Bearer; bearer != nil { // a packet waits for an interval to begin, and then to end
			c.Delay, c.jitters = c.Delay+bearer.Interval, append(c.jitters, links.Uniform{Max: bearer.Interval})
		}
		if channel.Loss != nil {
			c.addLoss(channel.Loss)
		}
		if channel.Jitter != nil {
			c.jitters = append(c.jitters, channel.Jitter)
		}
		if replay := channel.Replay; replay != nil {
			c.addLoss(replay)
			c.Delay, c.jitters = c.Delay+replay.LeastDelay(), append(c.jitters, replay)
		}
	}
	c.Transit = sim.Rate(1 / secondsPerBit)
	return c
}

// A LeastDelay is the least that any of some classes takes over a route, not counting transmission.
type LeastDelay struct {
	Route   []*links.Config
	Classes []links.DSCP

	delay, until sim.Time
}

// At returns it for a time that is no earlier than the last one asked about.
func (d *LeastDelay) At(now sim.Time) sim.Time {
	if now >= d.until {
		d.delay = sim.Never
		for _, class := range d.Classes {
			contract := ContractOf(d.Route, class, now)
			d.delay, d.until = min(d.delay, contract.Delay), contract.Until
		}
	}
	return d.delay
}

// addLoss weighs each link's correlation by its share of the loss.
func (c *Contract) addLoss(model interface{ MeanLoss() float64 }) {
	added, correlation := (1-c.Loss)*model.MeanLoss(), 0.0
	if bursty, ok := model.(interface{ MeanBurst() float64 }); ok {
		correlation = burstCorrelation(model.MeanLoss(), bursty.MeanBurst())
	}
	if added > 0 {
		c.Loss += added
		c.Correlation += (correlation - c.Correlation) * added / c.Loss
	}
}

// believe takes each class's contract afresh if the route's settings have changed.
func (t *Tracker) believe(now sim.Time) {
	if now < t.givenUntil {
		return
	}
	for i, dscp := range t.given {
		contract, class := ContractOf(t.route, dscp, now), &t.Classes[i]
		contract.fill(class.Missing)
		class.Transit, class.Correlation = contract.Transit, contract.Correlation
		class.Floor, class.quickest = contract.Delay, contract.Delay
		t.givenUntil = contract.Until
	}
}

// fill sets a curve to the chance of being lost or late (Zhai 2004, equation 2.9).
func (c Contract) fill(curve *video.LossCurve) {
	step := curve.Step()
	others := c.otherJitters(step/finerSteps, len(curve.Values)*finerSteps)
	for i := range curve.Values {
		slack, inTime := sim.Time(i)*step-c.Delay, 0.0
		for j, probability := range others {
			left := slack - sim.Time(j)*(step/finerSteps)
			switch {
			case left < 0:
			case len(c.jitters) == 0:
				inTime += probability
			default:
				inTime += probability * c.jitters[0].CDF(left)
			}
		}
		curve.Values[i] = 1 - (1-c.Loss)*inTime
	}
}

// finerSteps is how many steps of a convolution make one of a curve.
const finerSteps = 2

// otherJitters returns the distribution of the sum of all jitters but the
// first, each rounded to the nearest step.
func (c Contract) otherJitters(step sim.Time, steps int) []float64 {
	sum := []float64{1}
	for _, jitter := range c.jitters[min(1, len(c.jitters)):] {
		next, below := make([]float64, steps), 0.0
		for i := range steps {
			upTo := jitter.CDF(sim.Time(i)*step + step/2)
			for j, probability := range sum[:min(len(sum), steps-i)] {
				next[i+j] += probability * (upTo - below)
			}
			below = upTo
		}
		sum = next
	}
	return sum
}
