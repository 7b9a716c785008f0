package sctp_test

import (
	"slices"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/tcp"
	"github.com/vidsim/vidsim/sim"
)

// full is the message that fills a packet of 1500 bytes.
const full = 1452

func expect[T comparable](t *testing.T, what string, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// steady writes a small message every 10 ms from one second on, in two streams by turns.
func steady(transport carrier.Transport, count int) *writer {
	w := &writer{transport: transport, until: 20 * sim.Second}
	for i := range count {
		w.add(sim.Second+sim.Time(i)*10*ms, 100, i%2)
	}
	return w
}

func deliveries(notes []*note) (times []sim.Time) {
	for _, n := range notes {
		times = append(times, n.delivered/ms)
	}
	return times
}

func TestSetUpFragmentationAndBundling(t *testing.T) {
	r, w := instant(1), &writer{transport: usual, until: sim.Second}
	for _, size := range []sim.Size{2000, 101, 7} {
		w.add(0, size, 0)
	}
	r.run(t, w)
	var kinds []string
	var sizes []sim.Size
	for _, p := range r.packets {
		kinds, sizes = append(kinds, p.Kind), append(sizes, p.Size)
	}
	expect(t, "kinds", kinds, "init", "init_ack", "cookie_echo", "cookie_ack", "data", "data", "ack", "ack")
	expect(t, "sizes", sizes[4:], 1500, 32+(16+548)+(16+104)+(16+8), 48, 48)
	expect(t, "deliveries", deliveries(w.notes), 250, 250, 250)
	expect(t, "the first acknowledgment, and a delayed one", r.sent("ack"), 250, 450)
}

func TestSlowStartDoublesFromTheInitialWindow(t *testing.T) {
	c := usual
	c.AckDelay = 0
	r, w := instant(1), &writer{transport: c, until: sim.Second}
	for range 93 {
		w.add(0, full, 0)
	}
	r.run(t, w)
	perTrip := make([]int, 5)
	for _, at := range r.sent("data") {
		perTrip[(at-200)/100]++
	}
	// Three packets make 4404 bytes exactly.
	expect(t, "packets in each round trip", perTrip, 3, 6, 12, 24, 48)
}

func TestTheReceiveWindowLimitsTheFlight(t *testing.T) {
	c := usual
	c.AckDelay, c.ReceiveWindow = 0, 5*full
	r, w := instant(1), &writer{transport: c, until: 5 * sim.Second}
	for range 53 {
		w.add(0, full, 0)
	}
	r.run(t, w)
	expect(t, "the last delivery, after three and then ten times five", deliveries(w.notes[52:]), 1250)
}

// The third message after the lost one arrives at 1100 ms, and the sender hears of it at 1150.
func TestHeadOfLineBlocking(t *testing.T) {
	withSACK := usualTCP
	withSACK.SACK = true
	for name, test := range map[string]struct {
		transport carrier.Transport
		want      []sim.Time
	}{
		"SCTP holds one stream":  {usual, []sim.Time{1200, 1080, 1200, 1100}},
		"TCP holds both":         {tcp.Messages{Config: usualTCP, SendBuffer: 1e6}, []sim.Time{1200, 1200, 1200, 1200}},
		"TCP with SACK likewise": {tcp.Messages{Config: withSACK, SendBuffer: 1e6}, []sim.Time{1200, 1200, 1200, 1200}},
	} {
		r, w := instant(1), steady(test.transport, 6)
		r.paths[0].Forward.Loss = nthData(2)
		r.run(t, w)
		expect(t, name, deliveries(w.notes[2:]), test.want...)
		expect(t, name+", repeats", r.sent("repeat"), 1150)
	}
}

func TestForwardTSNReleasesTheStream(t *testing.T) {
	r, w := instant(1), steady(usual, 6)
	r.paths[0].Forward.Loss, w.notes[2].Sends = nthData(2), 1
	r.run(t, w)
	expect(t, "deliveries", deliveries(w.notes[2:]), 0, 1080, 1200, 1100)
	expect(t, "FORWARD-TSN and no repeat", r.sent("forward_tsn", "repeat"), 1150)
}

func TestTimeoutsDoubleUntilTheLimit(t *testing.T) {
	for name, limit := range map[string]func(*note){
		"sends":    func(n *note) { n.Sends = 4 },
		"lifetime": func(n *note) { n.Expires = 9 * sim.Second },
	} {
		r, w := instant(1), steady(usual, 1)
		r.paths[0].Forward.Loss = losing(func(p *links.Packet, _ sim.Time) bool { return p.Traced })
		limit(w.notes[0])
		r.run(t, w)
		expect(t, name, r.sent("data", "repeat"), 1000, 2000, 4000, 8000)
		expect(t, name+", FORWARD-TSN", r.sent("forward_tsn"), 16000)
	}
}

func TestFailoverAndBack(t *testing.T) {
	r, w := instant(2), steady(usual, 1500)
	r.paths[0].Forward.Loss = outage(3*sim.Second, 6*sim.Second)
	r.run(t, w)
	// A delayed acknowledgment restarts the timer, and the backlog takes two round trips more than its first packet.
	const longest = 100*ms + 200*ms + sim.Second + 50*ms + 200*ms
	for _, n := range w.notes {
		onSecond := n.Sent >= 3*sim.Second && n.Sent < 6*sim.Second
		if n.deliveries != 1 || n.delivered-n.Sent > longest || onSecond && !n.OnSecondRoute || n.Sent > 11*sim.Second && n.OnSecondRoute {
			t.Fatalf("the message of %v was delivered at %v, by the second route: %v", n.Sent, n.delivered, n.OnSecondRoute)
		}
	}
	if tally := w.carrier.Tally(); tally.Failovers != 1 || tally.Timeouts != 1 {
		t.Errorf("the tally is %+v", tally)
	}
}

func TestSCTPSharesALinkWithTCP(t *testing.T) {
	for _, ackDelay := range []sim.Time{0, 200 * ms} {
		for _, limit := range []int{17, 34, 68} {
			ours, theirs := usual, usualTCP
			ours.AckDelay, ours.SendBuffer, theirs.AckDelay, theirs.SACK = ackDelay, 200_000, ackDelay/2, true
			r, w := newRig(1, 4*sim.Mbps, limit), &writer{transport: ours, until: 100 * sim.Second}
			// A little jitter keeps the queue from always favouring one flow's phase.
			r.duration, r.paths[0].Reverse.Jitter, r.paths[0].Reverse.InOrder = w.until, links.Uniform{Max: 6 * ms}, true
			for range 34_000 {
				w.add(0, full, 0)
			}
			var rates []float64
			for _, flow := range r.run(t, w, tcp.Transfers{Config: theirs}).Flows {
				for _, m := range flow.Metrics {
					if m.Name == "throughput_kbps" {
						rates = append(rates, m.Value)
					}
				}
			}
			t.Logf("ack delay %v, queue %d: SCTP has %.0f kbit/s and TCP %.0f, a ratio of %.2f", ackDelay, limit, rates[0], rates[1], rates[0]/rates[1])
			if slices.Max(rates) > 1.5*slices.Min(rates) || rates[0]+rates[1] < 3600 {
				t.Error("the link is not shared, or not filled")
			}
		}
	}
}
