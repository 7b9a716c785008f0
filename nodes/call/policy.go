package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/video"
)

// A Policy limits the classes in which packets may be sent. The optimizer then
// does its best with what is allowed, so a policy that allows one class for
// each packet marks it outright. Parallel runs share a policy, so it holds
// settings and never state.
type Policy interface {
	// Allows is asked about each way of coding each packet, in each of the
	// flow's classes. It may refuse a repeat or parity altogether, but a run
	// fails if it leaves no way to send a new packet.
	Allows(packet Offer, class links.Class) bool
}

// An Offer is a packet that the sender could send.
type Offer = video.Offer

func (s *sender) allows(packet video.Offer, class int) bool {
	return s.Policy == nil || s.Policy.Allows(packet, s.Classes[class])
}
