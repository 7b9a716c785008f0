package spec

import (
	"fmt"
	"strings"
	"testing"
)

func TestMistakesInTheFile(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want lines
	}{
		"no unit": {edited(`"2Mbps"`, "2"), lines{
			`t.toml:17: links.path.rate: "2" has no unit; write a rate such as "2Mbps" (bps, kbps, Mbps, Gbps)`}},
		"all at once, in line order": {edited(`"200ms"`, `"-1ms"`, `"EF"`, `"EG"`, `"20ms"`, `"1,5ms"`) + "[[variants]]\nnmae = 'a'", lines{
			`t.toml:9: classes.gold.dscp: "EG" is no DSCP`, `t.toml:18: links.path.delay: "1,5ms" has a comma`,
			`t.toml:28: flows.call.deadline: "-1ms" is negative`, `t.toml:31: variants.0.nmae: unknown key; did you mean "name"?`}},
		"a misspelt key is not also missing": {edited(`delay = "20ms"`, `dealy = "20ms"`, `rate = "360`, `rtae = "360`), lines{
			`t.toml:18: links.path.dealy: unknown key; did you mean "delay"? (allowed: from, to, rate, delay,`,
			`t.toml:27: flows.call.rtae: unknown key; did you mean "rate"?`}},
		"a misspelt kind": {edited(`kind = "video"`, `knid = "video"`, `"cbr"`, `"udp"`), lines{
			`t.toml:21: flows.load{1..3}.kind: unknown value "udp" (allowed: video, stream, cbr, poisson, onoff, tcp`,
			`t.toml:24: flows.call.knid: unknown key; did you mean "kind"?`}},
		"a misspelt section": {edited("[nodes]", "[node]"), lines{`t.toml:3: node: unknown key; did you mean "nodes"?`}},
		"misspelt links":     {edited("[links", "[link"), lines{`t.toml:11: link: unknown key; did you mean "links"?`}},
		"a misspelt node":    {edited(`from = "edge"`, `from = "egde"`), lines{`t.toml:15: links.path.from: there is no node "egde"; did you mean "edge"?`}},
		"a bad node":         {edited(`"router"`, `"switch"`), lines{`t.toml:6: nodes.edge: unknown value "switch" (allowed: host, router, proxy)`}},
		"missing keys":       {edited("rate = \"2Mbps\"\ndelay = \"20ms\"", "\n"), lines{`t.toml:14: links.path: needs "rate" and "delay"`}},
		"no duration":        {edited(`duration = "1s"`, ""), lines{`t.toml:1: needs "duration"`}},
		"empty":              {"", lines{`t.toml:1: needs "duration"`, "t.toml:1: flows: there are no flows"}},
		"a later format":     {"format = 2\nnovelty = 1", lines{`t.toml:1: format: this version of vidsim reads format 1, not "2"`}},
		"no route": {edited(`"router"`, `"host"`), lines{
			`t.toml:21: flows.load{1..3}.to: no route from "camera" to "viewer"`, "t.toml:26: flows.call.to: no route"}},
		"once for a range": {edited(`from = "camera", to = "viewer"`, `from = "cam{i}", to = "viewer"`, "1..3", "1..500"), lines{
			`t.toml:21: flows.load{1..500}.from: there is no node "cam1"`}},
		"{i} outside a range": {edited(`from = "edge"`, `from = "e{i}"`), lines{`t.toml:15: links.path.from: "e{i}" has {i}`}},
		"a bad range":         {edited("1..3", "1-3"), lines{`t.toml:21: flows."load{1-3}": braces in a name`}},
		"a backward range":    {edited("1..3", "3..1"), lines{`t.toml:21: flows.load{3..1}: the range runs backwards`}},
		"a name twice":        {edited("flows.call", "flows.load2"), lines{`t.toml:23: flows.load2: the flow "load2" is also defined at line 21`}},
		"a reserved name":     {edited("links.path", `links."a:reverse"`), lines{`t.toml:14: links."a:reverse": a link's name cannot end in`}},
		"too many":            {edited("1..3", "1..999999999"), lines{"t.toml:20: flows: there are 1000000000, which is more than the limit of 100000"}},
		"too many routers":    {edited(`edge = "router"`, "edge = 'router'\n'r{1..2000}' = 'router'"), lines{"t.toml:3: nodes: there are 2001 routers"}},
		"an array of tables":  {edited("[classes]", "[[classes]]"), lines{"t.toml:8: classes: is a list; write a table of names"}},
		"a check of the call": {edited(`rate = "360kbps"`, "", `"20ms"`, "20"), lines{"t.toml:18: links.path.delay", "t.toml:23: flows.call.rate: needed"}},
	} {
		t.Run(name, func(t *testing.T) { expectLines(t, mistakes(t, c.text, Options{}), c.want...) })
	}
}

func TestMistakesInOneValue(t *testing.T) {
	for setting, want := range map[string]string{
		"warmup=1s":                                "warmup: 1s leaves nothing to measure",
		"duration=0s":                              `duration: "0s" is too small`,
		"runs=0":                                   `runs: "0" is out of range; write a whole number from 1 to 1000000`,
		"seed=-1":                                  `seed: "-1" is no seed`,
		`name=" "`:                                 "name: the name is empty",
		"classes.best-effort.dscp=EF":              "classes.best-effort.dscp: best-effort always has DSCP 0",
		"classes.silver.dscp=46":                   `classes.silver.dscp: EF is also the DSCP of "gold"`,
		"classes.gold.dscp=BE":                     `classes.gold.dscp: BE is also the DSCP of "best-effort"`,
		"classes.gold.price=nan":                   `classes.gold.price: "nan" is not a number`,
		"classes.glod.price=1":                     `classes.glod: there is no class "glod"; did you mean "gold"?`,
		"links.pth.rate=1Mbps":                     `links.pth: there is no link "pth"; did you mean "path"?`,
		"flows.load.rate=1Mbps":                    `flows.load: there is no flow "load"; did you mean "load{1..3}"?`,
		"flows.load4.rate=1Mbps":                   `flows.load4: there is no flow "load4"`,
		"links.path.rate.x=1":                      `links.path.rate.x: links.path.rate is "2Mbps", which has no keys`,
		"links.path.to=edge":                       `links.path.to: both ends are "edge"`,
		"links.path.rate=[1Mbps]":                  "links.path.rate: is a list; write a single value",
		"links.path.antenna={}":                    "links.path.antenna: unknown key (allowed: from, to,",
		"links.path.loss=0.05":                     `links.path.loss: is 0.05; write a table such as { model = "bernoulli"`,
		"links.path.loss.rate=5":                   `links.path.loss.rate: "5" is more than certain`,
		"links.path.loss={model=gilbert,burst=3}":  `links.path.loss.model: unknown value "gilbert" (allowed: bernoulli, gilbert-elliott`,
		"links.path.jitter={shape=0,scale=1ms}":    `links.path.jitter.shape: "0" is out of range`,
		"links.path.reverse.weight=2":              "links.path.reverse.weight: unknown key (allowed: rate, delay, ",
		"links.path.service.glod.delay=1ms":        `links.path.service.glod: there is no class "glod"; did you mean "gold"?`,
		"links.path.service.gold.rate=1Mbps":       "links.path.service.gold.rate: unknown key (allowed: delay, loss, jitter, replay)",
		"links.path.queue.limit=0":                 `links.path.queue.limit: "0" is out of range`,
		"links.path.queue={knid=priority,bands=1}": `links.path.queue.knid: unknown key; did you mean "kind"?`,
		"links.path.queue.bands.0.limit=5":         "links.path.queue.bands: unknown key (allowed: kind, limit)",
		"flows.load1.size=70kB":                    `flows.load{1..3}.size: "70kB" is too large; the most is 65535B`,
		"flows.load1.rate=100Tbps":                 "flows.load{1..3}.rate: packets of 500B at 100000Gbps would be closer than",
		"flows.load1.on=1s":                        "flows.load{1..3}.on: unknown key",
		"flows.load{1..3}.stagger=500ms":           "flows.load{1..3}.stagger: load3 would start too late",
		"flows.call.stagger=1ms":                   "flows.call.stagger: only a repeated flow",
		"flows.call.start=1s":                      "flows.call.start: the flow would start at 1s, but sources stop",
		"flows.call.classes=[gold,gold]":           `flows.call.classes.1: "gold" is in the list twice`,
		"flows.call.classes=[]":                    "flows.call.classes: the list is empty",
		"flows.call.quantizers.intra=[4,32]":       `flows.call.quantizers.intra.1: "32" is out of range`,
		"flows.call.modes=pixel":                   `flows.call.modes: unknown value "pixel" (allowed: macroblock, packet)`,
		"flows.call.fec=turbo":                     `flows.call.fec: unknown value "turbo" (allowed: none, auto)`,
		"flows.call.fec={n=8}":                     `flows.call.fec: n = 8 is fewer than a frame's 9 source packets; it counts them and their parity together`,
		"flows.call.packing=10":                    `flows.call.packing: a picture of 176x144 has only 9 GOBs`,
		"flows.call.retransmit_window=4":           `flows.call.retransmit_window: has no use with retransmit = "none"; remove one of the two`,
		"flows.call.retransmit=optimla":            `flows.call.retransmit: unknown value "optimla"; did you mean "optimal"?`,
		"flows.call.feedback=1":                    `flows.call.feedback: unknown value "1" (allowed: true, false)`,
		"flows.call.budget=-1":                     `flows.call.budget: "-1" is negative`,
		"flows.call.source=absent.y4m":             "flows.call.source: …absent.y4m",
		"flows.call.size=9000x16":                  "flows.call.size: 9000x16 is too large; the most is 8192",
		"flows.call.coding_time=1s":                "flows.call.coding_time: …cannot keep up",
		"variants.0.name=x":                        "variants: is a table; start each variant with [[variants]]",
		"duration":                                 "write PATH=VALUE",

		"links.path.queue={kind=priority,bands=[{classes=gold},{classes=gold}]}": `links.path.queue.bands.1.classes: "gold" is already in a band`,
		"links.path.queue={kind=priority,bands=[{classes=gold,kind=priority,bands=[{classes=best-effort}]}]}": "links.path.queue.bands.0.bands.0.classes: " +
			`"best-effort" never gets here`,
	} {
		t.Run(setting, func(t *testing.T) { expectLines(t, mistakes(t, small, set(setting)), "--set "+setting+": "+want) })
	}
}

func TestMistakesOfSeveralValues(t *testing.T) {
	for want, settings := range map[string]lines{
		"flows.call.stop: the flow would stop at 200ms, but it starts at 300ms": {"flows.call.start=300ms", "flows.call.stop=200ms"},
		"flows.call.stop: the flow would never be measured":                     {"warmup=300ms", "flows.call.stop=300ms"},
		"flows.call: the flow would never be measured":                          {"warmup=100ms", "flows.call.fps=1", "flows.call.coding_time=0"},
		"rate: the flow would never be measured":                                {"warmup=100ms", "flows.load2.rate=4kbps"},
		"flows.call.feedback_class: has no use with feedback = false":           {"flows.call.feedback=false", "flows.call.feedback_class=gold"},
		"flows.call.report_interval: has no use with feedback = false":          {"flows.call.feedback=false", "flows.call.report_interval=5ms"},
		"rate: the flow would send 6.48e+11 packets":                            {"duration=720h", "flows.load2.rate=1Gbps"},
		"on: the flow would switch on":                                          {"duration=1h", "flows.load2.kind=onoff", "flows.load2.on=1ns", "flows.load2.off=1ns"},
	} {
		t.Run(want, func(t *testing.T) { expectLines(t, mistakes(t, small, set(settings...)), "…"+want) })
	}
}

func TestMistakesInVariantsAndSweeps(t *testing.T) {
	const two = "[[variants]]\nname = 'a'\n[[variants]]\nname = 'b'\n" // lines 30 to 33
	const matched = two + "match = { variant = 'a', on = 'cost' }\n"
	const sweep = "[sweep]\n'links.access.delay' = ['1ms', '2ms']\n"
	for name, c := range map[string]struct {
		more string
		want lines
	}{
		"in all cases": {"mtu = 1\n" + two + sweep, lines{`t.toml:30: flows.call.mtu: "1" has no unit; write a size such as "1000B" (B, kB, MB, KiB, MiB)`}},
		"in a variant": {two + "set.'links.path.rate' = 2\n" + sweep, lines{`t.toml:34: links.path.rate: "2" has no unit…[in variant "b"]`}},
		"in swept values": {two + "[sweep]\n'links.path.rate' = [2, '1Mbps', 3]", lines{
			`t.toml:35: links.path.rate: "2"…[in the sweep of links.path.rate, at 2]`, `t.toml:35: links.path.rate: "3"…at 3]`}},
		"caused by a variant": {"retransmit = 'optimal'\n" + two + "set.flows.call.feedback = false\n" + sweep, lines{
			`t.toml:30: flows.call.retransmit: …[in variant "b" of line 33]`}},
		"caused by a swept value": {"start = '2s'\n" + two + sweep + "duration = ['3s', '2s', '1s']", lines{
			`t.toml:30: flows.call.start: …[with duration = 2s of line 37, and one other value]`}},
		"the same name": {two + "[[variants]]\nname = 'a'", lines{`t.toml:35: variants.2.name: there is already a variant "a", at line 30`}},
		"shared keys": {two + "set.seed = 2\n[sweep]\nruns = [1, 2]", lines{
			"t.toml:34: seed: is the same for all cases", "t.toml:36: runs: is the same for all cases"}},
		"set twice":       {two + "set.links.path.rate = '1Mbps'\nset.'links.path.rate' = '3Mbps'", lines{"t.toml:35: links.path.rate: is already set at line 34"}},
		"an empty merge":  {two + "set.links.path.loss = {}", lines{"t.toml:34: links.path.loss: an empty table merges"}},
		"set is missing":  {two + "flows.call.rate = '1Mbps'", lines{"t.toml:34: variants.b.flows: unknown key (allowed: name, set, match, baseline)"}},
		"hidden by sweep": {two + "set.'links.access.delay' = '5ms'\n" + sweep, lines{`t.toml:34: links.access.delay: variant "b" sets this, but the sweep`}},
		"not a list":      {"[sweep]\n'links.path.rate' = '1Mbps'", lines{`t.toml:31: sweep."links.path.rate": needs a list`}},
		"a value twice":   {"[sweep]\nduration = ['1s', '1s']", lines{`t.toml:31: duration: the sweep has "1s" twice`}},
		"own baseline":    {two + "baseline = 'b'", lines{`t.toml:34: variants.b.baseline: "b" is this variant itself`}},
		"unknown match": {two + "match = { variant = 'A', on = 'time' }", lines{
			`t.toml:34: variants.b.match.variant: there is no variant "A"; did you mean "a"?`,
			`t.toml:34: variants.b.match.on: unknown value "time" (allowed: cost, distortion, energy)`}},
		"a loop": {strings.Replace(matched, "'a'\n", "'a'\nmatch = { variant = 'b', on = 'cost' }\n", 1), lines{
			`t.toml:32: variants.a.match: the matches form a loop, so none can run first: "a" -> "b" -> "a"`}},
		"match and budget": {"budget = 5\n" + matched, lines{`t.toml:30: flows.call.budget: a variant with match…[in variant "b" of line 33]`}},
		"match, other rate": {"fps = 30\n" + matched + "set.flows.call.fps = 29.97", lines{
			`t.toml:35: variants.b.match: the frame rate of flow "call" must be the same as in variant "a", but 30000/1001 fps here is 30 fps there`}},
		"match, other warm-up":  {matched + "set.warmup = '0.5s'", lines{"t.toml:34: variants.b.match: the warm-up must be the same"}},
		"match, other duration": {matched + "set.duration = '2s'", lines{"t.toml:34: variants.b.match: the duration must be the same"}},
		"match, other start":    {matched + "set.flows.call.start = '1ms'", lines{"t.toml:34: variants.b.match: the start of flow"}},
		"match, other flows": {matched + "set.flows.more = { kind = 'video', from = 'viewer', to = 'camera', rate = '1Mbps' }", lines{
			"t.toml:34: variants.b.match: the video flows must be the same"}},
	} {
		t.Run(name, func(t *testing.T) { expectLines(t, mistakes(t, small+c.more, Options{}), c.want...) })
	}
}

func TestMistakeOfOneVariantAtOnePoint(t *testing.T) {
	text := small + "stop = '1s'\n[[variants]]\nname = 'a'\n[[variants]]\nname = 'b'\nset.warmup = '1s'\n" +
		"[sweep]\n'flows.call.start' = ['0s', '1ms']\n"
	expectLines(t, mistakes(t, text, set("duration=2s", "sweep.flows.call.stop=[2s,1s]")), `…[in variant "b" of line 33, with flows.call.start = 0s of line 37, with`)
}

func TestLimitsOnCases(t *testing.T) {
	values := func(n int) string {
		list := make([]string, n)
		for i := range list {
			list[i] = fmt.Sprintf("'%dus'", i)
		}
		return "[" + strings.Join(list, ",") + "]\n"
	}
	sweep := "[sweep]\n'links.path.delay' = " + values(101)
	expectLines(t, mistakes(t, small+sweep+"'links.access.delay' = "+values(100), Options{}), "t.toml:32: sweep: …more cases than the limit of 10000")
	expectLines(t, mistakes(t, edited("1..3", "1..50000")+sweep, Options{}), "t.toml:31: sweep: 101 cases with 50006 nodes, links and flows each")
}

func TestVeryManyMistakesAreCutShort(t *testing.T) {
	text := small
	for i := range 2000 {
		text += fmt.Sprintf("key%d = 1\n", i)
	}
	if got := mistakes(t, text, Options{}); len(got) != 101 || !strings.HasPrefix(got[100], "and at least") {
		t.Errorf("got %d lines, ending in %q", len(got), got[len(got)-1])
	}
}
