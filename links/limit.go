package links

import "github.com/vidsim/vidsim/sim"

// A QueueLimit bounds what may wait. A field that is zero sets no bound.
type QueueLimit struct {
	Packets int
	Bytes   sim.Size
	// Time stands for the bytes that the link sends in that time at its current rate.
	Time sim.Time
}

// Holds reports whether so many packets, of so many bytes in all, may wait.
// One packet always may, so that no limit shuts a link.
func (l QueueLimit) Holds(packets int, bytes sim.Size, port Port) bool {
	over := l.Packets > 0 && packets > l.Packets || l.Bytes > 0 && bytes > l.Bytes ||
		l.Time > 0 && port.Rate().TimeFor(bytes) > l.Time
	return packets <= 1 || !over
}
