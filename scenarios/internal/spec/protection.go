package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/video/protect"
	"github.com/vidsim/vidsim/video/stream"
)

const (
	maxParity  = 255
	maxRepeats = 100
	// maxGuards bounds the combinations that the sender weighs for each frame.
	maxGuards = 200
)

// automaticParity is what fec = "auto" chooses among.
var automaticParity = []protect.Parity{{}, {Packets: 1}, {Share: 0.25}, {Share: 0.5}, {Share: 1}}

// readProtection reads the keys of a stream that take one value, a list, or a table of those by frame type.
func readProtection(t *table, c *call.Config) {
	classes := byFrameType(t, "classes", setOf(class), []links.Class{t.classByName[bestEffort]})
	parity := byFrameType(t, "fec", parityChoices, nil)
	attempts := byFrameType(t, "retries", setOf(orNone(sendLimit(mostRetries), 0)), nil)
	sends := byFrameType(t, "repeats", setOf(orNone(sendLimit(maxRepeats), 0)), nil)
	for i := range c.Stream.Protection {
		p := call.Protection{Parity: parity[i], Attempts: attempts[i], Sends: sends[i]}
		for _, class := range classes[i] {
			if !slices.Contains(c.Classes, class) {
				c.Classes = append(c.Classes, class)
			}
			p.Classes = append(p.Classes, slices.Index(c.Classes, class))
		}
		if guards := len(p.Classes) * max(1, len(p.Parity)) * max(1, len(p.Attempts)) * max(1, len(p.Sends)); guards > maxGuards {
			t.errorf("classes, fec, retries and repeats make %d combinations, more than the limit of %d", guards, maxGuards)
			return
		}
		c.Stream.Protection[i] = p
	}
}

// byFrameType gives each type its own entry of a table, or else the value itself.
func byFrameType[T any](t *table, key string, decode decoder[[]T], otherwise []T) (values [stream.Types][]T) {
	f := t.ask(key)
	if f.value == nil || f.value.Kind != document.Table {
		all := optional(t, key, decode, otherwise)
		return [stream.Types][]T{all, all, all}
	}
	return within(f, func(t *table) [stream.Types][]T {
		for i := range values {
			name := stream.Type(i).String()
			if lower := strings.ToLower(name); t.has(lower) && !t.has(name) {
				name = lower
			}
			values[i] = optional(t, name, decode, otherwise)
		}
		return values
	})
}

// sendLimit decodes how many further tries are allowed, and counts the first too.
func sendLimit(most int) decoder[uint8] {
	return func(f field) uint8 { return uint8(countFromZero(most)(f) + 1) }
}

func parityChoices(f field) []protect.Parity {
	if f.value.Kind == document.String && fold(f.value.Text) == "auto" {
		return automaticParity
	}
	return setOf(orNone(parsed(parityAmount), protect.Parity{}))(f)
}

func parityAmount(text string) (p protect.Parity, err error) {
	if percent, isShare := strings.CutSuffix(strings.TrimSpace(text), "%"); isShare {
		p.Share, err = quantity.Number(percent, 0, 1000)
		p.Share /= 100
	} else if p.Packets, err = quantity.Count(text, 0, maxParity); err != nil {
		err = fmt.Errorf(`%.60q is no amount of parity; write up to %d packets for each frame, a share of its packets such as "25%%", "auto" or "none"`, text, maxParity)
	}
	return p, err
}
