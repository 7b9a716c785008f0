package split

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/protect"
	"gonum.org/v1/gonum/stat/distuv"
)

// A packet is one of the flow's source packets, as sent with no protection.
type packet struct {
	size      sim.Size
	sent, due sim.Time
}

// A setting is how one group is protected: k source packets to a block, and a limit on the link's retries.
type setting struct {
	k, retries int
}

// An outcome is what a setting is expected to do for a group.
type outcome struct {
	setting
	// bytes cross the link, retries included, and loss is the share of source packets left missing.
	bytes, loss float64
}

// A path is what is known of the flow's route.
type path struct {
	// attempt returns the chance that one attempt at a packet fails on the link that retries.
	attempt func(sim.Size) float64
	// otherLoss is that of the other links, and of that one after its retries.
	otherLoss float64
	// A packet takes before to reach that link, and after from the end of its last attempt. Each retry adds retryDelay.
	before, after, retryDelay sim.Time
	// The link moves so much, in intervals unless interval is zero.
	rate     sim.Rate
	interval sim.Time
}

// arrival returns when some bytes that are sent together have come, if the last needs so many retries.
func (p *path) arrival(sent sim.Time, size sim.Size, retries int) sim.Time {
	whole := func(t sim.Time) sim.Time {
		if p.interval == 0 {
			return t
		}
		return (t + p.interval - 1) / p.interval * p.interval
	}
	return whole(sent+p.before) + whole(p.rate.TimeFor(size)) + sim.Time(retries)*p.retryDelay + p.after
}

// A formulas gives the outcome of a setting, for blocks of n.
type formulas func(packets []packet, n int, s setting, p *path) outcome

// left returns the chance that a packet never arrives, if each attempt fails with the given one.
func (p *path) left(failure float64, retries int) float64 {
	return 1 - (1-math.Pow(failure, float64(retries+1)))*(1-p.otherLoss)
}

// moreThan returns the chance that more than some of n packets are lost.
func moreThan(some, n int, loss float64) float64 {
	switch {
	case some < 0:
		return 1
	case some >= n || loss <= 0:
		return 0
	case loss >= 1:
		return 1
	}
	return distuv.Binomial{N: float64(n), P: loss}.Survival(float64(some))
}

// asPublished is (5.1) to (5.7). It counts no retries for a packet that fails them
// all, and takes a block that cannot be repaired to lose every packet.
func asPublished(packets []packet, n int, s setting, p *path) outcome {
	var bytes, failure, retries float64
	for _, one := range packets {
		bytes, failure = bytes+float64(one.size), failure+p.attempt(one.size)/float64(len(packets))
	}
	for i := 1; i <= s.retries; i++ {
		retries += float64(i) * math.Pow(failure, float64(i)) * (1 - failure)
	}
	o := outcome{setting: s, bytes: bytes * float64(n) / float64(s.k) * (1 + retries), loss: p.left(failure, s.retries)}
	if s.k < n {
		o.loss = moreThan(n-s.k, n, o.loss)
	}
	return o
}

// exactly follows the real blocks: parity is as long as the longest packet, a
// block that fails keeps the packets that came, and a repair can come too late.
func exactly(packets []packet, n int, s setting, p *path) outcome {
	o := outcome{setting: s}
	for block := range slices.Chunk(packets, s.k) {
		bytes, missing := p.block(block, protect.Parity{N: n, K: s.k}.ForBlock(len(block)), s.retries)
		o.bytes, o.loss = o.bytes+bytes, o.loss+missing/float64(len(packets))
	}
	return o
}

// block returns the bytes that a block takes, and how many of its sources it leaves missing.
func (p *path) block(sources []packet, parity, retries int) (bytes, missing float64) {
	var longest sim.Size
	var lost float64
	for _, one := range sources {
		longest, bytes, lost = max(longest, one.size), bytes+p.carried(one.size, retries), lost+p.left(p.attempt(one.size), retries)
	}
	bytes, lost = bytes+float64(parity)*p.carried(longest, retries), lost+float64(parity)*p.left(p.attempt(longest), retries)
	count := len(sources) + parity
	unrepaired := moreThan(parity-1, count-1, lost/float64(count))
	repaired := p.arrival(sources[len(sources)-1].sent, longest+sim.Size(float64(parity)*p.carried(longest, retries)), retries)
	for _, one := range sources {
		// A retry that would come after the deadline is sent, but does no good.
		inTime := retries
		for inTime >= 0 && p.arrival(one.sent, one.size, inTime) > one.due {
			inTime--
		}
		own := p.left(p.attempt(one.size), inTime)
		if repaired <= one.due {
			own *= unrepaired
		}
		missing += own
	}
	return bytes, missing
}

// carried returns the bytes of all attempts at a packet: 1 + p + ... + p^retries times its size.
func (p *path) carried(size sim.Size, retries int) (bytes float64) {
	for reached, failure := 1.0, p.attempt(size); retries >= 0; reached, retries = reached*failure, retries-1 {
		bytes += reached * float64(size)
	}
	return bytes
}

// A choice is the outcome for each group.
type choice [groups]outcome

func (c choice) bytes() float64 { return c[headers].bytes + c[texture].bytes }
func (c choice) losses() losses { return losses{c[headers].loss, c[texture].loss} }

// search solves (5.11) by trying every setting. Of equally good ones it takes the thriftiest.
func search(packets [groups][]packet, s Settings, p *path, m *model) (best choice, capacity float64) {
	outcomeOf := formulas(exactly)
	if s.AsPublished {
		outcomeOf = asPublished
	}
	var options [groups][]outcome
	for group, sources := range packets {
		if options[group] = []outcome{{setting: setting{k: s.Block}}}; len(sources) == 0 {
			continue
		}
		options[group] = nil
		for retries := range s.MostRetries + 1 {
			for k := s.Block; 2*k >= s.Block; k-- {
				options[group] = append(options[group], outcomeOf(sources, s.Block, setting{k, retries}, p))
			}
		}
	}
	const rounding = 1e-9
	best = choice{options[headers][0], options[texture][0]}
	capacity = best.bytes() * (1 + s.Spare)
	least := m.mse(best.losses())
	for _, first := range options[headers] {
		for _, second := range options[texture] {
			c := choice{first, second}
			if mse := m.mse(c.losses()); c.bytes() <= capacity*(1+rounding) && (mse < least || mse == least && c.bytes() < best.bytes()) {
				best, least = c, mse
			}
		}
	}
	return best, capacity
}
