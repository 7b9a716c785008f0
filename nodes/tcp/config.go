// Package tcp is TCP with NewReno or CUBIC, as bulk or short transfers, or as the carrier of a video flow.
package tcp

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/transport"
	"github.com/vidsim/vidsim/sim"
)

// An Algorithm is a law for the congestion window.
type Algorithm int

// The algorithms.
const (
	NewReno Algorithm = iota // RFC 5681
	Cubic                    // RFC 9438
)

func (a Algorithm) newLaw() transport.Law {
	if a == Cubic {
		return new(transport.Cubic)
	}
	return transport.Reno{}
}

// Config holds the settings of a connection.
type Config struct {
	Algorithm Algorithm
	// SACK recovers from loss as in RFC 6675, in place of RFC 6582.
	SACK bool
	// Segment is the most payload in a packet, and Header what each packet adds.
	Segment, Header sim.Size
	Class, AckClass links.DSCP
	// These count segments.
	InitialWindow, InitialThreshold, ReceiveWindow int
	// MinTimeout is the shortest retransmission timeout.
	MinTimeout sim.Time
	// AckDelay is how long the receiver waits for a second segment to
	// acknowledge with the first. With zero it acknowledges each at once.
	AckDelay sim.Time
}

// Replies returns true: the receiver sends acknowledgments.
func (Config) Replies() bool { return true }
