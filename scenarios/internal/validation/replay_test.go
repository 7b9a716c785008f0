package validation

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
)

const recordedPackets = 2106

// replayed sends a packet each millisecond over a link with some keys, in which
// FILES stands for those of a recorded pair. It returns each packet's delay in
// milliseconds beyond the link's own, or -1 if it was lost.
func replayed(t *testing.T, packets int, keys string) []float64 {
	files := fmt.Sprintf("sent = %q, received = %q", simtest.Shared(t, "traces/evalvid/sd_a01"), simtest.Shared(t, "traces/evalvid/rd_a01"))
	text := fmt.Sprintf(`duration = "%dms"
runs = 1
nodes = { a = "host", b = "host" }
flows.probe = { kind = "cbr", from = "a", to = "b", rate = "1Mbps", size = "125B" }
[links.path]
from = "a"
to = "b"
rate = "10Mbps"
delay = "3ms"
%s`, packets, strings.ReplaceAll(keys, "FILES", files))
	rows := runKeeping(t, writeFile(t, "replay.toml", text), "packets").rows("packets.csv")
	if len(rows) != packets {
		t.Fatalf("%d packets were sent, not %d", len(rows), packets)
	}
	delays := slices.Repeat([]float64{-1}, packets)
	for _, r := range rows {
		if r["fate"] != "lost_channel" {
			delays[r.number("sequence")] = r.decimal(t, "ended_ms") - r.decimal(t, "sent_ms") - 3.1
		}
	}
	return delays
}

// recordedDelays reads the pair without the product's parser.
func recordedDelays(t *testing.T) []float64 {
	sent, delays := make([]float64, recordedPackets), slices.Repeat([]float64{-1}, recordedPackets)
	for _, name := range []string{"sd_a01", "rd_a01"} {
		data, err := os.ReadFile(simtest.Shared(t, "traces/evalvid/"+name))
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(data)) {
			var at float64
			var id int
			if _, err := fmt.Sscanf(line, "%f id %d", &at, &id); err != nil {
				t.Fatal(err)
			}
			if name == "sd_a01" {
				sent[id-1] = at
			} else {
				delays[id-1] = 1000 * (at - sent[id-1])
			}
		}
	}
	return delays
}

func sameDelays(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) < 0.002 })
}

func TestAReplayLosesNumbers4To12(t *testing.T) {
	t.Parallel()
	var lost []int
	for i, delay := range replayed(t, recordedPackets, "replay = { FILES }") {
		if delay == -1 {
			lost = append(lost, i+1)
		}
	}
	if !slices.Equal(lost, []int{4, 5, 6, 7, 8, 9, 10, 11, 12}) {
		t.Errorf("lost %v", lost)
	}
}

func TestEachPacketMeetsItsRecordedFate(t *testing.T) {
	t.Parallel()
	recorded := recordedDelays(t)
	inOrder, ahead := slices.Clone(recorded), 0.0
	for i, delay := range recorded {
		if delay >= 0 {
			ahead = max(ahead, float64(i)+delay)
			inOrder[i] = ahead - float64(i)
		}
	}
	if sameDelays(inOrder, recorded) {
		t.Fatal("no packet would overtake another")
	}
	for keys, want := range map[string][]float64{
		"replay = { FILES }":                     slices.Concat(recorded, recorded[:20]),
		"replay = { FILES, offset = 2100 }":      slices.Concat(recorded[2100:], recorded[:20]),
		"replay = { FILES, reorder = false }":    inOrder,
		"service.best-effort.replay = { FILES }": recorded[:20],
		"schedule = [{ at = '0s', replay = { FILES } }, { at = '7ms', replay = { FILES } }]": recorded[:20],
	} {
		if got := replayed(t, len(want), keys); !sameDelays(got, want) {
			t.Errorf("%s: the delays start %.1f, not %.1f", keys, got[:20], want[:20])
		}
	}
}

func TestARandomOffsetKeepsDelaysWithTheirLosses(t *testing.T) {
	t.Parallel()
	recorded, got := recordedDelays(t), replayed(t, recordedPackets, "replay = { FILES, offset = 'random' }")
	twice := slices.Concat(recorded, recorded)
	for offset := 1; offset < recordedPackets; offset++ {
		if sameDelays(got, twice[offset:offset+recordedPackets]) {
			return
		}
	}
	t.Error("the delays are not those recorded, from some later packet on")
}
