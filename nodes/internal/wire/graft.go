package wire

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

const (
	// A request is an IGMPv3 report (RFC 3376, 4.2), with a record for each layer above the base.
	requestHeaders, recordSize sim.Size = 28, 8
	// refreshInterval is how often a node repeats its request, which makes good a lost one.
	refreshInterval = sim.Second
	// noTrial stands where a request could name a layer on trial, which the base never is.
	noTrial = 0
)

// A graft is what the two ends of a branch know of the layers wanted beyond it.
type graft struct {
	// grafted is how many layers the near end forwards, and asked how many the far end last asked for.
	grafted, asked int
	// heard is one more than the sequence number of the newest request to arrive.
	heard   uint64
	refresh *sim.Timer
}

func (b *Branch) carries(p parcel) bool { return int(p.layer) < b.grafted }

func (b *Branch) graftBeforehand(layers int) {
	b.grafted = max(b.grafted, layers)
	b.asked = b.grafted
}

// reconsider has the branch's node ask for other layers, if those wanted at and beyond it have changed.
// A trial of a layer is passed on in any case, for the sender to tell all the receivers of.
func (b *Branch) reconsider(trial int) {
	if b.parent == nil && trial != noTrial {
		b.tree.trials[trial] = b.tree.network.Engine.Now()
	}
	wanted := 0
	if b.member != nil {
		wanted = b.member.held
	}
	for _, next := range b.children {
		wanted = max(wanted, next.grafted)
	}
	if b.parent == nil || wanted == b.asked && trial == noTrial {
		return
	}
	if b.refresh == nil {
		b.refresh, b.Back.Receive = b.tree.network.Engine.NewTimer(func() { b.ask("refresh", noTrial) }), b.hear
	}
	kind := "join"
	if wanted < b.asked {
		kind = "leave"
	}
	b.asked = wanted
	b.ask(kind, trial)
}

func (b *Branch) ask(kind string, trial int) {
	flow := b.tree.sender
	now := flow.Engine.Now()
	p := b.Back.NewPacket(kind, requestHeaders+recordSize*sim.Size(b.tree.layers-1), 0, now >= flow.MeasureFrom)
	p.Payload = append(p.Payload, byte(b.asked), byte(trial))
	b.Back.Send(p)
	if now+refreshInterval < flow.Stop {
		b.refresh.Set(now + refreshInterval)
	}
}

func (b *Branch) hear(p *links.Packet) {
	if p.Sequence >= b.heard {
		b.heard, b.grafted = p.Sequence+1, int(p.Payload[0])
		b.parent.reconsider(int(p.Payload[1]))
	}
}
