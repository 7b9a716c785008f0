// Package path is what a sender knows of the way to its receiver: which packets
// have arrived, and each class's chances of loss and delay. The two ends'
// clocks are taken to agree.
package path

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// smoothing is the weight of each new sample in a running mean.
const smoothing = 1.0 / 16

// A transmission is one packet that has left the sender.
type transmission struct {
	class        int
	size         sim.Size
	sent, due    sim.Time
	arrived      sim.Time // sim.Never until acknowledged
	radio        video.RadioOutlook
	unheardAfter sim.Time // sim.Never unless reports about it were missed
}

// A Class is what is known of one class.
type Class struct {
	// Missing is the chance that a packet has not arrived a given time after it
	// left, apart from the losses of the radios that the sender knows of.
	Missing *video.LossCurve
	// Transit, unless zero, is as in a video.Transport.
	Transit sim.Rate
	// Correlation is that between the losses of neighbouring packets.
	Correlation float64
	// Floor is a delay that no packet can beat. A learner is never sure of one.
	Floor    sim.Time
	LastSent sim.Time
	// RadioLoss is the mean of what those radios were expected to lose of recent packets.
	RadioLoss float64
	// Probed is for the sender to set while it sends only probes in the class.
	Probed bool

	quickest     sim.Time // the shortest delay known
	acknowledged bool
	newest       uint64   // the highest sequence number acknowledged
	lastDelay    sim.Time // of the latest arrival
	slowest      sim.Time // the longest recent delay
	reorders     bool
	steadySince  uint64 // the sequence number at which the class last changed
}

// Miss returns the chance that a packet of the given size has not arrived a given time after it left.
func (c *Class) Miss(size sim.Size, radio video.RadioOutlook, slack sim.Time) float64 {
	miss := c.Missing.At(slack - c.transit(size) - radio.Delay)
	return miss + (1-miss)*radio.Loss
}

func (c *Class) transit(size sim.Size) sim.Time {
	if c.Transit == 0 {
		return 0
	}
	return c.Transit.TimeFor(size)
}

// A Tracker is the sender's side of feedback.
type Tracker struct {
	Classes []Class

	log   sim.FIFO[transmission]
	first uint64 // the sequence number of the oldest in log
	// heard is when the newest report was written. Every arrival before it is known.
	heard sim.Time
	// Running means: the time that packets have to cross the network, and that
	// from an arrival to the sender's knowing of it.
	slack, reportLag  sim.Time
	memory            sim.Time
	learner           *learner // nil if knowledge is given
	period            sim.Time // of the sender's decisions
	spacing, lastSent sim.Time

	// The route and classes of given knowledge, and when it next changes.
	route      []*links.Config
	given      []links.DSCP
	givenUntil sim.Time

	roundTrip, newRoundTrip sim.Time
	told                    uint64 // the next sequence number for News
	news                    congestion.Feedback
}

// NewLearning returns a tracker that learns about its classes from reports.
// No packet has longer than horizon to arrive, and the sender decides once a period.
func NewLearning(classes int, horizon, period sim.Time) *Tracker {
	t := newTracker(classes, horizon)
	t.learner, t.period = newLearner(horizon), period
	return t
}

// NewGiven returns a tracker that believes what a route's settings say of some classes.
func NewGiven(route []*links.Config, classes []links.DSCP, horizon sim.Time) *Tracker {
	t := newTracker(len(classes), horizon)
	t.route, t.given = route, classes
	return t
}

// Refresh brings what is known of each class up to date.
func (t *Tracker) Refresh(now sim.Time) {
	if t.learner == nil {
		t.believe(now)
		return
	}
	for index := range t.Classes {
		t.learnClass(index)
	}
}

// Memory is how long after a packet's time is up the tracker still remembers it.
const Memory = 4 * sim.Second

func newTracker(classes int, horizon sim.Time) *Tracker {
	t := &Tracker{Classes: make([]Class, classes), slack: horizon, memory: horizon + Memory}
	for i := range t.Classes {
		t.Classes[i].Missing = video.NewLossCurve(horizon)
	}
	return t
}

// Sent notes the next packet, and what the known radios are expected to do to it.
// Their sequence numbers count up from zero.
func (t *Tracker) Sent(class int, size sim.Size, radio video.RadioOutlook, now, due sim.Time) {
	for t.log.Len() > 0 && t.log.At(0).sent < now-t.memory {
		t.log.Pop()
		t.first++
	}
	t.log.Push(transmission{class: class, size: size, radio: radio, sent: now, due: due, arrived: sim.Never, unheardAfter: sim.Never})
	if t.log.Len() > 1 {
		t.spacing += (now - t.lastSent - t.spacing).Scale(smoothing)
	}
	t.Classes[class].LastSent, t.lastSent = now, now
	t.Classes[class].RadioLoss += smoothing * (radio.Loss - t.Classes[class].RadioLoss)
	t.slack += (due - now - t.slack).Scale(smoothing)
}

// Heard returns when the newest report heard was written.
func (t *Tracker) Heard() sim.Time { return t.heard }

// Slack returns how long packets have lately had to cross the network.
func (t *Tracker) Slack() sim.Time { return t.slack }

// ReportLag returns the mean time from an arrival to the sender's knowing of it, or zero until there has been one.
func (t *Tracker) ReportLag() sim.Time { return t.reportLag }

// Spacing returns the mean time between recent packets.
func (t *Tracker) Spacing() sim.Time { return t.spacing }

// Hear takes in a report.
func (t *Tracker) Hear(report []byte, now sim.Time) {
	since, written, rest := readPair(report)
	if sim.Time(since) > t.heard {
		t.missedReports(sim.Time(since))
	}
	t.heard = max(t.heard, written)
	for len(rest) > 0 {
		var a arrival
		a.sequence, a.at, rest = readPair(rest)
		if tx := t.find(a.sequence); tx != nil && tx.arrived == sim.Never {
			t.acknowledge(tx, a, now)
			t.measureRoundTrip(now - tx.sent - (written - a.at))
		}
	}
}

// missedReports stops silence from counting against packets that may have
// arrived unreported.
func (t *Tracker) missedReports(until sim.Time) {
	for i := range t.log.Len() {
		if tx := t.log.At(i); tx.sent < until {
			tx.unheardAfter = min(tx.unheardAfter, t.heard)
		}
	}
}

func (t *Tracker) acknowledge(tx *transmission, a arrival, now sim.Time) {
	tx.arrived = a.at
	class, delay := &t.Classes[tx.class], a.at-tx.sent
	if t.learner != nil && (!class.acknowledged || delay < class.quickest) {
		class.quickest = delay
	}
	class.slowest = max(delay, class.slowest.Scale(1-smoothing/16))
	class.reorders = class.reorders || a.sequence < class.newest
	class.acknowledged, class.newest, class.lastDelay = true, max(class.newest, a.sequence), delay
	if t.reportLag == 0 {
		t.reportLag = now - a.at
	}
	t.reportLag += (now - a.at - t.reportLag).Scale(smoothing)
}

func (t *Tracker) find(sequence uint64) *transmission {
	if sequence < t.first || sequence-t.first >= uint64(t.log.Len()) {
		return nil
	}
	return t.log.At(int(sequence - t.first))
}

// absence returns for how long after leaving an unacknowledged packet is known
// not to have arrived: for ever, if it was overtaken on a path that keeps order.
func (t *Tracker) absence(tx *transmission, sequence uint64) sim.Time {
	if class := &t.Classes[tx.class]; tx.unheardAfter == sim.Never && !class.reorders && sequence < class.newest {
		return sim.Never
	}
	return max(0, min(t.heard, tx.unheardAfter)-tx.sent)
}

// An Outlook is what is known of one packet's arriving in time.
type Outlook struct {
	// Miss is the probability that it does not, given the reports so far.
	Miss float64
	// Overdue says that reports have passed it over, and it will probably miss.
	Overdue bool
	// Final says that no report can change Miss.
	Final bool
}

// Outlook judges whether a packet arrives by due. The result is false if the
// tracker no longer remembers it.
func (t *Tracker) Outlook(sequence uint64, due sim.Time) (Outlook, bool) {
	tx := t.find(sequence)
	if tx == nil {
		return Outlook{}, false
	}
	if tx.arrived <= due {
		return Outlook{Final: true}, true
	}
	slack, absence := due-tx.sent, t.absence(tx, sequence)
	if tx.arrived != sim.Never || absence > slack {
		return Outlook{Miss: 1, Overdue: true, Final: true}, true
	}
	class := &t.Classes[tx.class]
	miss, stillOut := class.Miss(tx.size, tx.radio, slack), class.Miss(tx.size, tx.radio, absence)
	if stillOut == 0 { // it is later than was thought possible
		return Outlook{Miss: miss}, true
	}
	miss = min(1, miss/stillOut)
	overdue := miss >= 0.5 && absence > class.quickest+class.transit(tx.size)+tx.radio.Delay
	return Outlook{Miss: miss, Overdue: overdue, Final: tx.unheardAfter != sim.Never}, true
}

// NoticeTime returns how long after a packet of a class leaves the sender can
// expect to hear that it is missing, if others follow it at the given spacing.
func (t *Tracker) NoticeTime(index int, spacing sim.Time) sim.Time {
	class := &t.Classes[index]
	if !class.acknowledged {
		return sim.Never
	}
	// Absence makes a miss likely once half of the packets still out will miss.
	overdue, likely := sim.Time(0), 2*class.Missing.At(t.slack)+class.RadioLoss
	for class.Missing.At(overdue) > likely {
		overdue += class.Missing.Step()
	}
	if !class.reorders {
		overdue = min(overdue, class.lastDelay+spacing)
	}
	return max(overdue, class.quickest) + t.reportLag
}
