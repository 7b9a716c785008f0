package spec

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/nodes/traffic"
)

func TestOrderOfCases(t *testing.T) {
	s := mustLoad(t, small+`
[[variants]]
name = "a"
[[variants]]
name = "b"
match = { variant = "c", on = "distortion" }
[[variants]]
name = "c"
[[variants]]
name = "d"
match = { variant = "a", on = "cost" }
baseline = "c"
[sweep]
"flows.call.classes" = [["gold"], ["gold", "best-effort"]]
links.path.loss.rate = [0.05, "10%"]
`, Options{})
	var got []string
	for _, c := range s.Cases {
		got = append(got, fmt.Sprintf("%s %d %v %s %v %d", c.Variant, c.Baseline, c.Match, c.Point,
			lastLink(t, c, "camera", "viewer").Loss, len(flowOf[call.Config](t, c, "call").Classes)))
	}
	const one, both = `{flows.call.classes ["gold"] ["gold"]}`, `{flows.call.classes ["gold","best-effort"] ["gold","best-effort"]}`
	expectEqual(t, len(got), 16)
	expectLines(t, append(got[3:9], got[15]),
		`d 2 &{0 0} [`+one+` {links.path.loss.rate 0.05 0.05}] {0.05} 1`,
		`a -1 <nil> [`+one+` {links.path.loss.rate 10% "10%"}] {0.1} 1`,
		"b 6 &{6 1}", "c 4 <nil>", "d 6 &{4 0}",
		`a -1 <nil> [`+both+` {links.path.loss.rate 0.05 0.05}] {0.05} 2`,
		"d 14 &{12 0}…{0.1} 2")
	expectRoundTrip(t, s)
}

func TestWhichSettingHolds(t *testing.T) {
	const (
		variants   = "[[variants]]\nname = 'a'\n[[variants]]\nname = 'b'\n"
		setsLimit  = variants + "set.'links.path.queue.limit' = 2\n"
		setsQueue  = variants + "set.'links.path.queue' = { limit = 2 }\n"
		sweep      = "[sweep]\n'links.path.queue.limit' = [3, 4]\n"
		sweepQueue = "[sweep]\n'links.path.queue' = [{ limit = 3 }, { kind = 'droptail' }]\n"
		flag       = "links.path.queue.limit=5"
	)
	for name, c := range map[string]struct {
		more     string
		settings lines
		limits   string
		warnings lines
	}{
		"variant over file":       {setsLimit, nil, "1 2", nil},
		"quoted replaces":         {variants + "set.'links.path.queue' = { kind = 'droptail' }", nil, "1 100", nil},
		"plain merges":            {variants + "set.links.path.queue = { kind = 'droptail' }", nil, "1 1", nil},
		"table before its key":    {setsLimit + "set.'links.path.queue' = {}", nil, "1 2", nil},
		"sweep over file":         {variants + sweep, nil, "3 3 4 4", nil},
		"sweep in a table":        {setsQueue + sweep, nil, "3 3 4 4", lines{`t.toml:35: links.path.queue.limit: the sweep at line 37 replaces this value of variant "b"`}},
		"sweep in a sweep":        {sweep + "'links.path.queue' = [{ limit = 9 }]", nil, "3 4", lines{"t.toml:33: links.path.queue.limit: the sweep at line 32 replaces"}},
		"flag over file":          {variants, lines{flag}, "5 5", nil},
		"flag over flag":          {"", lines{"links.path.queue.limit=6", flag}, "5", lines{"--set links.path.queue.limit=6: has no effect, because --set " + flag}},
		"flag in a flag":          {"", lines{"links.path.queue={}", flag}, "5", nil},
		"flag over variant":       {setsLimit, lines{flag}, "5 5", lines{"--set " + flag + `: links.path.queue.limit: also replaces the value set by variant "b"`}},
		"flag in a variant":       {setsQueue, lines{flag}, "5 5", lines{`…variant "b"`}},
		"flag around a variant":   {setsLimit, lines{"links.path.queue={}"}, "100 100", lines{`…variant "b"`}},
		"flag for one variant":    {setsLimit, lines{"variants.b.set." + flag}, "1 5", nil},
		"flag for a nested key":   {variants + "set.links.path.queue.limit = 2", lines{`variants.1.set."links.path.queue.limit"=5`}, "1 5", nil},
		"flag for a plain one":    {setsLimit, lines{"variants.a.set." + flag}, "5 2", nil},
		"flag pins":               {variants + sweep, lines{flag}, "5 5", nil},
		"flag pins by a table":    {sweep, lines{"links.path.queue={limit=5}"}, "5", nil},
		"flag around a sweep":     {sweep, lines{"links.path.queue={}"}, "3 4", nil},
		"flag in a sweep":         {sweepQueue, lines{flag}, "5 5", lines{"…also replaces a part of the values swept at line 32"}},
		"flag changes a sweep":    {sweep, lines{"sweep.links.path.queue.limit=[7,8,9]"}, "7 8 9", nil},
		"flag makes a sweep":      {"", lines{`sweep."links.path.queue.limit"=[7,8]`}, "7 8", nil},
		"flag makes the variants": {"", lines{`variants=[{name=a},{name=b,set={"links.path.queue"={}}}]`}, "1 100", nil},
	} {
		t.Run(name, func(t *testing.T) {
			s := mustLoad(t, edited(`delay = "20ms"`, "delay = '20ms'\nqueue.limit = 1")+c.more, set(c.settings...))
			var limits []string
			for _, c := range s.Cases {
				limits = append(limits, fmt.Sprint(lastLink(t, c, "camera", "viewer").Queue.(queue.DropTail).Packets))
			}
			expectEqual(t, strings.Join(limits, " "), c.limits)
			expectLines(t, s.Warnings, c.warnings...)
			expectRoundTrip(t, s)
		})
	}
}

func TestOneMemberHoldsOverItsRange(t *testing.T) {
	s := mustLoad(t, small+"[[variants]]\nname = 'a'\nset.flows.load1.rate = '1kbps'\n[sweep]\n'flows.load{1..3}.rate' = ['5kbps', '6kbps']",
		set("flows.load3.rate=3kbps"))
	var rates []string
	for _, c := range s.Cases {
		for _, name := range []string{"load1", "load2", "load3"} {
			rates = append(rates, flowOf[traffic.CBR](t, c, name).Rate.String())
		}
	}
	expectEqual(t, strings.Join(rates, " "), "1kbps 5kbps 3kbps 1kbps 6kbps 3kbps")
	expectRoundTrip(t, s)
}

func TestRunsAndSeed(t *testing.T) {
	s := mustLoad(t, "runs = 3\nseed = 4\n"+small, Options{Runs: 7, Seed: new(uint64(math.MaxUint64))})
	expectEqual(t, fmt.Sprint(s.Runs, s.Seed, s.Cases[0].Simulation.Seed), "7 18446744073709551615 18446744073709551615")
	expectRoundTrip(t, s)
	expectLines(t, mistakes(t, small, Options{Runs: -1}), `--runs -1: runs: "-1" is negative`)
}

// widths tells which clip each video flow of each case has.
func widths(s *Scenario) (list []int) {
	for _, c := range s.Cases {
		for _, flow := range liveFlows(c.Simulation) {
			list = append(list, flow.Application.(call.Config).Clip.Size().Width)
		}
	}
	return list
}

func TestPathsOfClips(t *testing.T) {
	t.Chdir(t.TempDir())
	writeClip(t, "my study/a.y4m", 32)
	writeClip(t, "my study/clips/b.y4m", 48)
	writeClip(t, "a.y4m", 64)
	absolute, _ := filepath.Abs("a.y4m")
	const swept = "[sweep]\n'flows.call.source' = ['a.y4m', 'clips/b.y4m']"
	const second = "{ kind = 'video', from = 'viewer', to = 'camera', rate = '1Mbps', source = 'clips/b.y4m' }\n"
	const varied = "source = 'a.y4m'\n[[variants]]\nname = 'a'\n[[variants]]\nname = 'b'\nset.flows.call.source = 'clips/b.y4m'\nset.'flows.more' = " + second
	const members = "[flows]\n'v{1..2}' = " + second
	for name, c := range map[string]struct {
		text string
		o    Options
		want []int
	}{
		"in the file":        {small + swept, Options{}, []int{32, 48}},
		"with a folder":      {"folder = 'clips'\n" + small + "source = 'b.y4m'", Options{}, []int{48}},
		"in a flag":          {small, set("flows.call.source=a.y4m"), []int{64}},
		"in a flag's sweep":  {small, set("sweep.flows.call.source=[a.y4m,my study/a.y4m]"), []int{64, 32}},
		"folder in a flag":   {small + "source = 'a.y4m'", set("folder=."), []int{64}},
		"absolute":           {small, Options{Video: absolute}, []int{64}},
		"--video and sweep":  {small + swept, Options{Video: "a.y4m"}, []int{64}},
		"variants":           {small + varied, Options{}, []int{32, 48, 48}},
		"--video in variant": {small + varied, Options{Video: "a.y4m"}, []int{64, 64, 64}},
		"--video in a range": {edited("[flows]\n", members), Options{Video: "a.y4m", Set: lines{"flows.v2.source=builtin:pan"}}, []int{64, 64, 64}},
	} {
		t.Run(name, func(t *testing.T) {
			writeFile(t, "my study/s.toml", c.text)
			s, err := Load(t.Context(), "my study/s.toml", c.o)
			expectEqual(t, widths(keep(t, s, err)), c.want)
			t.Chdir(t.TempDir())
			expectRoundTrip(t, s)
		})
	}
}

func TestVideoFlag(t *testing.T) {
	_, err := Load(t.Context(), "dumbbell", Options{Video: "builtin:pan"})
	expectLines(t, lines{fmt.Sprint(err)}, `--video builtin:pan: the scenario has no flow of kind "video"`)
	expectLines(t, mistakes(t, small, Options{Video: "absent.y4m"}), "--video absent.y4m: flows.call.source: ")
}

func TestCasesShareClips(t *testing.T) {
	s := mustLoad(t, small+"[sweep]\n'flows.call.size' = ['qcif', '176x144', 'sqcif']\n'flows.call.start' = ['0s', '1ms']", Options{})
	expectEqual(t, len(s.library.videos), 2)
}
