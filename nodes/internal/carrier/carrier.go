// Package carrier is the meeting point of an application that sends messages
// and a transport that carries them over a connection.
package carrier

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// A Transport is the settings of one kind of carrier.
type Transport interface {
	// Connect takes over the flow's sockets, and opens a connection at its start.
	// No packet is larger than mtu. All have a Connection other than zero.
	Connect(flow *wire.Flow, user User, classes Classes, mtu sim.Size) Carrier
	// Overhead is what the transport and IP add to a message that has a packet to itself.
	Overhead() sim.Size
	// Selective reports whether it treats each message as that asks, and can use a second route.
	Selective() bool
}

// Classes are those of the packets that go each way.
type Classes struct{ Data, Acks links.DSCP }

// A Carrier is both ends of one connection.
type Carrier interface {
	wire.Protocol
	// Offer hands over a message, unless the send buffer has no room for it.
	Offer(*Message) (taken bool)
	// Settled returns the newest message to have arrived of which the receiver
	// knows that no earlier one is still to come. It is nil until there is one.
	Settled() *Message
	// Back returns the way back of the route that data last came by.
	Back() *wire.Socket
	Tally() Tally
}

// A User is the application at both ends.
type User interface {
	// Deliver is called at most once for a message.
	Deliver(*Message)
	// Abandon tells of a message that will never be delivered. Those that are
	// left when the connection ends are not told of.
	Abandon(*Message)
	// Writable says that the send buffer has gained room.
	Writable()
	// Finished reports whether nothing more is of use. LastTimeouts in a row then
	// end the connection, so that the network drains whatever its links do.
	Finished() bool
	// Due returns the latest time at which a message that is arriving now is of use.
	Due(*Message) sim.Time
	// AppendBytes appends the message as a real application would write it, in Length bytes.
	AppendBytes(to []byte, m *Message, flow uint32) ([]byte, error)
}

// LastTimeouts are enough for a path that works to deliver what is left, which is then late rather than abandoned.
const LastTimeouts = 6

// Streams is how many independent streams a connection has.
const Streams = 32

// A Message is what would be one packet over UDP. Its Sent is when it was ready to be offered.
type Message struct {
	links.Packet
	// Length is what the transport has to carry; at least a byte.
	Length sim.Size
	Stream int
	// Sends, unless zero, is how often a part of it may be sent, and Expires the last time at which one may.
	Sends   uint8
	Expires sim.Time

	Journey
}

// A Journey is what became of a message. It is for the results: neither end reads it.
type Journey struct {
	// Left is when its last byte was first sent.
	Left sim.Time
	// Resent counts the bytes sent again.
	Resent sim.Size
	// LostAt is the link that last dropped a part of it, if any did.
	LostAt string

	// IsWhole says that all of it has arrived. The packet that made it so was
	// sent at LastSent, and arrived at Whole. Its trail is the message's.
	IsWhole         bool
	LastSent, Whole sim.Time
	OnSecondRoute   bool
}

// CompletedBy notes the packet that has brought the last missing part.
func (m *Message) CompletedBy(p *links.Packet, now sim.Time) {
	m.IsWhole, m.LastSent, m.Whole, m.Trail = true, p.Sent, now, append(m.Trail[:0], p.Trail...)
}

// Describe gives a packet of data what the results and the radios need to know of its first message.
func (m *Message) Describe(p *links.Packet, repeat bool) {
	p.Label, p.Radio, p.Due, p.Traced = m.Label, m.Radio, m.Due, true
	if repeat {
		p.Label.Kind = "repeat"
	}
}

// A Tally counts what a carrier did after the warm-up.
type Tally struct {
	// Retransmitted counts the packets that held data sent before, and RetransmittedSize their bytes.
	Retransmitted     int
	RetransmittedSize sim.Size
	Timeouts          int
	// Failovers counts the moves of new data from the first route to the second.
	Failovers int
}
