package links

import (
	"math/rand/v2"
	"strconv"

	"github.com/vidsim/vidsim/sim"
)

// port is the side of a link that its queue sees.
type port Link

func (p *port) Now() sim.Time { return p.engine.Now() }

func (p *port) Rate() sim.Rate {
	settings, _ := p.config.At(p.Now())
	return settings.Rate
}

func (p *port) Drop(packet *Packet, why Reason) { (*Link)(p).dropWaiting(packet, why) }

func (p *port) WakeAt(at sim.Time) { (*Link)(p).wakeAt(max(at, p.Now()+sim.Nanosecond)) }

func (p *port) NewRandom() *rand.Rand {
	p.queueStreams++
	return p.engine.Stream((*Link)(p).stream() + "\x00queue\x00" + strconv.Itoa(p.queueStreams))
}
