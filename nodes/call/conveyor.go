package call

import (
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
)

// A conveyor stands between the sender's buffer and the receiver: UDP, or a connection.
type conveyor interface {
	// send takes a packet as it leaves the buffer.
	send(next *outgoing, sequence uint64)
	// holdsBack reports whether it has no room for what the sender has ready.
	holdsBack() bool
	// back returns the socket by which reports go.
	back() *wire.Socket
	// unfinished returns what may yet arrive, given the latest that packets have said of that.
	unfinished(heard rtp.Unfinished) rtp.Unfinished
	// account corrects a tally of what was queued to what was sent. It returns the
	// ledger of the reports among what came back over a socket, which may be nil.
	account(queued *sendingTally, back *wire.Socket) (reports *wire.Ledger)
	metrics() []results.Metric
}

// datagrams are the conveyor of UDP and UDP-Lite.
type datagrams struct{ *session }

func (d datagrams) send(next *outgoing, _ uint64) {
	p := d.flow.Forward.NewPacket(next.label.Kind, next.size, d.Classes[next.way.Class].DSCP, next.label.Measured)
	next.fill(p)
	p.Compressible = d.Header
	if d.UDPLite && next.data != nil && !d.proxyTakesRadio() {
		p.Exposed = int(next.size - d.Header)
	}
	d.flow.Forward.SendLayer(p, next.layer)
}

func (datagrams) holdsBack() bool { return false }

func (d datagrams) back() *wire.Socket { return d.flow.Backward }

func (d datagrams) unfinished(heard rtp.Unfinished) rtp.Unfinished {
	if d.Retransmit != RetransmitNone { // so any frame may yet be repaired
		return rtp.Unfinished{}
	}
	return heard
}

func (datagrams) account(_ *sendingTally, back *wire.Socket) *wire.Ledger {
	if back == nil {
		return new(wire.Ledger)
	}
	return back.Ledger
}

func (datagrams) metrics() []results.Metric { return nil }
