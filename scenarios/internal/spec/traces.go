package spec

import (
	"path/filepath"
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/scenarios/internal/tracefile"
)

const builtInTrace = "builtin:cellular"

// A cache holds what has been made of each file, so that all links and cases share it.
type cache[T any] map[string]cached[T]

type cached[T any] struct {
	value T
	err   error
}

func (c *cache[T]) get(name string, build func() (T, error)) (T, error) {
	entry, known := (*c)[name]
	if !known {
		if *c == nil {
			*c = cache[T]{}
		}
		entry.value, entry.err = build()
		(*c)[name] = entry
	}
	return entry.value, entry.err
}

// load returns the zero value after a mistake.
func (c *cache[T]) load(f field, name string, build func() (T, error)) T {
	value, err := c.get(name, build)
	if err != nil {
		f.errorf("%s: %v", name, err)
	}
	return value
}

func (c *cache[T]) loadFile(f field, parse func(text string) (T, error)) (value T) {
	path := filePath(f)
	if path == "" {
		return value
	}
	return c.load(f, filepath.Clean(path), func() (T, error) {
		text, err := tracefile.Read(path)
		if err != nil {
			return value, err
		}
		return parse(text)
	})
}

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
	if pattern.RandomOffset = offset.value != nil && fold(offset.value.Text) == "random"; !pattern.RandomOffset {
		pattern.Offset = optional(t, "offset", parsed(func(text string) (int, error) { return quantity.Count(text, 0, len(pattern.Lost)-1) }), 0)
	}
}

func invertedPattern(text string) ([]bool, error) {
	ones, err := tracefile.Pattern(text)
	for i := range ones {
		ones[i] = !ones[i]
	}
	return ones, err
}
