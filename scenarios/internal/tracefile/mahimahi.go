package tracefile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

const mahimahiForm = "a Mahimahi trace has one whole number of milliseconds on each line, in rising order"

// Mahimahi parses a capacity trace.
func Mahimahi(text string) (*links.Trace, error) {
	trace, err := parseMahimahi(text)
	pattern, _ := parsePattern(text)
	// A few digits can be both. Traces that people write by hand, such as "1" or "10", do not start with 0.
	isPattern := len(pattern) > 1 && (err != nil || !pattern[0])
	kind := otherKind(text)
	if isPattern {
		kind = "a loss pattern"
	} else if err == nil {
		return trace, nil
	}
	if kind != "" {
		return nil, fmt.Errorf("it looks like %s; %s", kind, mahimahiForm)
	}
	return nil, fmt.Errorf("%w; %s", err, mahimahiForm)
}

func parseMahimahi(text string) (*links.Trace, error) {
	var chances []sim.Time
	for number, line := range lines(text) {
		// Spreadsheets add quotes and empty columns.
		if line = strings.Trim(strings.TrimRight(line, ",; \t"), `"`); line == "" {
			continue
		}
		milliseconds, err := strconv.ParseUint(line, 10, 64)
		at := sim.Time(milliseconds) * sim.Millisecond
		switch {
		case errors.Is(err, strconv.ErrSyntax):
			return nil, fmt.Errorf("line %d is %.40q", number, line)
		case milliseconds > uint64(quantity.MaxTime/sim.Millisecond):
			return nil, fmt.Errorf("line %d, %.40s, is more than the limit of 720h from the start of the trace", number, line)
		case len(chances) > 0 && at < chances[len(chances)-1]:
			return nil, fmt.Errorf("line %d goes back in time, to %s from %d", number, line, chances[len(chances)-1]/sim.Millisecond)
		}
		chances = append(chances, at)
	}
	if len(chances) == 0 {
		return nil, errors.New("it is empty")
	}
	return links.NewTrace(chances)
}
