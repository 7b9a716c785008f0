package page

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/internal/present"
	"github.com/vidsim/vidsim/results/report/internal/chart"
)

// A sweptPath is a path that takes more than one value.
type sweptPath struct {
	index int // in a case's Point
	// name is enough of the path's end to say what it is, and to set it apart.
	name, path string
	values     []string
}

func sweptPaths(cases []results.Case) (paths []sweptPath) {
	if len(cases) == 0 {
		return nil
	}
	for i, setting := range cases[0].Point {
		path, seen := sweptPath{index: i, path: setting.Path}, map[string]bool{}
		for _, c := range cases {
			if text := c.Point[i].Text; !seen[text] {
				seen[text], path.values = true, append(path.values, text)
			}
		}
		if len(path.values) > 1 {
			paths = append(paths, path)
		}
	}
	var all []string
	for _, path := range paths {
		all = append(all, path.path)
	}
	for i := range paths {
		paths[i].name = present.PathEnding(paths[i].path, all)
	}
	return paths
}

// A unit is so many of the first of its family.
type unit struct {
	family string
	size   float64
}

// units holds, in small letters, those that one sweep may mix. Any other must be the same in every value.
var units = map[string]unit{
	"ns": {"time", 1}, "us": {"time", 1e3}, "ms": {"time", 1e6}, "s": {"time", 1e9}, "min": {"time", 60e9}, "h": {"time", 3600e9},
	"bps": {"rate", 1}, "kbps": {"rate", 1e3}, "mbps": {"rate", 1e6}, "gbps": {"rate", 1e9}, "tbps": {"rate", 1e12},
	"b": {"size", 1}, "kb": {"size", 1e3}, "mb": {"size", 1e6}, "gb": {"size", 1e9}, "kib": {"size", 1 << 10}, "mib": {"size", 1 << 20}, "gib": {"size", 1 << 30},
	"": {"number", 1}, "%": {"number", 0.01},
}

// otherSpellings are those that scenario files may use. The longer of two that start alike comes first.
var otherSpellings = strings.NewReplacer("bits/s", "bps", "bit/s", "bps", "b/s", "bps", "\u00b5", "u", "\u03bc", "u",
	"seconds", "s", "second", "s", "sec", "s", "minutes", "min", "minute", "min", "hours", "h", "hour", "h", "bytes", "b", "byte", "b")

func unitNamed(name string) (u unit, known bool) {
	u, known = units[otherSpellings.Replace(strings.ToLower(name))]
	return u, known
}

var quantity = regexp.MustCompile(`^([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) ?([\pL%/]*)$`)

// numbers reads the values in the unit of the middle one. It fails unless all are quantities of one kind.
func (p *sweptPath) numbers() (numbers []float64, unitName string, ok bool) {
	middle := quantity.FindStringSubmatch(p.values[len(p.values)/2])
	if middle == nil {
		return nil, "", false
	}
	common, _ := unitNamed(middle[2])
	for _, text := range p.values {
		parts := quantity.FindStringSubmatch(text)
		if parts == nil {
			return nil, "", false
		}
		value, err := strconv.ParseFloat(parts[1], 64)
		own, known := unitNamed(parts[2])
		switch {
		case err != nil:
			return nil, "", false
		case parts[2] == middle[2]:
		case known && own.family == common.family:
			value *= own.size / common.size
		default:
			return nil, "", false
		}
		numbers = append(numbers, value)
	}
	return numbers, middle[2], true
}

// axis also returns where each value lies on it. Values that are not numbers are spaced evenly.
func (p *sweptPath) axis() (chart.Axis, map[string]float64) {
	axis, places := chart.Axis{Label: p.path}, map[string]float64{}
	numbers, unitName, ok := p.numbers()
	if !ok {
		axis.Names = p.values
		for i, text := range p.values {
			places[text] = float64(i)
		}
		return axis, places
	}
	if unitName != "" {
		axis.Label += " (" + unitName + ")"
	}
	for i, text := range p.values {
		places[text] = numbers[i]
	}
	slices.Sort(numbers)
	low, middle, high := numbers[0], numbers[(len(numbers)-1)/2], numbers[len(numbers)-1]
	axis.Log = len(numbers) > 2 && low > 0 && high >= 30*low && middle < high/5 // even steps would crowd most of them into a corner
	const spare = 0.04                                                          // keeps the marks off the frame
	axis.Exact, axis.Include = true, []float64{low - spare*(high-low), high + spare*(high-low)}
	if axis.Log {
		axis.Include = []float64{low / math.Pow(high/low, spare), high * math.Pow(high/low, spare)}
	}
	axis.Whole = !slices.ContainsFunc(numbers, func(v float64) bool { return v != math.Trunc(v) })
	return axis, places
}
