package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/protect"
	"github.com/vidsim/vidsim/video/stream"
)

const (
	maxParity  = 255
	maxRepeats = 100
	// maxGuards bounds the combinations that the sender weighs for each frame.
	maxGuards = 200
)

// automaticParity is what a stream's fec = "auto" chooses among.
var automaticParity = []protect.Parity{{}, {Packets: 1}, {Share: 0.25}, {Share: 0.5}, {Share: 1}}

// readProtection reads the keys that can be set for each kind of packet. A video
// flow's optimizer keeps the classes and the parity that are not set so.
func readProtection(t *table, c *call.Config) {
	k, usual := kindsOf(c), []links.Class{t.classByName[bestEffort]}
	var classes byKind[[]links.Class]
	var parity byKind[[]protect.Parity]
	if c.Stream != nil || t.child("classes").isTable() {
		classes = forEachKind(t, "classes", k, oneOrMore(k, class), usual)
	} else {
		c.Classes = optional(t, "classes", setOf(class), usual)
	}
	if c.Stream != nil || imposesParity(t.child("fec")) {
		parity = forEachKind(t, "fec", k, k.parityChoices, []protect.Parity{{}})
	}
	attempts := forEachKind(t, "retries", k, oneOrMore(k, orNone(sendLimit(mostRetries), 0)), nil)
	sends := forEachKind(t, "repeats", k, oneOrMore(k, orNone(sendLimit(maxRepeats), 0)), nil)
	lifetime := forEachKind(t, "lifetime", k, orNone(positiveTime, 0), sim.Time(0))

	all, used := new(call.Protections), false
	for _, kind := range k.all() {
		p := call.Protection{Parity: parity.of(kind), Code: parity.entry[kind], Attempts: attempts.of(kind), Sends: sends.of(kind), Lifetime: lifetime.of(kind)}
		for _, class := range classes.of(kind) {
			if !slices.Contains(c.Classes, class) {
				c.Classes = append(c.Classes, class)
			}
			p.Classes = append(p.Classes, slices.Index(c.Classes, class))
		}
		if guards := len(p.Classes) * max(1, len(p.Parity)) * max(1, len(p.Attempts)) * max(1, len(p.Sends)); guards > maxGuards {
			t.errorf("classes, fec, retries and repeats make %d combinations, more than the limit of %d", guards, maxGuards)
			return
		}
		all.Of[kind.frame][kind.part], used = p, used || len(p.Classes)+len(p.Parity)+len(p.Attempts)+len(p.Sends) > 0 || p.Lifetime > 0
	}
	if c.Stream == nil {
		chosen := optional(t, "promote", readPromotion, promotion{})
		all.Promoted, all.PromotesAsPartitions = chosen.share, chosen.asPartitions
	}
	if used || all.Promotes() {
		c.Protection = all
	}
}

type promotion struct {
	share        float64
	asPartitions bool
}

func readPromotion(f field) promotion {
	if f.is("partitions") {
		return promotion{asPartitions: true}
	}
	return promotion{share: probability(f)}
}

// imposesParity reports whether a video flow's fec gives amounts, rather than settings for the optimizer.
func imposesParity(f field) bool {
	if f.isTable() {
		return f.value.Get("k") != nil || slices.ContainsFunc(f.value.Keys(), isKindName)
	}
	return f.value != nil && f.value.Kind != document.Array && strings.ContainsAny(f.value.Text, "0123456789")
}

// oneOrMore decodes a list for a stream, and one value for live video.
func oneOrMore[T comparable](k packetKinds, decode decoder[T]) decoder[[]T] {
	if k.stored {
		return setOf(decode)
	}
	return func(f field) []T { return []T{decode(f)} }
}

// sendLimit decodes how many further tries are allowed, and counts the first too.
func sendLimit(most int) decoder[uint8] {
	return func(f field) uint8 { return uint8(countBetween(0, most)(f) + 1) }
}

func (k packetKinds) parityChoices(f field) []protect.Parity {
	switch {
	case f.isTable():
		return []protect.Parity{within(f, readSpanCode)}
	case k.stored && f.is("auto"):
		return automaticParity
	}
	return oneOrMore(k, orNone(parsed(parityAmount), protect.Parity{}))(f)
}

func readSpanCode(t *table) (p protect.Parity) {
	failed := t.fails(func() {
		p.N, p.K = required(t, "n", count(video.MostBlockPackets)), required(t, "k", count(video.MostBlockPackets))
	})
	if !failed && p.K > p.N {
		t.child("k").errorf("%d source packets do not fit a block of n = %d, which counts them and their parity together", p.K, p.N)
	}
	if p.K >= p.N {
		return protect.Parity{}
	}
	return p
}

func parityAmount(text string) (p protect.Parity, err error) {
	if strings.HasSuffix(strings.TrimSpace(text), "%") {
		p.Share, err = percentage(text)
	} else if p.Packets, err = quantity.Count(text, 0, maxParity); err != nil {
		err = fmt.Errorf(`%.60q is no amount of parity; write up to %d packets for each frame, a share of its packets such as "25%%", or "none"`, text, maxParity)
	}
	return p, err
}

func kindsOf(c *call.Config) packetKinds {
	if c.Stream != nil {
		return packetKinds{stored: true, frames: []stream.Type{stream.I, stream.P, stream.B}, parts: []video.Part{video.Whole}}
	}
	return packetKinds{frames: []stream.Type{stream.I, stream.P}, parts: c.Coding.Parts()}
}
