package links

import (
	"github.com/vidsim/vidsim/sim"
)

// A shaper releases packets in order, each once its meter gives it the wanted colour.
type shaper struct {
	enforcer *enforcer
	meter    Forecaster
	wanted   Colour
	waiting  sim.FIFO[*Packet]
	bytes    sim.Size
	timer    *sim.Timer
}

func (s *shaper) accept(p *Packet) {
	e := s.enforcer
	switch {
	case s.meter.When(p.Size, s.wanted, p.Enqueued) >= sim.Never: // larger than the bucket
		e.refuse(p, Red, Policed)
	case !e.rule.Shaper.Holds(s.waiting.Len()+1, s.bytes+p.Size, (*port)(e.link)):
		e.refuse(p, Red, ShaperFull)
	default:
		s.waiting.Push(p)
		s.bytes += p.Size
		if !s.timer.IsSet() {
			s.release()
		}
	}
}

func (s *shaper) wake() {
	s.release()
	s.enforcer.link.notify()
}

func (s *shaper) release() {
	now := s.enforcer.link.engine.Now()
	for s.waiting.Len() > 0 {
		p := *s.waiting.At(0)
		if at := s.meter.When(p.Size, s.wanted, now); at > now {
			s.timer.Set(at)
			return
		}
		s.waiting.Pop()
		s.bytes -= p.Size
		s.enforcer.act(p, s.meter.Colour(p.Size, Green, now))
	}
}
