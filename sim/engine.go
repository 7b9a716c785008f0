// Package sim is the simulator's kernel: the clock, the event queue, named
// random streams and the units that every other package shares.
package sim

import (
	"context"
	"fmt"
)

// A Handler is something that happens at a scheduled time.
type Handler interface {
	Handle()
}

// Looking at the context costs about as much as an event, so it is rare.
const eventsBetweenChecks = 256

// An Engine runs the events of one simulation in order of time, and those of
// equal time in the order they were scheduled. It belongs to one goroutine.
type Engine struct {
	seed      uint64
	run       int
	now       Time
	scheduled uint64
	agenda    agenda
	lanes     map[Time]*Lane
	failure   error
}

// NewEngine returns an engine at time zero, whose random streams follow from
// the seed and the run number.
func NewEngine(seed uint64, run int) *Engine {
	return &Engine{seed: seed, run: run, agenda: newAgenda(), lanes: map[Time]*Lane{}}
}

// Now returns the simulated time.
func (e *Engine) Now() Time { return e.now }

// At schedules h. A time in the past, or one as late as Never, fails the run.
func (e *Engine) At(at Time, h Handler) { e.agenda.add(event{e.nextTurn(at), h}) }

func (e *Engine) nextTurn(at Time) turn {
	if at < e.now || at >= Never {
		e.refuse(at)
	}
	e.scheduled++
	return turn{at, e.scheduled}
}

func (e *Engine) refuse(at Time) {
	if at < e.now {
		e.Fail(fmt.Errorf("at %v, an event was scheduled in the past, for %v", e.now, at))
	} else {
		e.Fail(fmt.Errorf("at %v, an event was scheduled beyond the end of simulated time", e.now))
	}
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
		if len(e.agenda.near) == 0 && !e.agenda.refill() {
			break
		}
		var h Handler
		h, e.now = e.agenda.takeFirst()
		h.Handle()
	}
	return e.failure
}
