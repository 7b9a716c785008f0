package tracefile

import (
	"fmt"
	"math"
	"sort"

	"github.com/vidsim/vidsim/sim"
)

// Clocks says whether the times of two dumps can be compared.
type Clocks uint8

// The clocks of a pair of dumps.
const (
	SharedClock Clocks = iota
	// SeparateClocks differ by a constant, so delays count from the least.
	SeparateClocks
)

const (
	longestDelay = 3600 * sim.Second
	// An id that recurs within so many rows has not wrapped, and does not tell packets apart.
	leastRecurrence = 100

	oneRun = "the dumps must be of one run, and the sender's must span the receiver's"
)

// A DumpPair names the EvalVid packet dumps of a sender and a receiver.
type DumpPair struct {
	Sent, Received string
	Clocks         Clocks
}

// Delays returns the one-way delay of each packet sent, with sim.Never for each
// that was lost. Errors name the file.
func (p DumpPair) Delays() ([]sim.Time, error) {
	var texts [2]string
	for i, path := range [...]string{p.Sent, p.Received} {
		var err error
		if texts[i], err = Read(path); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	return p.parse(texts[0], texts[1])
}

func (p DumpPair) parse(sentText, receivedText string) ([]sim.Time, error) {
	m := matching{DumpPair: p}
	var err error
	if m.sent, err = parseDump(sentText); err == nil {
		err = m.index()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Sent, err)
	}
	if m.received, err = parseDump(receivedText); err == nil {
		err = m.match()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Received, err)
	}
	return m.delays()
}

// A matching finds the row of the receiver's dump for each of the sender's.
type matching struct {
	DumpPair
	sent, received []dumpRow
	// byID holds the places in sent of each id, in order of time.
	byID map[uint64][]int
	// wrap is the shortest time in which an id recurs.
	wrap sim.Time
	// arrivals has an entry for each packet sent, nil if it was lost.
	arrivals []*dumpRow
}

func (m *matching) index() error {
	if len(m.sent) == 0 {
		return fmt.Errorf("it has no packets; %s", dumpForm)
	}
	m.byID, m.wrap = make(map[uint64][]int, len(m.sent)), math.MaxInt64
	for i, row := range m.sent {
		if row.lost {
			return fmt.Errorf(`line %d marks a loss, as only a receiver's dump can; are "sent" and "received" swapped?`, row.line)
		}
		places := m.byID[row.id]
		if n := len(places); n > 0 && (i-places[n-1] <= leastRecurrence || row.at <= m.sent[places[n-1]].at) {
			return fmt.Errorf(`line %d repeats the id %d of line %d, so arrivals cannot be told apart; check that this is the sender's dump of one run, `+
				`and if the system gives all packets one id, use tcpdump -T rtp without -v`, row.line, row.id, m.sent[places[n-1]].line)
		}
		if len(places) > 0 {
			m.wrap = min(m.wrap, row.at-m.sent[places[len(places)-1]].at)
		}
		m.byID[row.id] = append(places, i)
	}
	return nil
}

// match goes by time rather than by place, so that no length of outage confuses wrapped ids.
func (m *matching) match() error {
	m.arrivals = make([]*dumpRow, len(m.sent))
	lastDelay, started := sim.Time(0), false
	for i := range m.received {
		row := &m.received[i]
		places := m.byID[row.id]
		if places == nil {
			return m.neverSent(row)
		}
		if row.lost {
			continue
		}
		place := places[0]
		if started || m.Clocks == SharedClock {
			place = m.nearest(places, row.at-lastDelay)
		}
		delay := row.at - m.sent[place].at
		if started && max(delay-lastDelay, lastDelay-delay) > m.wrap/2 {
			return fmt.Errorf("line %d has the id %d, which %s sent only in another round of its ids; %s", row.line, row.id, m.Sent, oneRun)
		}
		lastDelay, started = delay, true
		if first := m.arrivals[place]; first == nil || row.at < first.at {
			m.arrivals[place] = row
		}
	}
	return nil
}

// nearest returns the one of some packets that was sent nearest to a time.
func (m *matching) nearest(places []int, at sim.Time) int {
	i := sort.Search(len(places)-1, func(i int) bool { return m.sent[places[i]].at >= at })
	if i > 0 && at-m.sent[places[i-1]].at <= m.sent[places[i]].at-at {
		i--
	}
	return places[i]
}

func (m *matching) neverSent(row *dumpRow) error {
	advice := oneRun
	if len(m.received) > len(m.sent) {
		advice = `this dump is the longer, so are "sent" and "received" swapped?`
	}
	return fmt.Errorf("line %d has the id %d, which %s never sent; %s", row.line, row.id, m.Sent, advice)
}

func (m *matching) delays() ([]sim.Time, error) {
	delays, offset := make([]sim.Time, len(m.sent)), m.clockOffset()
	for i, arrival := range m.arrivals {
		if delays[i] = sim.Never; arrival == nil {
			continue
		}
		if delays[i] = arrival.at - m.sent[i].at - offset; delays[i] < 0 || delays[i] > longestDelay {
			return nil, fmt.Errorf("%s: line %d %s", m.Received, arrival.line, m.impossible(delays[i], m.sent[i]))
		}
	}
	return delays, nil
}

func (m *matching) clockOffset() sim.Time {
	if m.Clocks == SharedClock {
		return 0
	}
	least := sim.Time(math.MaxInt64)
	for i, arrival := range m.arrivals {
		if arrival != nil {
			least = min(least, arrival.at-m.sent[i].at)
		}
	}
	return least
}

func (m *matching) impossible(delay sim.Time, sent dumpRow) string {
	const wayOut = `if the two clocks differ, set clocks = "separate" to count delays from the least`
	source := fmt.Sprintf("line %d of %s", sent.line, m.Sent)
	switch {
	case delay < 0:
		return fmt.Sprintf(`arrives %.9gs before %s sends it; check that "sent" and "received" are not swapped, and %s`, -delay.Seconds(), source, wayOut)
	case m.Clocks == SharedClock:
		return fmt.Sprintf("arrives %.9gs after %s sends it, which is more than the limit of 1h; %s", delay.Seconds(), source, wayOut)
	}
	return fmt.Sprintf("takes %.9gs longer from %s than the quickest packet, which is more than the limit of 1h", delay.Seconds(), source)
}
