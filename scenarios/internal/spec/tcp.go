package spec

import (
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/tcp"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

const (
	// maxWindow is about the gigabyte that TCP's window scaling allows, in usual segments.
	maxWindow                = 1_000_000
	maxTransferSize sim.Size = 1e15
	tcpHeader       sim.Size = 40
)

var (
	tcpAlgorithm = oneOf([]option[tcp.Algorithm]{{"newreno", tcp.NewReno}, {"cubic", tcp.Cubic}}...)
	transferSize = between(quantity.Size, 1, maxTransferSize)
	timeoutBound = between(quantity.Time, sim.Millisecond, 60*sim.Second)
	ackDelay     = orNone(between(quantity.Time, 0, 500*sim.Millisecond), 0)
	// A Pareto distribution has a mean only if its shape is above one.
	paretoShape = number(1.01, 100)
)

func readTCP(f *flow) nodes.Application {
	t := tcp.Transfers{
		Config: readConnection(f),
		Sizes:  optional(f.table, "transfer", orNone(transferSizes, nil), nil),
		Think:  optional(f.table, "think", orNone(positiveTime, 0), 0),
	}
	if !f.checkable() {
		return t
	}
	switch {
	case t.Segment <= 0:
		f.errorf("a packet of %v has no room for data after its header of %v; raise size or lower header", t.Segment+t.Header, t.Header)
	case t.Sizes == nil && t.Think > 0:
		f.child("think").errorf(`a bulk transfer never ends, so there is no pause after it; add a size such as transfer = "50kB"`)
	case t.Sizes != nil && t.Think == 0 && f.measureFrom() > 0:
		f.child("transfer").errorf("the transfer would never be measured: it begins at %v, and the warm-up lasts %v; start it later, or add think",
			f.Start, f.simulation.Warmup)
	case mostPackets(f, t) > maxEvents:
		f.errorf("the route could carry %.3g of its packets in a run, which is more than the limit of %g", mostPackets(f, t), maxEvents)
	default:
		warnOfAckDelay(f.table, t.AckDelay, t.MinTimeout)
	}
	return t
}

// mostPackets returns how many full packets the flow's slowest link could carry, or zero if it sends just one file.
func mostPackets(f *flow, t tcp.Transfers) float64 {
	if f.route == nil || t.Sizes != nil && t.Think == 0 {
		return 0
	}
	return (f.Stop - f.Start).Seconds() * float64(slowestRate(f.routeConfigs())) / (t.Segment + t.Header).Bits()
}

// readTCPSettings reads those that do not depend on what the connection carries.
func readTCPSettings(t *table) tcp.Config {
	c := tcp.Config{
		Algorithm:        optional(t, "algorithm", tcpAlgorithm, tcp.NewReno),
		InitialWindow:    optional(t, "initial_window", count(maxWindow), 10),
		InitialThreshold: optional(t, "initial_ssthresh", orNone(count(maxWindow), maxWindow), maxWindow),
		ReceiveWindow:    optional(t, "receive_window", count(maxWindow), maxWindow),
		MinTimeout:       optional(t, "min_rto", timeoutBound, 200*sim.Millisecond),
		AckDelay:         optional(t, "ack_delay", ackDelay, 0),
	}
	c.SACK = optional(t, "sack", boolean, c.Algorithm == tcp.Cubic)
	return c
}

func readConnection(f *flow) tcp.Config {
	t, plain := f.table, f.classByName[bestEffort]
	c := readTCPSettings(t)
	c.Header = optional(t, "header", packetSize, tcpHeader)
	c.Segment = optional(t, "size", packetSize, 1500) - c.Header
	if data := optional(t, "class", class, plain); data.Name != "" {
		c.Class = data.DSCP
		f.sends(data, c.Segment+c.Header)
	}
	if acks := optional(t, "feedback_class", class, plain); acks.Name != "" {
		c.AckClass = acks.DSCP
		f.replies(acks, c.Header)
	}
	return c
}

// transferSizes decodes one size, or a distribution of them.
func transferSizes(f field) tcp.Sizes {
	if !f.isTable() {
		size := transferSize(f)
		return tcp.Uniform{Min: size, Max: size}
	}
	models := kinds[tcp.Sizes]{
		{"pareto", func(t *table) tcp.Sizes {
			return tcp.Pareto{Mean: required(t, "mean", transferSize), Shape: optional(t, "shape", paretoShape, 1.2)}
		}},
		{"uniform", readUniformSizes},
	}
	return within(f, func(t *table) tcp.Sizes { return models.read(t, "model") })
}

func readUniformSizes(t *table) tcp.Sizes {
	var u tcp.Uniform
	if !t.fails(func() { u.Min, u.Max = required(t, "min", transferSize), required(t, "max", transferSize) }) && u.Min > u.Max {
		t.child("max").errorf("%v is below min, %v", u.Max, u.Min)
	}
	return u
}
