package call

import (
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/scratch"
	"github.com/vidsim/vidsim/sim"
)

// An inbox is the packets of one frame, and what headers have said of it.
type inbox struct {
	framing.Inbox
	gobs, encoding int // zero until one comes
}

// inboxes hold the packets of the frames from first onwards.
type inboxes struct {
	first int
	open  sim.FIFO[*inbox]
	spare []*inbox
}

func (b *inboxes) of(frame int) *inbox {
	for b.open.Len() <= frame-b.first {
		b.open.Push(scratch.Reuse(&b.spare))
	}
	return *b.open.At(frame - b.first)
}

func (b *inboxes) dropFirst() {
	in := b.of(b.first)
	in.Empty()
	in.gobs = 0
	b.spare = append(b.spare, b.open.Pop())
	b.first++
}
