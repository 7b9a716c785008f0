package sim

// A Timer calls a function at a time that can be moved or cancelled. It can be
// set any number of times without allocating.
type Timer struct {
	engine  *Engine
	fire    func()
	pending turn
	isSet   bool
}

// NewTimer returns a stopped timer that will call fire.
func (e *Engine) NewTimer(fire func()) *Timer {
	return &Timer{engine: e, fire: fire}
}

// Set makes the timer fire at the given time, and not at any it was set to before.
func (t *Timer) Set(at Time) {
	t.Stop()
	t.pending = t.engine.nextTurn(at)
	t.engine.agenda.add(event{t.pending, (*expiry)(t)})
	t.isSet = true
}

// Stop cancels the timer, if it is set.
func (t *Timer) Stop() {
	if t.isSet {
		t.engine.agenda.remove(t.pending)
		t.isSet = false
	}
}

// IsSet reports whether the timer is waiting to fire.
func (t *Timer) IsSet() bool { return t.isSet }

// expiry keeps Handle out of Timer's exported methods.
type expiry Timer

func (t *expiry) Handle() {
	t.isSet = false
	t.fire()
}
