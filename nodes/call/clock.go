package call

// scheduleCapture sets the time for the next frame. For a stalling player nothing
// expires, so frames stay in store until the buffer and the conveyor have room.
func (s *sender) scheduleCapture() {
	if s.stalls() {
		s.flow.Stop = max(s.flow.Stop, s.buffer.free)
	}
	switch {
	case s.frame == s.frames:
	case !s.stalls():
		s.timer.Set(s.Capture(s.frame))
	case !s.conveyor.holdsBack():
		s.timer.Set(max(s.Capture(s.frame), s.buffer.free-s.Period, s.flow.Engine.Now()))
	}
}

// tick sends the next frame.
func (s *sender) tick() {
	now := s.flow.Engine.Now()
	if s.stalls() { // so the frame may have been held back, and cannot leave as if it had not
		s.buffer.free = max(s.buffer.free, now)
	}
	if s.flow.OK(s.sendNext(now)) {
		s.scheduleCapture()
	}
}

// catchUp sends the frames up to one that a stalling player has given up on
// while it was still in store. They leave the buffer when they would have.
func (s *sender) catchUp(frame int) {
	for s.frame <= frame && s.flow.Failure() == nil {
		s.timer.Stop()
		s.tick()
	}
}
