package spec

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

// queueLimit decodes a number of packets, a size or a time.
var queueLimit = parsed(func(text string) (limit links.QueueLimit, err error) {
	switch digits, unit := splitUnit(text); {
	case unit == "" || unit == "p" || unit == "packet" || unit == "packets":
		limit.Packets, err = quantity.Count(digits, 1, maxQueueLimit)
		return limit, err
	case strings.Contains(unit, "b"):
		limit.Bytes, err = quantity.Size(text)
	default:
		limit.Time, err = quantity.Time(text)
	}
	switch {
	case err != nil:
		err = fmt.Errorf(`%w, or else packets, bytes or time as in 100, "150kB" or "300ms"`, err)
	case limit == links.QueueLimit{}:
		err = fmt.Errorf("%q is zero; the least is one packet", text)
	case limit.Bytes > maxQueueBytes || limit.Time > maxQueueTime:
		err = fmt.Errorf("%q is too large; the most is %v or %v", text, maxQueueBytes, maxQueueTime)
	}
	return limit, err
})

const (
	maxQueueBytes sim.Size = 10_000_000_000
	maxQueueTime           = 3600 * sim.Second
)

// splitUnit cuts off the letters that end a text, and gives them in lower case.
func splitUnit(text string) (digits, unit string) {
	text = strings.TrimSpace(text)
	digits = strings.TrimRightFunc(text, unicode.IsLetter)
	return strings.TrimSpace(digits), strings.ToLower(text[len(digits):])
}

func readLimit(t *table, packets int) links.QueueLimit {
	return optional(t, "limit", queueLimit, links.QueueLimit{Packets: packets})
}
