package sim

// A Lane schedules events just as its engine does, and they run in the same
// order. It is quicker for those that come in order of time, such as packets in
// flight: they wait in a list, of which the engine has to sort only the head.
type Lane struct {
	engine  *Engine
	waiting FIFO[event]
	latest  Time
}

// Lane returns the lane for events that are scheduled about the given span
// ahead. All who name one span share a lane, since their events come in order too.
func (e *Engine) Lane(span Time) *Lane {
	if e.lanes[span] == nil {
		e.lanes[span] = &Lane{engine: e}
	}
	return e.lanes[span]
}

// At schedules h, for any time that Engine.At takes.
func (l *Lane) At(at Time, h Handler) {
	e := l.engine
	t := e.nextTurn(at)
	switch {
	case l.waiting.Len() == 0:
		e.agenda.add(event{t, (*laneHead)(l)})
	case at < l.latest:
		e.agenda.add(event{t, h})
		return
	}
	l.waiting.Push(event{t, h})
	l.latest = at
}

// laneHead stands in the agenda for the first event of a lane.
type laneHead Lane

func (l *laneHead) Handle() {
	h := l.waiting.Pop().handler
	if l.waiting.Len() > 0 {
		l.engine.agenda.add(event{l.waiting.At(0).turn, l})
	}
	h.Handle()
}
