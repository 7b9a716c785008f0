package protect

import (
	"math"

	"github.com/vidsim/vidsim/video"
)

// A Chooser picks the guard of one frame after another. The zero value is ready.
type Chooser struct {
	// Doubt is a chance of loss that the path's curves may not show yet. It is taken
	// for the cheapest class, and to be several times less for each dearer one.
	Doubt float64

	forecaster forecaster
	// options holds those of all frames in turn, and ends where each frame's stop.
	options []option
	ends    []int
	// prices are the Lagrange multipliers, in distortion for each unit of a resource.
	prices Use
}

type option struct {
	harm float64
	use  Use
}

// Choose returns the guard of the first of the frames ahead, in the plan for
// all of them that has the least expected harm within the limits. A limit is
// +Inf where there is none. over says that even the thriftiest plan breaks one.
func (c *Chooser) Choose(r *video.Request, ahead []Frame, limits Use) (g Guard, over bool) {
	c.list(r, ahead)
	ceilings := c.ceilings()
	c.prices = Use{}
	// Each price moves the other resources' use, so they are set twice in turn.
	for range 2 {
		for resource, limit := range limits {
			if !math.IsInf(limit, 1) {
				c.setPrice(resource, limit, ceilings[resource])
			}
		}
	}
	total := c.total()
	return ahead[0].Guards[c.best(c.options[:c.ends[0]])], total[Cost] > limits[Cost] || total[Energy] > limits[Energy]
}

func (c *Chooser) list(r *video.Request, ahead []Frame) {
	c.forecaster.request, c.forecaster.cheapestDoubt = r, c.Doubt
	c.options, c.ends = c.options[:0], c.ends[:0]
	for i := range ahead {
		for _, g := range ahead[i].Guards {
			o := c.forecaster.outlook(&ahead[i], g)
			c.options = append(c.options, option{harm: o.damage * ahead[i].Harm, use: o.use})
		}
		c.ends = append(c.ends, len(c.options))
	}
}

// ceilings returns prices at which no harm is worth spending anything on.
func (c *Chooser) ceilings() (prices Use) {
	const margin = 1e3
	harm := 0.0
	for _, o := range c.options {
		harm = max(harm, o.harm)
	}
	for _, o := range c.options {
		for resource, use := range o.use {
			if use > 0 {
				prices[resource] = max(prices[resource], margin*harm/use)
			}
		}
	}
	return prices
}

// setPrice finds about the lowest price of a resource that keeps its limit, by bisecting its logarithm.
func (c *Chooser) setPrice(resource int, limit, ceiling float64) {
	if c.prices[resource] = 0; c.total()[resource] <= limit {
		return
	}
	const span, steps = 1e-15, 15
	low, high := ceiling*span, ceiling
	for range steps {
		if c.prices[resource] = math.Sqrt(low * high); c.total()[resource] <= limit {
			high = c.prices[resource]
		} else {
			low = c.prices[resource]
		}
	}
	c.prices[resource] = high
}

// total returns what the best plan at the present prices uses.
func (c *Chooser) total() (sum Use) {
	start := 0
	for _, end := range c.ends {
		for resource, use := range c.options[start+c.best(c.options[start:end])].use {
			sum[resource] += use
		}
		start = end
	}
	return sum
}

// best settles ties by cost, then energy, then time, and then by order.
func (c *Chooser) best(options []option) (best int) {
	least := math.Inf(1)
	for i := range options {
		o := &options[i]
		total := o.harm + c.prices[Time]*o.use[Time] + c.prices[Cost]*o.use[Cost] + c.prices[Energy]*o.use[Energy]
		if total < least || total == least && o.thriftier(&options[best]) {
			best, least = i, total
		}
	}
	return best
}

func (o *option) thriftier(other *option) bool {
	for _, resource := range [...]int{Cost, Energy, Time} {
		if o.use[resource] != other.use[resource] {
			return o.use[resource] < other.use[resource]
		}
	}
	return false
}
