package queue

import (
	"math/rand/v2"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// FQCoDel hashes flows into CoDel queues and serves these in turn, those that
// have just become active first (RFC 8290). Limit is for all of them together.
type FQCoDel struct {
	CoDel
	Buckets int
	Quantum sim.Size
}

// NewQueue returns an empty queue, with a hash of its own.
func (f FQCoDel) NewQueue(port links.Port) links.Queue {
	return &fqCoDel{FQCoDel: f, port: port, salt: port.NewRandom().Uint64(), byHash: map[uint64]*bucket{}}
}

type fqCoDel struct {
	FQCoDel
	port       links.Port
	salt       uint64
	byHash     map[uint64]*bucket
	fresh, old sim.FIFO[*bucket]
	packets    int
	bytes      sim.Size
}

type bucket struct {
	codel
	credit sim.Size
	listed bool
}

func (q *fqCoDel) bucketOf(p *links.Packet) *bucket {
	var mixer rand.PCG
	mixer.Seed(q.salt+uint64(p.Flow), q.salt+p.Connection)
	hash := mixer.Uint64() % uint64(q.Buckets)
	if q.byHash[hash] == nil {
		q.byHash[hash] = &bucket{codel: codel{CoDel: &q.CoDel, port: q.port}}
	}
	return q.byHash[hash]
}

func (q *fqCoDel) Enqueue(p *links.Packet) {
	b := q.bucketOf(p)
	b.push(p, q.port.Now())
	q.packets, q.bytes = q.packets+1, q.bytes+p.Size
	if !b.listed {
		b.listed, b.credit = true, q.Quantum
		q.fresh.Push(b)
	}
	for !q.Limit.Holds(q.packets, q.bytes, q.port) {
		q.shed(q.fattest())
	}
}

func (q *fqCoDel) fattest() (fattest *bucket) {
	for _, list := range []*sim.FIFO[*bucket]{&q.fresh, &q.old} {
		for i := range list.Len() {
			if b := *list.At(i); fattest == nil || b.bytes > fattest.bytes {
				fattest = b
			}
		}
	}
	return fattest
}

// shed drops the older half of a bucket, within the batch of RFC 8290, section 4.1.
func (q *fqCoDel) shed(b *bucket) {
	const batch = 64
	for range min(batch, max(1, b.waiting.Len()/2)) {
		p := b.pop().packet
		q.packets, q.bytes = q.packets-1, q.bytes-p.Size
		q.port.Drop(p, links.QueueFull)
	}
}

// Dequeue follows RFC 8290, section 4.2.
func (q *fqCoDel) Dequeue() *links.Packet {
	for q.fresh.Len()+q.old.Len() > 0 {
		list := &q.fresh
		if list.Len() == 0 {
			list = &q.old
		}
		b := *list.At(0)
		if b.credit <= 0 {
			b.credit += q.Quantum
			q.old.Push(list.Pop())
		} else if p := q.serve(b); p != nil {
			return p
		} else if list.Pop(); list == &q.fresh {
			q.old.Push(b) // or a flow could stay fresh for ever and starve the others
		} else {
			b.listed = false
		}
	}
	return nil
}

func (q *fqCoDel) serve(b *bucket) *links.Packet {
	packets, bytes := b.waiting.Len(), b.bytes
	p := b.Dequeue()
	q.packets, q.bytes = q.packets-(packets-b.waiting.Len()), q.bytes-(bytes-b.bytes)
	if p != nil {
		b.credit -= p.Size
	}
	return p
}
