package sim_test

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/sim"
)

type handler func()

func (h handler) Handle() { h() }

func TestEqualTimesRunInSchedulingOrder(t *testing.T) {
	engine := sim.NewEngine(1, 1)
	var order string
	note := func(name string) handler { return func() { order += name } }
	moved := engine.NewTimer(note("d"))
	moved.Set(5)
	engine.At(5, handler(func() {
		order += "b"
		engine.At(5, note("e"))
	}))
	engine.At(6, note("f"))
	engine.At(5, note("c"))
	moved.Set(5) // setting it again sends it to the back
	engine.At(4, note("a"))
	if err := engine.Run(t.Context()); err != nil || order != "abcdef" {
		t.Errorf("ran %q, with error %v; want abcdef", order, err)
	}
}

// An agenda is what the engine and its model can both do. Timers have the
// first few identities, and one-off events the rest.
type agenda interface {
	now() sim.Time
	add(id int, at sim.Time)
	stop(timer int)
	isSet(timer int) bool
}

const timerCount, laneCount = 4, 3

type firing struct {
	id  int
	at  sim.Time
	set [timerCount]bool
}

type step struct {
	kind, timer int
	delay       sim.Time
}

// A script does its next steps each time that something fires.
type script struct {
	steps [][]step
	ids   int
	log   []firing
}

func (s *script) fire(a agenda, id int) {
	seen := firing{id: id, at: a.now()}
	for timer := range timerCount {
		seen.set[timer] = a.isSet(timer)
	}
	s.log = append(s.log, seen)
	if len(s.log) > len(s.steps) {
		return
	}
	for _, step := range s.steps[len(s.log)-1] {
		switch step.kind {
		case 0:
			a.stop(step.timer)
		case 1:
			a.add(step.timer, a.now()+step.delay)
		default:
			s.ids++
			a.add(timerCount+s.ids, a.now()+step.delay)
		}
	}
}

type sortedSlice struct {
	clock   sim.Time
	pending []firing
}

func (m *sortedSlice) now() sim.Time { return m.clock }
func (m *sortedSlice) add(id int, at sim.Time) {
	m.stop(id)
	m.pending = append(m.pending, firing{id: id, at: at})
	slices.SortStableFunc(m.pending, func(a, b firing) int { return cmp.Compare(a.at, b.at) })
}
func (m *sortedSlice) stop(id int) {
	m.pending = slices.DeleteFunc(m.pending, func(f firing) bool { return f.id == id })
}
func (m *sortedSlice) isSet(id int) bool {
	return slices.ContainsFunc(m.pending, func(f firing) bool { return f.id == id })
}

type realAgenda struct {
	engine *sim.Engine
	timers []*sim.Timer
	script *script
}

func (r *realAgenda) now() sim.Time        { return r.engine.Now() }
func (r *realAgenda) stop(timer int)       { r.timers[timer].Stop() }
func (r *realAgenda) isSet(timer int) bool { return r.timers[timer].IsSet() }
func (r *realAgenda) add(id int, at sim.Time) {
	if id < timerCount {
		r.timers[id].Set(at)
		return
	}
	fire := handler(func() { r.script.fire(r, id) })
	if lane := id % (laneCount + 2); lane < laneCount {
		r.engine.Lane(sim.Time(lane)).At(at, fire)
	} else {
		r.engine.At(at, fire)
	}
}

func TestEngineAgreesWithASortedSlice(t *testing.T) {
	anyStep := rapid.Custom(func(t *rapid.T) step {
		return step{rapid.IntRange(0, 4).Draw(t, "kind"), rapid.IntRange(0, timerCount-1).Draw(t, "timer"), sim.Time(rapid.OneOf(rapid.IntRange(0, 6), rapid.IntRange(0, 60)).Draw(t, "delay"))}
	})
	rapid.Check(t, func(t *rapid.T) {
		// Long scripts leave more events pending than the engine keeps outside its tree.
		length := rapid.SampledFrom([]int{3, 20, 120}).Draw(t, "length")
		steps := rapid.SliceOfN(rapid.SliceOfN(anyStep, 1, 8), length, length).Draw(t, "steps")

		want, model := &script{steps: steps}, new(sortedSlice)
		for model.add(timerCount, 0); len(model.pending) > 0; {
			next := model.pending[0]
			model.clock, model.pending = next.at, model.pending[1:]
			want.fire(model, next.id)
		}

		got := &realAgenda{engine: sim.NewEngine(1, 1), script: &script{steps: steps}}
		for id := range timerCount {
			got.timers = append(got.timers, got.engine.NewTimer(func() { got.script.fire(got, id) }))
		}
		got.add(timerCount, 0)
		if err := got.engine.Run(context.Background()); err != nil || !slices.Equal(got.script.log, want.log) {
			t.Fatalf("error %v\n got %v\nwant %v", err, got.script.log, want.log)
		}
	})
}

func TestImpossibleTimesFailTheRun(t *testing.T) {
	for want, at := range map[string]sim.Time{"in the past": 9, "beyond the end": sim.Never} {
		engine := sim.NewEngine(1, 1)
		engine.At(10, handler(func() { engine.At(at, handler(func() { t.Errorf("the event at %v ran", at) })) }))
		if err := engine.Run(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("scheduling for %v gave %v, want %q", at, err, want)
		}
	}
}

func TestTheFirstFailureEndsTheRun(t *testing.T) {
	engine, first := sim.NewEngine(1, 1), errors.New("first")
	engine.At(1, handler(func() {
		engine.Fail(first)
		engine.Fail(errors.New("second"))
	}))
	engine.At(1, handler(func() { t.Error("an event ran after the failure") }))
	if err := engine.Run(t.Context()); !errors.Is(err, first) {
		t.Errorf("got %v", err)
	}
}

func TestCancellingStopsAnEndlessRun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	engine := sim.NewEngine(1, 1)
	var tick *sim.Timer
	tick = engine.NewTimer(func() {
		if engine.Now() == 1000 {
			cancel()
		}
		tick.Set(engine.Now() + 1)
	})
	tick.Set(0)
	if err := engine.Run(ctx); !errors.Is(err, context.Canceled) || engine.Now() > 2000 {
		t.Errorf("stopped after %d events with %v", engine.Now(), err)
	}
}
