package spec

import (
	"strings"
	"testing"
)

// forked adds a second viewer, and a second way to the first, both a second away.
var forked = edited(`edge = "router"`, "edge = 'router'\nfar = 'host'", "[links]\n", `[links]
long = { from = "edge", to = "far", rate = "2Mbps", delay = "1s" }
spare = { from = "camera", to = "viewer", rate = "2Mbps", delay = "1s", weight = 9 }
`) + `
[flows.probe]
kind = "cbr"
from = "camera"
to = "viewer"
rate = "10kbps"
size = "500B"
`

func expectWarnings(t *testing.T, cases map[string]lines) {
	t.Helper()
	for settings, want := range cases {
		t.Run(settings, func(t *testing.T) {
			expectLines(t, mustLoad(t, forked, set(strings.Fields(settings)...)).Warnings, want...)
		})
	}
}

func TestADeadlineBelowTheDelayOfAnyRouteIsWarnedOf(t *testing.T) {
	const (
		probe  = "flows.probe.deadline=100ms flows.call.deadline=5s "
		stream = "flows.call.kind=stream flows.call.size=32x32 flows.call.encode={codec=h263,rate=50kbps} links.path.delay=1s "
	)
	// 500B take 0.4ms and 2ms on the first two links, and a header of 40B 0.032ms and 0.16ms.
	expectWarnings(t, map[string]lines{
		probe:                                 nil,
		probe + "flows.probe.to=[viewer,far]": {`…the route to "far" takes at least 1.0034s`},
		probe + "flows.probe.route=spare":     {"…the route takes at least 1.002s"},
		probe + "links.path.schedule={at=500ms,delay=1s}":                                                    {"…from 500ms on, the route takes at least 1.0034s"},
		probe + "links.path.schedule={at=500ms,delay=1s} flows.probe.stop=500ms":                             nil,
		probe + "links.path.schedule={at=500ms,delay=1ms} links.path.delay=1s flows.probe.start=500ms":       nil,
		probe + "links.path.service.gold.delay=1s links.access.conditioner={meter=none,green={remark=gold}}": {"…the route takes at least 1.0034s"},
		probe + "links.path.bearer={interval=80ms} links.path.rate=64kbps":                                   {"…the route takes at least 101.4ms"},

		"flows.call.to=[viewer,far]":                              {`…the route to "far" takes at least 1.001192s, so none can arrive in time`},
		"flows.call.descriptions=2 flows.call.second_route=spare": {"…the route takes at least 1.00016s"},
		"flows.call.transport=sctp flows.call.second_route=spare": {"…the second route takes at least 1.000"},
		"flows.call.transport=tcp links.path.delay=1s":            {"…none can arrive in time"},
		"flows.call.slice_size=1490B links.path.delay=1s":         {"…none can arrive in time", "…exceed the mtu"},
		"links.path.rate=1kbps":                                   {"…the route takes at least 341.032ms"},
		stream:                                                    {"…none can arrive in time"},
		stream + "flows.call.player=stall":                        {"…so the player must stall"},
	})
}

func TestABucketSmallerThanAPacketIsWarnedOf(t *testing.T) {
	const (
		probe = "links.path.conditioner={flows=probe,rate=1Mbps,"
		video = "links.path.conditioner={flows=call,rate=1Mbps,"
	)
	expectWarnings(t, map[string]lines{
		probe + "burst=500B}":                                                                    nil,
		probe + "burst=499B}":                                                                    {`…conditioner.burst: a bucket of 499B never has the tokens for a larger packet, and those of flow "probe" can be 500B`},
		probe + "burst=1kB,meter=srtcm,excess_burst=100B}":                                       {"…conditioner.excess_burst: a bucket of 100B"},
		probe + "burst=1kB,meter=trtcm,peak_rate=2Mbps,peak_burst=100B}":                         {"…conditioner.peak_burst: a bucket of 100B"},
		probe + "burst=499B} flows.probe.to=[far,viewer]":                                        {"…can be 500B"},
		video + "burst=1000B}":                                                                   {`…flow "call" can be`},
		video + "burst=1000B} flows.call.mtu=1000B":                                              nil,
		video + "burst=1000B} flows.call.transport={protocol=sctp,path_mtu=600B}":                nil,
		"links.long.conditioner={rate=1Mbps,burst=1kB} flows.bulk={kind=tcp,from=camera,to=far}": {`…flow "bulk" can be`},
	})
}

func TestAFlowsScheduleIsCheckedLikeALinks(t *testing.T) {
	s := mustLoad(t, small, set("flows.call.schedule=[{at=0s,rate=1Mbps},{at=5s,rate=200kbps}]"))
	expectLines(t, s.Warnings, "…flows.call.schedule.1.at: 5s is too late to matter")
	twice := set("flows.call.schedule=[{at=0.5s,rate=1Mbps},{at=0.5s,rate=200kbps}]")
	expectLines(t, mistakes(t, small, twice), "…flows.call.schedule.1.at: 500ms is too early")
}

func TestWarnings(t *testing.T) {
	const onlyBestEffort = "links.path.queue={kind=priority,bands=[{classes=best-effort}]}"
	for name, c := range map[string]struct{ settings, want lines }{
		"none":             {},
		"a class not used": {lines{onlyBestEffort}, nil},
		"classes in no band": {lines{onlyBestEffort, "classes.gold2.dscp=1", "classes.gold3.dscp=2", "flows.call.classes=[gold2,gold3]"}, lines{
			`…links.path.queue.bands: class "gold2" crosses this link but is in no band, so it goes with best effort`, `…class "gold3"`}},
		"reports in no band":     {lines{onlyBestEffort, "flows.call.feedback_class=gold"}, lines{`…class "gold" crosses`}},
		"best effort in no band": {lines{"links.path.queue={kind=priority,bands=[{classes=gold}]}"}, lines{`…"best-effort" crosses this link but is in no band, so it goes in the last band`}},
		"a new node by a slip":   {lines{"nodes.egde=host"}, lines{`--set nodes.egde=host: nodes.egde: the node "egde" is on no link`}},
		"a new class by a slip":  {lines{"classes.glod.dscp=AF11"}, lines{"…classes.glod: this makes a new class"}},
		"late cross traffic":     {lines{"flows.load{1..3}.deadline=23ms"}, lines{"…every packet will be late: the route takes at least 23.4ms"}},
		"late video":             {lines{"links.path.delay=1s"}, lines{"t.toml:28: flows.call.deadline: …none can arrive in time"}},
	} {
		t.Run(name, func(t *testing.T) { expectLines(t, mustLoad(t, small, set(c.settings...)).Warnings, c.want...) })
	}
}
