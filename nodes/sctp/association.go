package sctp

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// An association joins the two ends to the network. They hear of each other only by its packets.
type association struct {
	Config
	flow    *wire.Flow
	user    carrier.User
	classes carrier.Classes
	// room is what a packet has for chunks.
	room sim.Size
	// These have a socket for each path.
	forward, backward []*wire.Socket
	// contents holds what each packet in the network says.
	contents map[*links.Packet]*packet
	tally    carrier.Tally

	sender   *sender
	receiver *receiver
}

func newAssociation(c Config, flow *wire.Flow, user carrier.User, classes carrier.Classes, mtu sim.Size) *association {
	a := &association{
		Config: c, flow: flow, user: user, classes: classes, room: (mtu - packetHeaders) &^ 3,
		forward: []*wire.Socket{flow.Forward}, backward: []*wire.Socket{flow.Backward}, contents: map[*links.Packet]*packet{},
	}
	if flow.SecondForward != nil {
		a.forward, a.backward = append(a.forward, flow.SecondForward), append(a.backward, flow.SecondBackward)
	}
	for i := range a.forward {
		a.forward[i].Receive = func(p *links.Packet) { a.receiver.receive(a.contents[p], p) }
		a.backward[i].Receive = func(p *links.Packet) { a.sender.receive(a.contents[p]) }
		a.forward[i].Ended, a.backward[i].Ended = a.ended, a.ended
	}
	return a
}

func (a *association) Offer(m *carrier.Message) bool { return a.sender.offer(m) }

func (a *association) Settled() *carrier.Message { return a.receiver.settled }

func (a *association) Back() *wire.Socket { return a.backward[a.receiver.path] }

func (a *association) Tally() carrier.Tally { return a.tally }

func (a *association) now() sim.Time { return a.flow.Engine.Now() }

func (a *association) measured() bool { return a.now() >= a.flow.MeasureFrom }

// send is for the sender's packets, and reply for the receiver's.
func (a *association) send(content *packet) { a.emit(a.forward[content.path], a.classes.Data, content) }

func (a *association) reply(content *packet) {
	a.emit(a.backward[content.path], a.classes.Acks, content)
}

func (a *association) emit(socket *wire.Socket, class links.DSCP, content *packet) {
	p := socket.NewPacket(kinds[content.first], content.size(len(a.forward)), class, a.measured())
	p.Connection, a.contents[p] = 1, content
	if len(content.data) > 0 {
		content.data[0].Describe(p, content.repeat)
	}
	for _, f := range content.data {
		f.underway++
		p.Due = min(p.Due, f.Due)
	}
	if content.repeat && p.Label.Measured {
		a.tally.Retransmitted++
		a.tally.RetransmittedSize += p.Size
	}
	socket.Send(p)
}

func (a *association) ended(p *links.Packet, _ links.Fate, place string) {
	content := a.contents[p]
	delete(a.contents, p)
	for _, f := range content.data {
		if f.underway--; place != "" {
			f.LostAt = place
		}
		a.tellIfLost(f.message)
	}
}

// tellIfLost waits for the last copy of an abandoned message, which may yet arrive.
func (a *association) tellIfLost(m *message) {
	if m.abandoned && m.underway == 0 && !m.IsWhole && !m.told {
		m.told = true
		a.user.Abandon(m.Message)
	}
}
