package call

import (
	"fmt"
	"math"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/timetable"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// A Problem is a setting that cannot work, or that probably does not do what was meant.
type Problem struct {
	// Key is the scenario key at fault, such as "deadline".
	Key, Message string
	// Warning is true if the flow can still run.
	Warning bool
}

const (
	// leastPayload keeps the number of a GOB's fragments sensible.
	leastPayload sim.Size = 32
	// emptyGOB is about the size of a GOB whose macroblocks are all skipped.
	emptyGOB sim.Size = 6
)

type problems []Problem

func (p *problems) refuse(key, message string) { *p = append(*p, Problem{Key: key, Message: message}) }

func (p *problems) refuseIf(wrong bool, key, message string) {
	if wrong {
		p.refuse(key, message)
	}
}

func (p *problems) warn(key, message string) {
	*p = append(*p, Problem{Key: key, Message: message, Warning: true})
}

// Check finds the problems that depend on the clip, on the links of the route,
// or on several settings together.
func (c Config) Check(route []*links.Config) []Problem {
	var found problems
	c.checkSending(&found)
	c.checkCarriage(&found, route)
	c.checkProtection(&found, route)
	times, err := newTimetable(&c, 0)
	switch {
	case err != nil:
		found.refuse("size", err.Error())
	case c.Stream != nil:
		c.checkTimes(&found, &times)
		c.checkStream(&found)
		c.checkStreamRoute(&found, route)
	default:
		c.checkTimes(&found, &times)
		c.checkPackets(&found, times.GOBs)
		c.checkLayers(&found)
	}
	if !slices.ContainsFunc(found, func(p Problem) bool { return !p.Warning }) {
		c.checkRoom(&found, &times)
		c.checkRoute(&found, &times, route)
		c.checkRadios(&found, route)
		c.checkFinePower(&found, route)
	}
	if c.Transport == nil && !c.Feedback && !c.KnowledgeGiven && (c.Stream == nil || c.weighs()) {
		found.warn("feedback", `with no feedback to learn from, the sender takes the path to be perfect; knowledge = "given" tells it the loss and delay`)
	}
	if c.checkRegion(&found); err == nil {
		c.checkRateControl(&found, &times, route)
	}
	return found
}

func (c *Config) checkSending(found *problems) {
	if len(c.Classes) == 0 {
		found.refuse("classes", "there is no class to send in")
	}
	for _, class := range c.Classes {
		if pace(c.startRate(), class) == 0 && c.Stream == nil && (c.Coding.Quantizer == 0 || c.Coding.Layered()) {
			found.refuse("rate", fmt.Sprintf(`needed, since class %q has no rate of its own; write one such as "360kbps"`, class.Name))
			break
		}
	}
	if c.MTU < c.Header+leastPayload {
		found.refuse("mtu", fmt.Sprintf("%v leaves no room after the header of %v; it must be at least %v", c.MTU, c.Header, c.Header+leastPayload))
	}
	if c.Congestion != nil && len(c.Schedule) > 0 {
		found.refuse("schedule", "the congestion controller sets the rate; remove one of the two")
	}
	if c.Congestion != nil && !c.Feedback {
		found.refuse("congestion", "a controller has nothing to go on with feedback = false; remove one of the two")
	}
	if c.Retransmit != RetransmitNone && !c.Feedback {
		found.refuse("retransmit", `the sender cannot know what to repeat with feedback = false; use "none" or turn feedback on`)
	}
}

func (c *Config) checkTimes(found *problems, t *timetable.Timetable) {
	switch {
	case t.FrameCoding > t.Period:
		found.refuse("coding_time", fmt.Sprintf("%s cannot keep up with %v; it may be at most %s", ms(t.FrameCoding), t.FPS, ms(t.Period)))
	case c.Stream != nil && c.Deadline < sim.Millisecond:
		found.refuse("deadline", fmt.Sprintf("%s leaves no time to send; it must be at least 1ms", ms(c.Deadline)))
	case t.Horizon() < sim.Millisecond:
		found.refuse("deadline", fmt.Sprintf("%s leaves no time to send, since coding and decoding take %s; lengthen it, or shorten coding_time",
			ms(c.Deadline), ms(c.Deadline-t.Horizon())))
	case c.Backlog != nil && *c.Backlog > t.Horizon():
		found.refuse("backlog", fmt.Sprintf("%s is more than the %s that the deadline leaves a packet", ms(*c.Backlog), ms(t.Horizon())))
	}
}

func (c *Config) checkPackets(found *problems, gobs int) {
	parity, packing := c.Coding.Parity, c.Coding.Packing
	sources := c.fewestSources(gobs)
	if size := c.Coding.SliceSize; size < video.WholePicture && size > 0 && size+c.Header > c.MTU {
		found.warn("slice_size", fmt.Sprintf("%v and the header exceed the mtu of %v, so a full slice is cut into fragments, and lost with any of them", size, c.MTU))
	}
	switch {
	case packing > gobs && packing != video.WholeFrame:
		found.refuse("packing", fmt.Sprintf("a picture of %v has only %d GOBs", c.Clip.Size(), gobs))
	case parity.Scheme == video.SpreadGOBs && parity.Choice != video.Joint:
		found.refuse("fec", `scheme 2 chooses each GOB's strength with its coding, so choice must be "joint"`)
	case parity.Scheme == video.ParityPackets && parity.Packets > 0 && parity.Packets < sources:
		found.refuse("fec", fmt.Sprintf("n = %d is fewer than a frame's %d source packets; it counts them and their parity together", parity.Packets, sources))
	}
}

// fewestSources returns how few source packets a frame can have, taking an open packing to be 1.
func (c *Config) fewestSources(gobs int) int {
	if !c.Coding.InGOBs() && !c.Coding.Layered() {
		return 1 + one(c.Coding.Dispersed)
	}
	return video.Bundles(gobs, max(1, c.Coding.Packing))
}

// fewestPackets returns how few packets a frame can have.
func (c *Config) fewestPackets(gobs int) int {
	switch parity := c.Coding.Parity; {
	case parity.Packets > 0:
		return parity.Packets
	case parity.Scheme == video.SpreadGOBs:
		return gobs
	case c.Coding.Packing > 0:
		return c.fewestSources(gobs)
	}
	return 1
}

// checkRoom warns of a rate or a budget that even empty frames overrun.
func (c *Config) checkRoom(found *problems, t *timetable.Timetable) {
	if c.Stream != nil {
		c.checkStreamRate(found)
		return
	}
	packets := c.fewestPackets(t.GOBs)
	least := (c.Header*sim.Size(packets) + emptyGOB*sim.Size(t.GOBs)).Over(t.Period)
	fastest, lowestPrice := sim.Rate(0), sim.Price(math.Inf(1))
	for _, class := range c.Classes {
		fastest, lowestPrice = max(fastest, unlimitedIfZero(pace(c.startRate(), class))), min(lowestPrice, class.Price)
	}
	if fastest < least {
		found.warn("rate", fmt.Sprintf("%v is less than the %.0fkbps that %d packets a frame need for their headers alone, so most will expire unsent",
			fastest, least.Kbps(), packets))
	}
	if n, size := c.Coding.Parity.Packets, c.Coding.SliceSize; c.Coding.Parity.Scheme == video.ParityPackets && size > 0 && size < video.WholePicture {
		if full := (sim.Size(n) * (c.Header + size)).Over(t.Period); fastest < full {
			found.warn("fec", fmt.Sprintf("parity is as long as a slice, so n = %d takes up to %.0fkbps however few slices a frame has, and the rate is %v", n, full.Kbps(), fastest))
		}
	}
	c.checkLayerRoom(found, least)
	if leastCost := sim.Cost(float64(lowestPrice) * least.Kbps()); c.Match == nil && c.Budget < leastCost {
		found.warn("budget", fmt.Sprintf("%g cannot be kept, since empty frames in the cheapest class cost about %.0f a second", c.Budget, leastCost))
	}
}

func (c *Config) checkRoute(found *problems, t *timetable.Timetable, route []*links.Config) {
	gobs := c.longestWait(t.GOBs)
	switch quickest, left := c.leastDelay(route).At(0), t.Horizon()-t.TimeToCode(gobs-1); {
	case c.stalls() || quickest > t.Horizon(): // see TimeToArrive
	case quickest >= left:
		found.warn("deadline", fmt.Sprintf("a packet waits for %d GOBs to be coded, and the path takes at least %s, so within %s its first GOB is always late",
			gobs, ms(quickest), ms(c.Deadline)))
	}
}

// longestWait returns how many GOBs the settings make some packet wait for.
func (c *Config) longestWait(gobs int) int {
	if !c.Coding.InGOBs() { // for which the horizon allows
		return 1
	}
	if c.Coding.Parity.Scheme == video.SpreadGOBs {
		return gobs
	}
	bundles := video.Bundles(gobs, max(1, c.Coding.Packing))
	return (gobs + bundles - 1) / bundles
}

func ms(t sim.Time) string { return fmt.Sprintf("%.5gms", t.Milliseconds()) }
