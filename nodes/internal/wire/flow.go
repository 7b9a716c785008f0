// Package wire connects what runs on hosts to the network, and accounts for
// every packet that it sends.
package wire

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// An Application is the settings of one kind of flow.
type Application interface {
	// Launch schedules the flow's first events.
	Launch(flow *Flow) (Metrics, error)
	// Replies reports whether the receiver sends packets back.
	Replies() bool
}

// Metrics returns, once the network has drained, what an application measured
// beyond the metrics that all flows have.
type Metrics func() []results.Metric

// A Flow is an application's place in one run.
type Flow struct {
	Name string
	// Group is empty, or else the name of the sender that the flow shares with others.
	Group string
	// Audience has all of those, itself included, in the flow that is launched for them.
	Audience []Listener
	// Parts are the flows that carry its packets, if it sends none itself.
	Parts  []Listener
	Engine *sim.Engine
	// Context ends work that takes real time, when the run is cancelled.
	Context context.Context
	// The source is active from Start until just before Stop. What it
	// produces before MeasureFrom is warm-up. An application with a length of
	// its own moves Stop.
	Start, Stop, MeasureFrom sim.Time
	// Forward leads to the flow's receiver, and Backward, if it replies, to its sender.
	Forward, Backward *Socket
	// These do so over the flow's second route, if it has one, and share the first two's ledgers.
	SecondForward, SecondBackward *Socket
	// Deadlines is for an application that explains its packets' delays to fill.
	Deadlines *results.Deadlines
	// Protocol is for an application to set, unless captures should show its packets as plain UDP.
	Protocol Protocol
	// An application may set these. Finish does what remains once the network
	// has drained, and Close frees what it holds however the run has ended.
	Finish, Close func() error

	failure error
}

// OK fails the run if there is an error.
func (f *Flow) OK(err error) bool {
	if err != nil {
		f.failure = cmp.Or(f.failure, err)
		f.Engine.Fail(fmt.Errorf("flow %q: %w", f.Name, err))
	}
	return err == nil
}

// Failure returns the first error that OK was given, even if the engine had stopped by then.
func (f *Flow) Failure() error { return f.failure }

// A Listener is one receiver of a group, or one part of a flow, with its own copy of the application's settings.
type Listener struct {
	*Flow
	Application Application
	// Metrics is for the application to set, in place of what Launch returns.
	Metrics Metrics
}

// Stream returns the flow's random numbers for one purpose.
func (f *Flow) Stream(purpose string) *rand.Rand {
	return f.Engine.Stream("flow\x00" + cmp.Or(f.Group, f.Name) + "\x00" + purpose)
}

// Kbps returns the mean rate of an amount sent while the flow was measured.
func (f *Flow) Kbps(size sim.Size) float64 {
	return size.Over(max(0, f.Stop-f.MeasureFrom)).Kbps()
}

// A Network is what the sockets of one run share.
type Network struct {
	Engine  *sim.Engine
	Classes [links.CodePoints]links.Class
	// Record, unless nil, is told how each packet ended.
	Record func(results.Packet) error

	spare   []*links.Packet
	sockets int
}

// NewID returns a Flow for packets that no others have.
func (n *Network) NewID() int {
	n.sockets++
	return n.sockets - 1
}

func (n *Network) recycle(p *links.Packet) { n.spare = append(n.spare, p) }

func (n *Network) copyOf(p *links.Packet) *links.Packet {
	twin := n.newPacket()
	*twin, twin.Payload, twin.Trail = *p, append(twin.Payload, p.Payload...), append(twin.Trail, p.Trail...)
	return twin
}

func (n *Network) newPacket() *links.Packet {
	if len(n.spare) == 0 {
		return new(links.Packet)
	}
	p := n.spare[len(n.spare)-1]
	n.spare = n.spare[:len(n.spare)-1]
	*p = links.Packet{Payload: p.Payload[:0], Trail: p.Trail[:0]}
	return p
}
