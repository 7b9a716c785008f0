// Package sim is the simulator's kernel: the clock, the event queue, named
// random streams and the units that every other package shares.
package sim

import (
	"context"
	"fmt"

	"github.com/google/btree"
)

// A Handler is something that happens at a scheduled time.
type Handler interface {
	Handle()
}

type event struct {
	at      Time
	order   uint64
	handler Handler
}

func (a event) before(b event) bool {
	return a.at < b.at || a.at == b.at && a.order < b.order
}

const (
	treeDegree = 16
	// Looking at the context costs about as much as an event, so it is rare.
	eventsBetweenChecks = 256
)

// An Engine runs the events of one simulation in order of time, and those of
// equal time in the order they were scheduled. It belongs to one goroutine.
type Engine struct {
	seed      uint64
	run       int
	now       Time
	scheduled uint64
	events    *btree.BTreeG[event]
	failure   error
}

// NewEngine returns an engine at time zero, whose random streams follow from
// the seed and the run number.
func NewEngine(seed uint64, run int) *Engine {
	return &Engine{seed: seed, run: run, events: btree.NewG(treeDegree, event.before)}
}

// Now returns the simulated time.
func (e *Engine) Now() Time { return e.now }

// At schedules h. A time in the past, or one as late as Never, fails the run.
func (e *Engine) At(at Time, h Handler) { e.schedule(at, h) }

func (e *Engine) schedule(at Time, h Handler) event {
	switch {
	case at < e.now:
		e.Fail(fmt.Errorf("at %v, an event was scheduled in the past, for %v", e.now, at))
	case at >= Never:
		e.Fail(fmt.Errorf("at %v, an event was scheduled beyond the end of simulated time", e.now))
	}
	e.scheduled++
	ev := event{at: at, order: e.scheduled, handler: h}
	e.events.ReplaceOrInsert(ev)
	return ev
}

// Fail ends the run after the current event. Run returns the first failure.
func (e *Engine) Fail(err error) {
	if e.failure == nil {
		e.failure = err
	}
}

// Run handles events until none is left, one fails, or ctx is cancelled.
func (e *Engine) Run(ctx context.Context) error {
	for handled := 0; e.failure == nil; handled++ {
		if handled%eventsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		next, ok := e.events.DeleteMin()
		if !ok {
			break
		}
		e.now = next.at
		next.handler.Handle()
	}
	return e.failure
}
