package rho

// A Strategy says what becomes of the budget that a skipped background leaves.
type Strategy uint8

const (
	// Investor gives a coded background the mean of what has been saved and what is expected to be (11.28).
	Investor Strategy = iota
	// Banker gives it all that has been saved since the last (11.27).
	Banker
	// Greedy leaves the savings to the frame-level control (11.26).
	Greedy
)

const (
	// learningFrames is how long the investor acts as a banker.
	learningFrames = 50
	// longestRun is the most skipped backgrounds in a row that it foresees.
	longestRun = 5
)

// A Purse adjusts the budgets of frames by a strategy.
type Purse struct {
	Strategy Strategy
	frames   int
	// Of the frames that have skipped since the last that did not: their number,
	// the first one's budget, and the sum of their adjusted budgets.
	skipped      int
	first, spent float64
	forecast     forecast
}

// Adjust returns the next frame's budget. regionShare is the region's part of the frame's claims.
func (p *Purse) Adjust(budget, regionShare float64, skip bool, a Activity) float64 {
	p.frames++
	p.forecast.observe(a)
	if p.skipped == 0 {
		p.first, p.spent = budget, 0
	}
	if skip {
		p.skipped, p.spent = p.skipped+1, p.spent+regionShare*budget
		return regionShare * budget
	}
	banked := max(0, float64(p.skipped+1)*p.first-p.spent)
	expected := p.forecast.runAfter(a, p.skipped)
	p.skipped = 0
	switch {
	case p.Strategy == Greedy:
		return budget
	case p.Strategy == Banker || p.frames <= learningFrames:
		return banked
	}
	return (banked + budget/(regionShare+(1-regionShare)/float64(expected+1))) / 2
}

// A forecast learns how many skipped backgrounds follow a coded one, for each
// of eight classes: whether each of its three cues is above its mean so far.
type forecast struct {
	sum    Activity
	frames float64
	runs   [8][longestRun + 1]int
	// class is that of the last coded background, if there has been one.
	class   int
	started bool
}

func (f *forecast) observe(a Activity) {
	f.sum = Activity{f.sum.Background + a.Background, f.sum.Foreground + a.Foreground, f.sum.Distortion + a.Distortion}
	f.frames++
}

// runAfter learns of the run that a frame ends, and returns the likeliest to follow it.
// By Bayes's rule (11.29, 11.30), that is the commonest in its class.
func (f *forecast) runAfter(a Activity, ended int) (likeliest int) {
	if f.started {
		f.runs[f.class][min(ended, longestRun)]++
	}
	f.class, f.started = 0, true
	for bit, cue := range [...][2]float64{{a.Background, f.sum.Background}, {a.Foreground, f.sum.Foreground}, {a.Distortion, f.sum.Distortion}} {
		if cue[0] > cue[1]/f.frames {
			f.class |= 1 << bit
		}
	}
	for run, count := range f.runs[f.class] {
		if count > f.runs[f.class][likeliest] {
			likeliest = run
		}
	}
	return likeliest
}
