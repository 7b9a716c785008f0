package spec

import (
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/scenarios/internal/tracefile"
)

const builtInTrace = "builtin:cellular"

func capacityTrace(f field) (trace *links.Trace) {
	switch name := fold(f.value.Text); {
	case name == builtInTrace:
		return f.traces.load(f, builtInTrace, tracefile.Cellular)
	case strings.HasPrefix(name, "builtin:"):
		f.unknown("there is no such built-in trace", name, []string{builtInTrace})
		return nil
	}
	if trace = f.traces.loadFile(f, tracefile.Mahimahi); trace != nil && trace.MeanRate() < minLinkRate {
		f.errorf("the trace's mean rate of %v is too small; the least is %v", trace.MeanRate(), minLinkRate)
	}
	return trace
}

func readPattern(t *table) links.LossModel {
	patterns, parse := &t.patterns[1], tracefile.Pattern
	zeroIsLost := optional(t, "lost", oneOf(option[bool]{"1", false}, option[bool]{"0", true}), false)
	if zeroIsLost {
		patterns, parse = &t.patterns[0], invertedPattern
	}
	pattern := loss.Pattern{Lost: required(t, "file", func(f field) []bool { return patterns.loadFile(f, parse) })}
	if readOffset(t, &pattern); pattern.Lost == nil {
		return nil
	}
	if share := pattern.MeanLoss(); share > 0.5 && !t.has("lost") {
		t.child("file").warnf("the pattern loses %.3g%% of packets; if 0 marks a loss in it, set lost = 0, or else lost = 1", 100*share)
	}
	return pattern
}

// readOffset has nothing to check if the pattern could not be read.
func readOffset(t *table, pattern *loss.Pattern) {
	offset := t.ask("offset")
	if pattern.Lost == nil {
		return
	}
	if pattern.RandomOffset = offset.is("random"); !pattern.RandomOffset {
		pattern.Offset = optional(t, "offset", countBetween(0, len(pattern.Lost)-1), 0)
	}
}

func invertedPattern(text string) ([]bool, error) {
	ones, err := tracefile.Pattern(text)
	for i := range ones {
		ones[i] = !ones[i]
	}
	return ones, err
}
