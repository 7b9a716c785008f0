package path

import (
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const (
	// Windows of a class's newest packets start this short, and grow by half.
	shortestWindow = 6
	// changeEvidence is the log-likelihood ratio at which newer packets are held
	// to differ from older ones. A steady path rarely reaches it.
	changeEvidence = 8
)

// A learner estimates loss curves by the Kaplan-Meier method, so that a packet
// that is merely not there yet counts for what is known of it: a growing queue
// shows before its packets arrive.
//
// It uses all that the tracker remembers while a path is steady, and only the
// packets since the change when it is not.
type learner struct {
	step sim.Time
	// For each step of delay: how many packets arrived in it, and how many
	// were last known to be out at its end.
	arrivals, absences []float64
	packets            float64 // those that say something
	radioLosses        float64 // expected among them
	longRun            []float64
	windows            []window
}

// A window is the newest packets of a class.
type window struct {
	oldest  int // its place in the log
	packets float64
	// The chance of missing the usual slack, and a third of it.
	miss, slow float64
}

func newLearner(horizon sim.Time) *learner {
	curve := video.NewLossCurve(horizon)
	steps := len(curve.Values)
	return &learner{
		step: curve.Step(), longRun: curve.Values,
		arrivals: make([]float64, steps), absences: make([]float64, steps),
	}
}

func (t *Tracker) learnClass(index int) {
	l, class := t.learner, &t.Classes[index]
	curve := class.Missing
	t.tallyFrom(index, 0)
	if l.packets == 0 {
		clear(curve.Values) // an untried class is taken to be perfect, and so gets tried
		return
	}
	l.estimate(l.longRun, nil)
	class.Correlation = t.learnBursts(index)
	t.measureWindows(index)
	if change := l.latestChange(class); change != nil {
		class.steadySince = t.first + uint64(change.oldest)
	}
	t.tallyFrom(index, t.steadyPlace(index))
	l.estimate(curve.Values, l.longRun)
	// Hope of one packet more keeps a dead class from making all plans look alike.
	hope := max(l.packets, shortestWindow) / (max(l.packets, shortestWindow) + 1)
	// The losses of known radios are the sender's own doing, and no part of the path's.
	radioSurvival := max(1-l.radioLosses/max(l.packets, 1), 1-hope)
	for i, missing := range curve.Values {
		if sim.Time(i)*l.step >= class.quickest {
			if l.radioLosses > 0 {
				missing = max(0, 1-(1-missing)/radioSurvival)
			}
			curve.Values[i] = min(missing, hope)
		}
	}
}

// steadyPlace returns where in the log the class's latest change is.
func (t *Tracker) steadyPlace(index int) int {
	return int(max(t.Classes[index].steadySince, t.first) - t.first)
}

func (t *Tracker) tallyFrom(index, oldest int) {
	t.learner.reset()
	for i := oldest; i < t.log.Len(); i++ {
		t.tally(index, i)
	}
}

// measureWindows finds the chance of missing the usual slack in ever longer
// windows since the last change. It uses the class's curve as scratch space.
func (t *Tracker) measureWindows(index int) {
	l, curve := t.learner, t.Classes[index].Missing
	t.tallyFrom(index, t.steadyPlace(index))
	all, length := l.packets, float64(shortestWindow)
	l.reset()
	l.windows = l.windows[:0]
	for i := t.log.Len() - 1; l.packets < all; i-- {
		if t.tally(index, i); l.packets >= length || l.packets == all {
			l.estimate(curve.Values, l.longRun)
			l.windows = append(l.windows, window{oldest: i, packets: l.packets, miss: curve.At(t.slack), slow: curve.At(t.slack / 3)})
			length *= 1.5
		}
	}
}

// tally counts the packet at a place in the log, if it is of the class.
func (t *Tracker) tally(index, place int) {
	l, tx, class := t.learner, t.log.At(place), &t.Classes[index]
	if tx.class != index {
		return
	}
	last := sim.Time(len(l.arrivals) - 1)
	absence := tx.arrived - tx.sent
	if tx.arrived == sim.Never {
		absence = t.absence(tx, t.first+uint64(place))
	} else if step := (absence + l.step - 1) / l.step; step <= last {
		l.arrivals[step]++
		l.packets, l.radioLosses = l.packets+1, l.radioLosses+tx.radio.Loss
		return
	}
	l.absences[min(absence/l.step, last)]++
	if absence/l.step >= last || class.acknowledged && absence > class.lastDelay {
		l.packets, l.radioLosses = l.packets+1, l.radioLosses+tx.radio.Loss
	}
}

func (l *learner) reset() {
	clear(l.arrivals)
	clear(l.absences)
	l.packets, l.radioLosses = 0, 0
}

// estimate writes the tally's survival curve. At delays that no packet in the
// tally has yet had time for, it follows the prior curve, or stays level if that is nil.
func (l *learner) estimate(missing, prior []float64) {
	out := 0.0
	for i := range l.arrivals {
		out += l.arrivals[i] + l.absences[i]
	}
	survival := 1.0
	for i := range missing {
		switch {
		case out > 0:
			survival *= 1 - l.arrivals[i]/out
		case prior != nil && i > 0 && prior[i-1] > 0:
			survival *= prior[i] / prior[i-1]
		}
		missing[i] = survival
		out -= l.arrivals[i] + l.absences[i]
	}
}

// latestChange looks for the shortest window that differs from a longer one.
// Its oldest packets may be from before the change, so the result is its newer
// half; or nil, if the path has been steady.
func (l *learner) latestChange(class *Class) *window {
	// Losses that come in bursts are so many fewer pieces of evidence.
	needed := changeEvidence * (1 + class.Correlation) / (1 - class.Correlation)
	for short, newer := range l.windows {
		for _, whole := range l.windows[short+1:] {
			// Probes are too few to outweigh a queue's last delays, so its going is looked for too.
			drained := class.Probed && newer.slow < whole.slow && changeLikelihood(newer.packets, newer.slow, whole.packets, whole.slow) > changeEvidence/2
			if drained || changeLikelihood(newer.packets, newer.miss, whole.packets, whole.miss) > needed {
				return &l.windows[max(0, short-2)]
			}
		}
	}
	return nil
}

// changeLikelihood is the binomial log-likelihood ratio for the newer part of
// a window missing at another rate than the rest.
func changeLikelihood(newer, newerMiss, whole, wholeMiss float64) float64 {
	rest := whole - newer
	// The two estimates are not exactly counts, so they may not fit together.
	restMiss := min(max((whole*wholeMiss-newer*newerMiss)/rest, 0), 1)
	miss := (newer*newerMiss + rest*restMiss) / whole
	return whole*entropy(miss) - newer*entropy(newerMiss) - rest*entropy(restMiss)
}

func entropy(p float64) float64 {
	if p <= 0 || p >= 1 {
		return 0
	}
	return -p*math.Log(p) - (1-p)*math.Log1p(-p)
}
