package wire

import "github.com/vidsim/vidsim/sim"

// charge divides the price of one copy of a packet among the receivers that it serves.
func (b *Branch) charge(p parcel) {
	if cost := b.tree.network.Classes[p.SentAs].Price.Of(p.Size); cost > 0 {
		b.share(p, func(l *Ledger, among int) { l.Cost += cost / sim.Cost(among) })
	}
}

// shareEnergy does the same for what the branch's radios have spent, which copies must not inherit.
func (b *Branch) shareEnergy(p parcel) {
	if p.Energy > 0 {
		b.share(p, func(l *Ledger, among int) { l.Energy += p.Energy / sim.Energy(among) })
		p.Energy = 0
	}
}

// share goes through the receivers below that hold a packet's layer. While the
// last of them is still leaving, it goes through all.
func (b *Branch) share(p parcel, pay func(l *Ledger, among int)) {
	if !p.Label.Measured {
		return
	}
	holders := 0
	for _, m := range b.below {
		if m.holds(p.layer) {
			holders++
		}
	}
	for _, m := range b.below {
		if holders == 0 {
			pay(m.socket.Ledger, len(b.below))
		} else if m.holds(p.layer) {
			pay(m.socket.Ledger, holders)
		}
	}
}
