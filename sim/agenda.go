package sim

import (
	"math"
	"slices"

	"github.com/google/btree"
)

// A turn is an event's place in the run: its time, and then when it was scheduled.
type turn struct {
	at    Time
	order uint64
}

func (a turn) before(b turn) bool { return a.at < b.at || a.at == b.at && a.order < b.order }

type event struct {
	turn
	handler Handler
}

const (
	treeDegree = 16
	// Up to this length, shifting a slice is quicker than a visit to the tree.
	mostNear = 32
)

// An agenda keeps events in order: the nearest few in a slice, and the rest in a tree.
type agenda struct {
	near []event // the earliest last
	far  *btree.BTreeG[event]
	// All of near comes before the horizon, and none of far.
	horizon turn
}

func newAgenda() agenda {
	far := btree.NewG(treeDegree, func(a, b event) bool { return a.before(b.turn) })
	return agenda{near: make([]event, 0, mostNear+1), far: far}
}

func (a *agenda) add(e event) {
	if !e.before(a.horizon) {
		a.far.ReplaceOrInsert(e)
		return
	}
	a.near = a.near[:len(a.near)+1]
	settle(a.near, e)
	if len(a.near) > mostNear {
		a.far.ReplaceOrInsert(a.near[0])
		a.horizon = a.near[0].turn
		a.near = slices.Delete(a.near, 0, 1)
	}
}

// settle puts an event in order among the others, in place of the last.
func settle(near []event, e event) {
	i := len(near) - 1
	for ; i > 0 && near[i-1].before(e.turn); i-- {
		near[i] = near[i-1]
	}
	near[i] = e
}

func (a *agenda) remove(t turn) {
	if t.before(a.horizon) {
		a.near = slices.DeleteFunc(a.near, func(e event) bool { return e.turn == t })
	} else {
		a.far.Delete(event{turn: t})
	}
}

// takeFirst removes the earliest event, which must be in near.
func (a *agenda) takeFirst() (Handler, Time) {
	e := &a.near[len(a.near)-1]
	a.near = a.near[:len(a.near)-1]
	return e.handler, e.at
}

// refill moves events from far to an empty near, and reports whether there were any.
func (a *agenda) refill() bool {
	a.near = a.near[:min(a.far.Len(), mostNear/2)]
	for i := len(a.near) - 1; i >= 0; i-- {
		a.near[i], _ = a.far.DeleteMin()
	}
	a.horizon = turn{at: math.MaxInt64}
	if next, ok := a.far.Min(); ok {
		a.horizon = next.turn
	}
	return len(a.near) > 0
}
