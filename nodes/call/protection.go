package call

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/protect"
	"github.com/vidsim/vidsim/video/stream"
)

// Protections say how each part of each type of frame is sent.
type Protections struct {
	Of [stream.Types][video.Parts]Protection
	// Promoted is the share of the bytes of P frames that go the way of I frames, parity apart.
	Promoted float64
	// PromotesAsPartitions has that share worked out from the clip instead.
	PromotesAsPartitions bool
}

// Promotes reports whether any of a P frame is to go the way of I frames.
func (p *Protections) Promotes() bool { return p.Promoted > 0 || p.PromotesAsPartitions }

// Protection lists the ways in which a packet may be sent. Only a stream has lists of
// several, and chooses by importance. An empty list leaves that choice to the flow.
type Protection struct {
	// Classes are indices into the flow's.
	Classes []int
	Parity  []protect.Parity
	// Code is the same for parts whose parity covers them together.
	Code int
	// The most times that each link, and that the sender, may send a packet; zero for no limit of its own.
	Attempts, Sends []uint8
	// Lifetime, unless zero, is for how long after it first leaves a packet may be sent again.
	Lifetime sim.Time
}

// protections lists those of every kind of packet.
func (c *Config) protections() (all []Protection) {
	if c.Protection != nil {
		for i := range c.Protection.Of {
			all = append(all, c.Protection.Of[i][:]...)
		}
	}
	return all
}

// protects reports whether anything is protected in some way. It is for checks and setting up, not for each frame.
func (c *Config) protects(how func(Protection) bool) bool {
	return slices.ContainsFunc(c.protections(), how)
}

func (p Protection) hasChoice() bool {
	return max(len(p.Classes), len(p.Parity), len(p.Attempts), len(p.Sends)) > 1
}

func (p Protection) setsClass() bool  { return len(p.Classes) > 0 }
func (p Protection) setsParity() bool { return len(p.Parity) > 0 }
func (p Protection) spansFrames() bool {
	return slices.ContainsFunc(p.Parity, protect.Parity.SpansFrames)
}

func (p Protection) sendsParity() bool {
	return slices.ContainsFunc(p.Parity, func(amount protect.Parity) bool { return amount != protect.Parity{} })
}

func (p Protection) limitsSends() bool     { return slices.Max(orZero(p.Sends)) > 0 }
func (p Protection) limitsLifetime() bool  { return p.Lifetime > 0 }
func (p Protection) choosesAttempts() bool { return len(p.Attempts) > 1 }

// weighs reports whether the sender chooses any protection by importance.
func (c *Config) weighs() bool {
	return c.Stream != nil && (!c.FixedCode || !c.FixedPower || c.protects(Protection.hasChoice))
}

// attemptLimits lists those that packets can carry, with a link's own first.
func (c *Config) attemptLimits() []uint8 {
	limits := []uint8{0}
	for _, p := range c.protections() {
		limits = append(limits, p.Attempts...)
	}
	slices.Sort(limits)
	return slices.Compact(limits)
}

// guards lists every combination of the choices.
func (p Protection) guards(radios *path.Radios) (guards []protect.Guard) {
	for _, way := range p.ways(radios) {
		for _, parity := range orZero(p.Parity) {
			for _, way.Sends = range orZero(p.Sends) {
				guards = append(guards, protect.Guard{Way: way, Parity: parity})
			}
		}
	}
	return guards
}

func (p Protection) ways(radios *path.Radios) (ways []video.Way) {
	for _, class := range orZero(p.Classes) {
		for _, attempts := range orZero(p.Attempts) {
			for radio := range max(1, len(radios.Options)) {
				if len(radios.Options) == 0 || radios.Options[radio].Choice.Attempts == attempts {
					ways = append(ways, video.Way{Class: class, Radio: radio, Attempts: attempts, Lifetime: p.Lifetime})
				}
			}
		}
	}
	return ways
}

// impose changes what the protection sets of a way.
func (p Protection) impose(way video.Way, radios *path.Radios) video.Way {
	if p.setsClass() {
		way.Class = p.Classes[0]
	}
	way.Attempts, way.Sends, way.Lifetime = orZero(p.Attempts)[0], orZero(p.Sends)[0], p.Lifetime
	if len(radios.Options) > 0 {
		choice := radios.Options[way.Radio].Choice
		choice.Attempts = way.Attempts
		way.Radio = max(0, slices.IndexFunc(radios.Options, func(o path.Radio) bool { return o.Choice == choice }))
	}
	return way
}

func orZero[T comparable](list []T) []T {
	if len(list) == 0 {
		return make([]T, 1)
	}
	return list
}
