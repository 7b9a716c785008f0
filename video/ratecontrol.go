package video

import "github.com/vidsim/vidsim/video/internal/rho"

// RateControl holds the settings of rate control in the rho domain, which chooses the
// coding in the optimizer's place. That still chooses each packet's way, and the repeats.
type RateControl struct {
	Allocation Allocation
	// Window is how many frames share what earlier ones have saved or overspent.
	Window   int
	Skipping Skipping
	Strategy Strategy
	// Thresholds are for SkipAdaptively.
	Thresholds SkipThresholds
}

// An Allocation is a model by which a frame's levels are shared among its macroblocks.
type Allocation uint8

const (
	// Exponential is (11.17) of Wang, Kondi, Luthra and Ci (2009).
	Exponential Allocation = iota
	// Proportional is their (11.18).
	Proportional
)

// Skipping says what rate control leaves out. An I picture is always coded whole.
type Skipping uint8

const (
	// SkipNothing codes all of every frame.
	SkipNothing Skipping = iota
	// SkipFrames sends nothing of every other frame.
	SkipFrames
	// SkipAlternately leaves out the background of every other frame.
	SkipAlternately
	// SkipAdaptively leaves out backgrounds by their content (11.25).
	SkipAdaptively
)

// OfBackgrounds reports whether it needs a region of interest.
func (s Skipping) OfBackgrounds() bool { return s == SkipAlternately || s == SkipAdaptively }

type (
	// A Strategy says what becomes of the budget that a skipped background leaves.
	Strategy = rho.Strategy
	// SkipThresholds are the settings of adaptive skipping.
	SkipThresholds = rho.Thresholds
	// An Alarm says what counts as much activity.
	Alarm = rho.Alarm
)

// The strategies.
const (
	Investor = rho.Investor
	Banker   = rho.Banker
	Greedy   = rho.Greedy
)
