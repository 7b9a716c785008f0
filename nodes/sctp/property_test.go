package sctp_test

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/transport"
	"github.com/vidsim/vidsim/nodes/sctp"
	"github.com/vidsim/vidsim/nodes/tcp"
	"github.com/vidsim/vidsim/sim"
)

// hostileRig loses and reorders packets each way, and has an outage on each.
func hostileRig(t *rapid.T, paths int) *rig {
	r := newRig(paths, 2*sim.Mbps, rapid.IntRange(3, 50).Draw(t, "queue"))
	r.seed = rapid.Uint64().Draw(t, "seed")
	random := rand.New(rand.NewPCG(r.seed, 0))
	for i := range r.paths {
		for _, way := range []*links.Config{&r.paths[i].Forward, &r.paths[i].Reverse} {
			share, from := float64(rapid.IntRange(0, 30).Draw(t, "loss"))/100, milliseconds(t, "outage from", 0, 4000)
			down := outage(from, from+milliseconds(t, "outage", 0, 3000))
			way.Loss = losing(func(p *links.Packet, now sim.Time) bool { return random.Float64() < share || down(p, now) })
			way.Jitter = links.Uniform{Max: milliseconds(t, "jitter", 0, 150)}
		}
	}
	return r
}

func milliseconds(t *rapid.T, name string, least, most int) sim.Time {
	return sim.Time(rapid.IntRange(least, most).Draw(t, name)) * ms
}

func anyConfig(t *rapid.T) sctp.Config {
	sizes := rapid.SampledFrom([]sim.Size{1500, 6000, 1 << 20})
	return sctp.Config{
		Unordered: rapid.IntRange(0, 3).Draw(t, "unordered") == 3, PathMTU: rapid.SampledFrom([]sim.Size{0, sctp.LeastMTU, 577}).Draw(t, "mtu"),
		SendBuffer: sizes.Draw(t, "buffer"), ReceiveWindow: sizes.Draw(t, "window"),
		MinTimeout: milliseconds(t, "min", 1, 1000), MaxTimeout: 2 * sim.Second, AckDelay: milliseconds(t, "ack delay", 0, 200),
		Heartbeat: milliseconds(t, "heartbeat", 5000, 30_000), FailoverAfter: rapid.IntRange(1, 6).Draw(t, "failover"),
	}
}

// anyWriter has time enough to finish. If partial, most of its messages may be abandoned.
func anyWriter(t *rapid.T, partial bool) *writer {
	w, at := &writer{until: 3000 * sim.Second}, sim.Time(0)
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "messages"), 1))
	for range rapid.IntRange(1, 120).Draw(t, "count") {
		at += sim.Time(random.IntN(3)) * 30 * ms
		n := w.add(at, 1+sim.Size(random.IntN(1<<random.IntN(13))), random.IntN(4))
		switch kind := random.IntN(3); {
		case partial && kind == 0:
			n.Sends = uint8(1 + random.IntN(2))
		case partial && kind == 1:
			n.Expires = at + sim.Time(random.IntN(1000))*ms
		}
	}
	return w
}

func reliable(n *note) bool { return n.Sends == 0 && n.Expires == sim.Never }

// checkFates wants each message delivered once, unless it could be abandoned and was.
func checkFates(t *rapid.T, w *writer) {
	for i, n := range w.notes {
		if n.deliveries+n.abandons != 1 || reliable(n) && n.deliveries != 1 {
			t.Fatalf("message %d was delivered %d times and abandoned %d", i, n.deliveries, n.abandons)
		}
		if n.Sends > 0 && n.Resent > n.Length*sim.Size(n.Sends-1) || n.deliveries > 0 && n.LastSent > n.Expires {
			t.Fatalf("message %d was sent beyond its limit: %+v", i, n)
		}
	}
}

// checkOrder wants each group of messages delivered in order.
func checkOrder(t *rapid.T, w *writer, group func(*note) int) {
	next := map[int]uint64{}
	for _, n := range w.delivered {
		if n.Sequence < next[group(n)] {
			t.Fatalf("message %d came after message %d", n.Sequence, next[group(n)]-1)
		}
		next[group(n)] = n.Sequence + 1
	}
}

// Each message is delivered at the very moment when it and all before it in its
// own stream have arrived, whatever the other streams lack.
func TestReliableStreamsDeliverOnceInOrderAndIndependently(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w, c := anyWriter(t, false), anyConfig(t)
		w.transport = c
		hostileRig(t, rapid.IntRange(1, 2).Draw(t, "paths")).run(t, w)
		checkFates(t, w)
		var complete [4]sim.Time
		for i, n := range w.notes {
			if complete[n.Stream] = max(complete[n.Stream], n.Whole); c.Unordered {
				complete[n.Stream] = n.Whole
			}
			if n.delivered != complete[n.Stream] {
				t.Fatalf("message %d was delivered at %v, and could have been at %v", i, n.delivered, complete[n.Stream])
			}
		}
		if !c.Unordered {
			checkOrder(t, w, func(n *note) int { return n.Stream })
		}
	})
}

func TestAbandonedMessagesNeverBlockTheirStreams(t *testing.T) {
	abandoned := 0
	rapid.Check(t, func(t *rapid.T) {
		w, c := anyWriter(t, true), anyConfig(t)
		w.transport = c
		hostileRig(t, rapid.IntRange(1, 2).Draw(t, "paths")).run(t, w)
		checkFates(t, w)
		abandoned += len(w.notes) - len(w.delivered)
		if !c.Unordered {
			checkOrder(t, w, func(n *note) int { return n.Stream })
		}
	})
	if abandoned == 0 {
		t.Error("no message was ever abandoned")
	}
}

func TestTCPDeliversEachMessageOnceAllBeforeItHaveArrived(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w, c := anyWriter(t, false), tcp.Messages{Config: usualTCP, SendBuffer: anyConfig(t).SendBuffer}
		c.SACK, w.until = rapid.Bool().Draw(t, "sack"), sim.Never
		w.transport = c
		hostileRig(t, 1).run(t, w)
		checkFates(t, w)
		checkOrder(t, w, func(*note) int { return 0 })
		var complete sim.Time
		for i, n := range w.notes {
			if complete = max(complete, n.Whole); n.delivered != complete {
				t.Fatalf("message %d was delivered at %v, and could have been at %v", i, n.delivered, complete)
			}
		}
	})
}

func TestTheNetworkDrainsThoughPathsFailForEver(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w, r := anyWriter(t, true), hostileRig(t, rapid.IntRange(1, 2).Draw(t, "paths"))
		if w.transport, w.until = anyConfig(t), 10*sim.Second; len(r.paths) == 1 && rapid.Bool().Draw(t, "tcp") {
			w.transport = tcp.Messages{Config: usualTCP, SendBuffer: 6000}
		}
		for i := range r.paths {
			way := rapid.SampledFrom([]*links.Config{&r.paths[i].Forward, &r.paths[i].Reverse}).Draw(t, "way")
			way.Loss = outage(milliseconds(t, "failure", 0, 3000), sim.Never)
		}
		r.run(t, w)
		if last := r.packets[len(r.packets)-1]; last.Sent > w.until+carrier.LastTimeouts*transport.LongestTimeout {
			t.Fatalf("it was still sending at %v", last.Sent)
		}
	})
}
