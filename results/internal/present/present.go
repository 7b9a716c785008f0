// Package present holds what the terminal's table and the report must say alike.
package present

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results"
)

// PathEnding returns enough of a swept path's end to say what it is, and to set it apart from all the others.
func PathEnding(path string, all []string) string {
	keys := strings.Split(path, ".")
	shortest := len(keys) - 2 // "rate" alone could be a link's or a loss model's
	if len(keys) == 3 && keys[0] == "flows" {
		shortest++
	}
	for first := shortest; first > 0; first-- {
		ending := strings.Join(keys[first:], ".")
		if !slices.ContainsFunc(all, func(other string) bool { return other != path && strings.HasSuffix("."+other, "."+ending) }) {
			return ending
		}
	}
	return path
}

// Count puts a number before a noun.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// RunRange returns the fewest and the most runs that any case finished.
func RunRange(cases []results.Case) (fewest, most int) {
	for i, c := range cases {
		if most = max(most, c.Runs); i == 0 || c.Runs < fewest {
			fewest = c.Runs
		}
	}
	return fewest, most
}

// Runs says how many the cases had, as in "8 to 10 runs of each".
func Runs(cases []results.Case) string {
	fewest, most := RunRange(cases)
	runs := Count(most, "run")
	if fewest < most {
		runs = fmt.Sprintf("%d to %s", fewest, runs)
	}
	if len(cases) > 1 {
		runs += " of each"
	}
	return runs
}

// A Drop is a way in which a link ends a packet.
type Drop struct{ Metric, Name string }

// Drops lists them all.
var Drops = []Drop{{"dropped_queue", "Dropped by queue"}, {"dropped_policer", "Dropped by policer"}, {"lost_channel", "Lost on channel"}}

// Dropped returns the mean number of a flow's or a link's packets that met any of the Drops.
func Dropped(s *results.Subject) (packets float64) {
	for _, drop := range Drops {
		if m, has := s.Metric(drop.Metric); has {
			packets += m.Mean
		}
	}
	return packets
}
