package links

import (
	"math/rand/v2"
	"reflect"

	"github.com/vidsim/vidsim/sim"
)

// blockErrors decides which of a bearer's blocks its loss model and its link's radio destroy.
type blockErrors struct {
	link *Link
	// loss is the state of the model in the settings last met.
	settings *Bearer
	loss     Loss
	random   *rand.Rand
	// The model's next step is for this slot of the interval that begins then.
	interval sim.Time
	slot     int
	// block stands for the block in hand, since models and radios take packets.
	block Packet
}

// A blockAttempt is one transmission of a block.
type blockAttempt struct {
	bits   float64
	energy sim.Energy
	failure
}

func slotTime(b *Bearer, interval sim.Time, slot int) sim.Time {
	return interval + b.Interval*sim.Time(slot)/sim.Time(b.Blocks)
}

func (e *blockErrors) attempt(settings *Config, size sim.Size, at sim.Time) blockAttempt {
	a := blockAttempt{bits: size.Bits(), failure: failure{e.step(settings.Bearer, size, at), ChannelLoss}}
	if radio := e.link.radio; radio != nil {
		sent := radio.Send(settings.Radio, &e.block, 0, at)
		a.bits, a.energy, a.failed = float64(sent.Bits), sent.Energy, !radio.Receive(&e.block, false) || a.failed
	}
	return a
}

func (e *blockErrors) step(settings *Bearer, size sim.Size, at sim.Time) (lost bool) {
	if settings != e.settings {
		e.follow(settings)
	}
	e.block.Size = size
	e.slot++
	return e.loss != nil && e.loss.Loses(&e.block, at)
}

// follow keeps the state of a model that stays the same, such as its place in a pattern.
func (e *blockErrors) follow(settings *Bearer) {
	if e.random == nil {
		e.random = e.link.engine.Stream(e.link.stream() + "\x00blocks")
	}
	if settings.Loss == nil {
		e.loss = nil
	} else if e.settings == nil || !reflect.DeepEqual(settings.Loss, e.settings.Loss) {
		e.loss = settings.Loss.NewLoss(e.random)
	}
	e.settings = settings
}

// skipTo steps through the unused slots before a given one. Errors thus go by
// time, so that bursts end while the link is idle, and variants meet the same ones.
func (e *blockErrors) skipTo(interval sim.Time, slot int) {
	for {
		settings, until := e.link.config.At(e.interval)
		b, last := settings.Bearer, settings.Bearer.Blocks
		if e.interval == interval {
			last = slot
		} else if b.Loss == nil || settings.Outage == Holding {
			e.follow(b)
			e.interval, e.slot = min(interval, b.nextInterval(until)), 0
			continue
		}
		for e.slot < last {
			e.step(b, b.Block, slotTime(b, e.interval, e.slot))
		}
		if e.interval == interval {
			return
		}
		e.interval, e.slot = e.interval+b.Interval, 0
	}
}
