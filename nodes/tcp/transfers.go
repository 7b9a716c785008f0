package tcp

import (
	"math/rand/v2"

	"github.com/vidsim/vidsim/nodes/internal/transport"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// Transfers sends files one after another, each over a new connection.
type Transfers struct {
	Config
	// Sizes is nil for one bulk transfer that never ends.
	Sizes Sizes
	// Think is the mean of the exponential pause between the last
	// acknowledgment of a transfer and the next one. With zero there is no next one.
	Think sim.Time
}

// Launch starts the first transfer at the flow's start.
func (t Transfers) Launch(flow *wire.Flow) (wire.Metrics, error) {
	u := &user{Transfers: t, flow: flow, sizes: flow.Stream("sizes"), pauses: flow.Stream("pauses")}
	u.sender = newSender(t.Config, flow, u.think)
	newReceiver(t.Config, flow, u.delivered)
	flow.Protocol = protocol{t.Config}
	flow.Engine.At(flow.Start, u)
	return u.metrics, nil
}

// A user is Transfers at work.
type user struct {
	Transfers
	flow          *wire.Flow
	sender        *sender
	sizes, pauses *rand.Rand

	// The transfer under way.
	size  sim.Size
	began sim.Time

	goodput         sim.Size
	begun, finished int
	completion      results.Delays
}

// Handle begins a transfer.
func (u *user) Handle() {
	u.size, u.began = endless, u.flow.Engine.Now()
	if u.Sizes != nil {
		u.size = u.Sizes.draw(u.sizes)
	}
	if u.began >= u.flow.MeasureFrom {
		u.begun++
	}
	u.sender.open()
	u.sender.write(u.size)
}

func (u *user) think() {
	if at := u.flow.Engine.Now() + u.Think.Scale(u.pauses.ExpFloat64()); u.Think > 0 && at < u.flow.Stop {
		u.flow.Engine.At(at, u)
	}
}

// delivered counts bytes by when they were first sent, as throughput counts packets.
func (u *user) delivered(bytes transport.Range) {
	u.goodput += max(0, bytes.End-max(bytes.Start, u.sender.warmUp))
	if bytes.End == u.size && u.began >= u.flow.MeasureFrom {
		u.finished++
		u.completion.Add(u.flow.Engine.Now() - u.began)
	}
}

func (u *user) metrics() []results.Metric {
	metrics := []results.Metric{
		{Name: "goodput_kbps", Value: u.flow.Kbps(u.goodput)},
		{Name: "retransmitted", Value: float64(u.sender.retransmitted)},
		{Name: "timeouts", Value: float64(u.sender.timeouts)},
	}
	if u.Sizes == nil {
		return metrics
	}
	return append(metrics, []results.Metric{
		{Name: "transfers", Value: float64(u.finished)},
		{Name: "transfers_unfinished", Value: float64(u.begun - u.finished)},
		{Name: "completion_mean_ms", Value: u.completion.MeanMs()},
		{Name: "completion_p50_ms", Value: u.completion.QuantileMs(0.5)},
		{Name: "completion_p95_ms", Value: u.completion.QuantileMs(0.95)},
	}...)
}
