package call

import (
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/sim"
)

// inboxes hold the packets of the frames from first onwards.
type inboxes struct {
	first int
	open  sim.FIFO[*framing.Inbox]
	spare []*framing.Inbox
}

func (b *inboxes) of(frame int) *framing.Inbox {
	for b.open.Len() <= frame-b.first {
		b.open.Push(reuse(&b.spare))
	}
	return *b.open.At(frame - b.first)
}

func (b *inboxes) dropFirst() {
	b.of(b.first).Empty()
	b.spare = append(b.spare, b.open.Pop())
	b.first++
}
