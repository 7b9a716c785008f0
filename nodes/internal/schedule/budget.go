package schedule

import "github.com/vidsim/vidsim/sim"

// A budget infers the future rate from how the allowance grows between calls.
type budget struct {
	// income is the bytes that an interval adds.
	income float64

	started bool
	at      sim.Time
	left    sim.Size
	// short is whether the last call had more to send than it could.
	short bool
}

// open takes in a new allowance, and reports whether saving has enlarged it.
func (b *budget) open(p *Problem) (grew bool) {
	added := float64(max(p.Allowance-b.left, 0))
	if b.started && p.Interval > 0 && p.Now-b.at > p.Interval {
		added *= float64(p.Interval) / float64(p.Now-b.at)
	}
	if b.short {
		b.income += (added - b.income) / 4
	} else {
		// The cap on carrying over may have hidden some of the income.
		b.income = max(b.income, added)
	}
	return added > 0
}

func (b *budget) close(now sim.Time, left sim.Size, short bool) {
	b.started, b.at, b.left, b.short = true, now, left, short
}
