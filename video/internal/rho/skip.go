package rho

// An Activity is the cues that a frame gives for skipping its background.
type Activity struct {
	// Background is the length of its vectors (11.21).
	Background float64
	// Foreground is the length of the region's vectors times the change in its shape (11.22).
	Foreground float64
	// Distortion is the background's squared error if it is skipped.
	Distortion float64
}

// Thresholds are the settings of (11.25).
type Thresholds struct {
	Background, Foreground Alarm
	// DistortionRise is by what share the background's error may grow from the last frame that coded it.
	DistortionRise float64
}

// An Alarm says what counts as much activity.
type Alarm struct {
	// It is high above this share of the last Window frames (11.19).
	Window int
	Rank   float64
	// It has jumped if it has risen by this share since the last frame (11.20).
	Rise float64
}

// A Skipper decides which frames leave their background out.
type Skipper struct {
	Thresholds
	// The latest values, oldest first.
	background, foreground []float64
	// coded is the Distortion of the last frame whose background was coded.
	coded float64
}

// Skips applies (11.25) to the next P picture. The first has nothing to compare with, and is coded.
func (s *Skipper) Skips(a Activity) (skip bool) {
	if len(s.background) > 0 {
		busyRegion := s.Foreground.high(s.foreground, a.Foreground) && s.Foreground.jumped(s.foreground, a.Foreground)
		busyBackground := s.Background.high(s.background, a.Background) || s.Background.jumped(s.background, a.Background)
		skip = busyRegion || !busyBackground && !rose(s.coded, a.Distortion, s.DistortionRise)
	}
	if !skip {
		s.coded = a.Distortion
	}
	s.background, s.foreground = s.Background.note(s.background, a.Background), s.Foreground.note(s.foreground, a.Foreground)
	return skip
}

func (a Alarm) note(past []float64, value float64) []float64 {
	return append(past[max(0, len(past)+1-a.Window):], value)
}

func (a Alarm) high(past []float64, value float64) bool {
	below := 0
	for _, earlier := range past {
		if earlier < value {
			below++
		}
	}
	return float64(below)/float64(len(past)) >= a.Rank
}

func (a Alarm) jumped(past []float64, value float64) bool {
	return rose(past[len(past)-1], value, a.Rise)
}

// rose takes anything to be a rise from nothing.
func rose(from, to, share float64) bool { return to > 0 && to >= from*(1+share) }
