package spec

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/nodes/call"
)

func star(hosts int) string {
	return fmt.Sprintf(`duration = "1s"
nodes = { hub = "router", s = "host", "h{1..%d}" = "host" }
links.up = { from = "s", to = "hub", rate = "1Gbps", delay = "1ms" }
links."l{1..%[1]d}" = { from = "h{i}", to = "hub", rate = "1Gbps", delay = "1ms" }
flows.f = { kind = "cbr", from = "s", to = "h1", rate = "1Mbps", size = "1000B" }
`, hosts)
}

func numbered(count int, format string) string {
	var text strings.Builder
	for i := 1; i <= count; i++ {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

func TestAClipTooLongToEncodeIsRefusedBeforeItIs(t *testing.T) {
	o := set("duration=720h", "flows.call.kind=stream", "flows.call.encode={codec=h263,rate=50kbps}")
	expectLines(t, mistakes(t, small, o), "…77760000 frames to encode, more than the limit of 5000000")
}

func TestALongEncodingWaitsUntilTheRestIsSound(t *testing.T) {
	stream := []string{"flows.call.kind=stream", "flows.call.encode={codec=h263,rate=50kbps}", "flows.call.size=16x16", "flows.call.fps=1", "flows.call.deadline=2s"}
	// Encoding this would take minutes.
	o := set(append(stream, "duration=700h", "flows.call.mtu=1GB")...)
	expectLines(t, mistakes(t, small, o), "…flows.call.mtu: ")

	s := mustLoad(t, small, set(append(stream, "duration=30s", "links.path.conditioner={flows=call,meter=none}")...))
	expectLines(t, s.Warnings)
	expectEqual(t, flowOf[call.Config](t, s.Cases[0], "call").Stream.Len(), 30)
}

// allocated returns the bytes that a function allocates, which stand for both time and
// memory, and do not depend on the machine.
func allocated(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestALargeNetworkIsReadInLittleMemory(t *testing.T) {
	const hosts = 10_000
	if used := allocated(func() { mustLoad(t, star(hosts), Options{}) }); used > 3000*hosts {
		t.Errorf("each host and its link took %d bytes", used/hosts)
	}
}

func TestLimitsRefuseBeforeMuchIsBuilt(t *testing.T) {
	const items = "more items than the limit of 2000000"
	for name, c := range map[string]struct {
		hosts    int
		old, new string
		want     string
	}{
		"flows":     {99_000, "flows.f", `flows."f{1..100001}"`, "t.toml:5: flows: there are 100001, which is more than the limit of 100000"},
		"routers":   {9_000, `}" = "host"`, `}" = "router"`, "t.toml:2: nodes: there are 9001 routers"},
		"receivers": {99_000, `f = { kind = "cbr", from = "s", to = "h1"`, `"f{1..2}" = { kind = "cbr", from = "s", to = "h{1..50001}"`, "t.toml:5: flows: with one for each receiver"},
		"lists":     {2, `"h1"`, "[" + strings.Repeat(`"h{1..99999}",`, 3000) + "]", "t.toml:5: flows.f: …" + items},
		"by member": {2, `f = { kind = "cbr", from = "s", to = "h1"`, `"f{1..9999}" = { kind = "cbr", from = "s", to = "h{1..{i}}"`, "t.toml:5: …" + items},
		"rules":     {20_000, `"h{i}",`, `"h{i}", conditioner = { flows = "f{1..99999}", meter = "none" },`, "t.toml:4: links.l{1..20000}: …" + items},
		"changes":   {20_000, `"h{i}",`, `"h{i}", schedule = [` + numbered(101, `{ at = "%dus", rate = "%dMbps" },`) + "],", "t.toml:4: …" + items},
		"cases":     {3000, `"h1", rate = "1Mbps", size = "1000B" }`, `"h1", route = "l{1..99999}" }` + "\nsweep.duration = [" + numbered(21, `"%d.%ds",`) + "]", "t.toml:5: …" + items},
		"relays":    {3000, `"h1"`, `"h{1..3000}", relays = {` + numbered(2999, `h%d = "h%d",`) + "}", "t.toml:5: …more relays than the limit of 100"},
		"deadline":  {2, `"cbr", from = "s", to = "h1", rate = "1Mbps", size = "1000B"`, `"video", from = "s", to = "h1", rate = "1Mbps", deadline = "720h"`, "t.toml:5: …the most is 1h"},
		"clips":     {2, `f = { kind = "cbr", from = "s", to = "h1", rate = "1Mbps", size = "1000B"`, `"f{1..90000}" = { kind = "video", from = "s", to = "h1", rate = "1Gbps", fps = "30.{i}1"`, "t.toml:5: …more different clips than the limit of 200"},
	} {
		t.Run(name, func(t *testing.T) {
			text := strings.Replace(star(c.hosts), c.old, c.new, 1)
			if used := allocated(func() { expectLines(t, mistakes(t, text, Options{}), c.want) }); used > 100e6 {
				t.Errorf("the refusal took %d MB", used/1e6)
			}
		})
	}
}
