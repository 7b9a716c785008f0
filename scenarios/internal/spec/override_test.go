package spec

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/links/queue"
)

// ladder holds paths to the same queue limit, from the outermost in, each with
// the form of a value that sets the limit there.
var ladder = [][2]string{
	{"links.path", `{ from = "edge", to = "viewer", rate = "2Mbps", delay = "1ms", queue = { limit = %d } }`},
	{"links.path.queue", "{ limit = %d }"},
	{"links.path.queue.limit", "%d"},
}

// Whatever the variants, the sweep and earlier flags say, the last flag holds
// in every case, and the resolved file gives the same cases.
func TestTheLastFlagHoldsEverywhere(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		limit := 0
		settings := func(format string, least int) (list []string) {
			for _, step := range rapid.SliceOfNDistinct(rapid.SampledFrom(ladder), least, 2, rapid.ID).Draw(r, "paths") {
				limit++
				list = append(list, fmt.Sprintf(format, step[0], fmt.Sprintf(step[1], limit)))
			}
			return list
		}
		var variants []string
		for i := range rapid.IntRange(0, 2).Draw(r, "variants") {
			variants = slices.Concat(variants, lines{fmt.Sprintf("[[variants]]\nname = 'v%d'", i)}, settings("set.%q = %s", 0))
		}
		text := small + strings.Join(slices.Concat(variants, lines{"[sweep]"}, settings("%q = [%s]", 0)), "\n")
		s, err := load(t.Context(), "t.toml", []byte(text), set(settings("%s=%s", 1)...))
		if err != nil {
			for line := range strings.Lines(err.Error()) {
				if !strings.Contains(line, "but the sweep") {
					r.Fatal(err)
				}
			}
			return
		}
		for _, c := range keep(t, s, nil).Cases {
			if got := lastLink(t, c, "edge", "viewer").Queue; got != (queue.DropTail{Packets: limit}) {
				r.Fatalf("the queue is %v, want %d, in\n%s", got, limit, s.Resolved)
			}
		}
		expectRoundTrip(t, s)
	})
}
