package schedule

import "github.com/vidsim/vidsim/sim"

// backlogShare is the share of the rate up to a deadline that the window may
// plan on. The rest keeps first transmissions early enough to be repeated.
const backlogShare = 0.5

// A budget says whether a plan fits the rate. It infers the future rate from
// how the allowance grows between calls.
type budget struct {
	// allowance is the bytes that may go now, and income what an interval adds.
	allowance, income float64
	// planned is a plan's bytes, by the opportunities that their units have left.
	planned []float64

	started bool
	at      sim.Time
	left    sim.Size
	// short is whether the last call had more to send than it could.
	short bool
}

// open takes in a new allowance, and reports whether saving has enlarged it.
func (b *budget) open(p *Problem) (grew bool) {
	b.allowance = float64(max(p.Allowance, 0))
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

// exceededNow reports whether p sends more now than the allowance.
func (b *budget) exceededNow(p *plan) bool {
	bytes := 0.0
	for i, c := range p.choices {
		if c.sendsNow() {
			bytes += p.units[i].size
		}
	}
	return bytes > b.allowance
}

// overloaded reports whether p leaves units waiting, and also plans more bytes
// before some deadline than the rate until then has room for.
func (b *budget) overloaded(p *plan) bool {
	if !b.exceededNow(p) {
		return false
	}
	b.planned = zeroed(b.planned, maxOpportunities+1)
	for i, c := range p.choices {
		b.planned[p.units[i].opportunities] += p.units[i].size * c.cost
	}
	room := b.allowance
	for _, bytes := range b.planned[1:] {
		if room -= bytes; room < 0 {
			return true
		}
		room += backlogShare * b.income
	}
	return false
}
