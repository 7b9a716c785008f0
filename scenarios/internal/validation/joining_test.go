package validation

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

// runLayers sends layers that add up to 144, 317 and 419 kbit/s over links that have room for one, two and three.
func runLayers(t *testing.T, keep string, settings ...string) streamed {
	t.Helper()
	return runKeeping(t, "testdata/tree.toml", keep, append(gopTrace(t, 400), settings...)...)
}

var layersThatFit = map[string]float64{"call@a": 1, "call@b": 2, "call@c": 3}

func TestReceiversSettleOnTheLayersThatTheirLinksCarry(t *testing.T) {
	t.Parallel()
	for _, settings := range [][]string{
		{"join=probe"}, {"join=equation"}, {`proxy_layers={edge="fit"}`}, {"join={a=1,b=2}"},
		{"join=probe", "/links.a.queue.limit=1000", "/links.b.queue.limit=1000"}, // late, and never lost
		{"join=probe", "/links.a.reverse.loss.rate=30%", "/links.b.reverse.loss.rate=30%", "/links.c.reverse.loss.rate=30%"},
		{"join=probe", "/links.c.loss.rate=1%"},
		{"join=probe", `relays={edge=["a","c"],c=["b"]}`},
	} {
		r := runLayers(t, "", append(settings, "/duration=600s", "/warmup=200s")...)
		for flow, want := range layersThatFit {
			got, missing := r.of(flow, "layers_mean"), r.of(flow, "residual_loss")
			t.Logf("%v: %s holds %.3f layers, and misses %.3f", settings, flow, got, missing)
			if !(math.Abs(got-want) <= 0.1) || r.of(flow, "in_flight") != 0 {
				t.Errorf("%v: %s holds %.3f layers, not %v", settings, flow, got, want)
			}
		}
	}
}

// Each one's trial of the third layer congests all the others.
func TestReceiversBehindOneBottleneckLearnFromEachOther(t *testing.T) {
	t.Parallel()
	for _, method := range []string{"join=probe", "join=equation"} {
		r := runLayers(t, "", method, "/duration=400s", "/warmup=200s", `/nodes."v{1..12}"=host`, `to=["v{1..12}"]`,
			`/links."v{1..12}"={from="edge",to="v{i}",rate="10Mbps",delay="1ms"}`, "/links.uplink.rate=370kbps", "/links.uplink.queue.limit=20")
		for _, flow := range r.Flows {
			got := r.of(flow.Name, "layers_mean")
			if t.Log(method, got); !(math.Abs(got-2) <= 0.1) {
				t.Errorf("%s: %s holds %.2f layers, not 2", method, flow.Name, got)
			}
		}
	}
}

func TestAReceiverOfTheBaseLayerSeesThatLayerAlone(t *testing.T) {
	t.Parallel()
	r := runKeeping(t, "testdata/tree.toml", "", "/duration=1s", `/flows.call={kind="video",from="server",to=["a","b","c"],size="64x48",`+
		`source="builtin:action",rate="300kbps",layers={base_rate="120kbps"},fec={n=4},join={a=1},proxy_layers={edge="fit"}}`)
	base := r.of("call@c", "base_psnr_db")
	if r.of("call@a", "psnr_db") != base || r.of("call@a", "psnr_coded_db") != base || r.of("call@c", "psnr_db") < base+1 {
		t.Errorf("the base layer has %v dB, a %v (as coded, %v) and c %v", base, r.of("call@a", "psnr_db"), r.of("call@a", "psnr_coded_db"), r.of("call@c", "psnr_db"))
	}
	if r.of("call@a", "sent_kbps") != r.of("call@c", "layer_1_kbps") || r.of("call@a", "residual_loss") != 0 || r.of("call@b", "psnr_db") != r.of("call@c", "psnr_db") {
		t.Errorf("a was sent %v kbit/s of a base layer of %v", r.of("call@a", "sent_kbps"), r.of("call@c", "layer_1_kbps"))
	}
}

// From 20 s after c's link slows, each receiver holds what fits, but for trials. The waits double
// from at least 2 s, so there are at most four, and each ends within a period of its overload filling the queue.
func TestReceiversFollowALinkThatChanges(t *testing.T) {
	t.Parallel()
	const window, period, queueKilobits = 40, 2, 20 * 12.0
	for _, method := range []string{"join=probe", "join=equation", `proxy_layers={edge="fit"}`} {
		settings := []string{method, "/runs=10", "/links.c.queue.limit=20", `/links.c.schedule=[{at="30s",rate="220kbps"},{at="90s",rate="5Mbps"}]`}
		slow := runLayers(t, "", append(settings, "/warmup=50s", "/duration=90s")...)
		for flow, link := range map[string]struct{ fit, overload float64 }{"call@a": {1, 317 - 220}, "call@b": {2, 419 - 370}, "call@c": {1, 317 - 220}} {
			extra, trials := window*(slow.of(flow, "layers_mean")-link.fit), max(slow.of(flow, "joins"), slow.of(flow, "leaves"))
			if t.Log(method, flow, extra, trials); trials > 4 || !(math.Abs(extra) <= trials*(queueKilobits/link.overload+period)) {
				t.Errorf("%s: %s holds a layer too many for %.1f s, in %.1f trials", method, flow, extra, trials)
			}
		}
		if fast := runLayers(t, "", append(settings, "/runs=2", "/warmup=220s", "/duration=240s")...).of("call@c", "layers_mean"); fast != 3 {
			t.Errorf("%s: c holds %.2f layers once its link is fast again", method, fast)
		}
	}
}

// The last P frame before an I frame is a reference only if B frames lie between them.
func TestTheBaseLayerOfReferencesHasTheFramesThatOthersNeed(t *testing.T) {
	t.Parallel()
	const gops = 10
	for pattern, want := range map[string]struct {
		duration        string // in which ten whole GOPs are sent
		packets, frames float64
	}{"IBBPBBPBBPBB": {"4.04s", 11, 4}, "IPPPPPPPPPPP": {"4.02s", 18, 11}} {
		r := runLayers(t, "", "layers=references", "pattern="+pattern, "/duration="+want.duration, "/warmup=30ms", "join={c=1}", "/links.a.rate=5Mbps")
		if r.of("call@c", "sent") != want.packets*gops || !near(r.of("call@c", "decodable_share"), want.frames/12) {
			t.Errorf("%s: the base layer has %v packets, and decodes %v of the frames", pattern, r.of("call@c", "sent"), r.of("call@c", "decodable_share"))
		}
		if r.of("call@a", "layers_mean") != 2 || r.of("call@a", "decodable_share") != 1 {
			t.Errorf("%s: %v layers decode %v of the frames", pattern, r.of("call@a", "layers_mean"), r.of("call@a", "decodable_share"))
		}
	}
}

// With 4% loss, 1.22 x 12 kbit / (RTT x 0.2) is 73.2 kbit for each round trip.
func TestTheEquationHoldsTheLayersWithinTheRateOfTCP(t *testing.T) {
	t.Parallel()
	for delay, want := range map[int]float64{30: 3, 80: 2, 160: 1} { // 690, 355 and 200 kbit/s
		r := runLayers(t, "", "join=equation", "/duration=300s", "/warmup=60s", "/links.c.loss.rate=4%", fmt.Sprintf("/links.c.delay=%dms", delay))
		got := r.of("call@c", "layers_mean")
		if t.Log(delay, got); !(math.Abs(got-want) <= 0.15) {
			t.Errorf("at %d ms it holds %.2f layers, not %v", delay, got, want)
		}
	}
}

func TestALayerThatIsNotJoinedIsNeitherSentNorMissed(t *testing.T) {
	t.Parallel()
	const gops = 10
	r := runLayers(t, "", "/duration=4.04s", "/warmup=30ms", `to=["a","b"]`, "join={a=1,b=2}", "classes=paid")
	for flow, packets := range map[string]float64{"call@a": 5 * gops, "call@b": 11 * gops} {
		if r.of(flow, "sent") != packets || r.of(flow, "on_time") != packets || r.of(flow, "residual_loss") != 0 {
			t.Errorf("%s: %v sent and %v on time, not %v; %v missing", flow, r.of(flow, "sent"), r.of(flow, "on_time"), packets, r.of(flow, "residual_loss"))
		}
	}
	const base, second = 7200 * 8e-3 * gops, 3 * 2880 * 8e-3 * gops
	if a, b := r.of("call@a", "cost"), r.of("call@b", "cost"); !(math.Abs(a-base/2) <= 1e-6) || !(math.Abs(b-base/2-second) <= 1e-6) {
		t.Errorf("they cost %v and %v", a, b)
	}
	if got := r.offered("uplink"); got != 11*gops || r.Flows[0].Deadlines.Packets != 5*gops {
		t.Errorf("the uplink was offered %v packets, and a's deadlines count %d", got, r.Flows[0].Deadlines.Packets)
	}
}

func TestAProxyDropsLayersOfAUnicastFlow(t *testing.T) {
	t.Parallel()
	const gops = 10
	r := runLayers(t, "", "/duration=4.04s", "/warmup=30ms", "to=b", "proxy_layers={edge=2}")
	if r.metric("sent") != 19*gops || r.metric("dropped_policer") != 8*gops || r.offered("b") != 11*gops || r.metric("layers_mean") != 2 {
		t.Errorf("of %v packets the proxy dropped %v and passed %v", r.metric("sent"), r.metric("dropped_policer"), r.offered("b"))
	}
	if causes := r.Flows[0].Deadlines.Missing; len(causes) != 1 || causes[0].Place != "edge" {
		t.Errorf("the causes are %v", causes)
	}
}

func TestAJoinTakesItsTimeToGraft(t *testing.T) {
	t.Parallel()
	r := runLayers(t, "packets", "/duration=20s", `to=["c"]`, "join=probe", "/links.uplink.delay=400ms")
	packets := r.rows("packets.csv")
	joins := slices.DeleteFunc(slices.Clone(packets), func(p row) bool { return p["kind"] != "join" })
	if len(joins) != 4 {
		t.Fatalf("two layers were joined over two links with %d packets", len(joins))
	}
	asked, grafted := joins[0].time("sent_ms", sim.Millisecond), joins[1].time("ended_ms", sim.Millisecond)
	if took := grafted - asked; took < 410*sim.Millisecond || took > 411*sim.Millisecond {
		t.Errorf("the join took %v to reach the sender", took)
	}
	first := packets[slices.IndexFunc(packets, func(p row) bool { return p["kind"] == "video" && p.number("frame") > 0 && p.number("frame")%12 != 10 })]
	if wait := first.time("sent_ms", sim.Millisecond) - grafted; wait < 0 || wait > 200*sim.Millisecond {
		t.Errorf("the first packet above the base left %v after the graft", wait)
	}
}

func TestCapturesShowGroupsAndJoins(t *testing.T) {
	t.Parallel()
	r := runLayers(t, "pcap", "/duration=20s", "join={c=\"probe\",a=1,b=1}")
	fields := []string{"-T", "fields", "-E", "header=y", "-e", "ip.dst", "-e", "rtp.seq", "-e", "igmp.record_type", "-e", "igmp.checksum.status", "-e", "_ws.malformed"}
	next, packets, requests := map[string]int64{}, 0.0, []string{}
	for _, p := range readRows(t, tshark(t, filepath.Join(r.folder, "c.pcap"), fields...), '\t') {
		switch group := p["ip.dst"]; {
		case p["_ws.malformed"] != "":
			t.Fatalf("%v is malformed", p)
		case p["igmp.checksum.status"] == "1":
			requests = append(requests, p["igmp.record_type"])
		case p["rtp.seq"] != "":
			if expected, begun := next[group]; begun && p.number("rtp.seq") != expected || !strings.HasPrefix(group, "239.0.1.") {
				t.Fatalf("%v does not follow %d", p, expected-1)
			}
			next[group], packets = p.number("rtp.seq")+1, packets+1
		}
	}
	if len(next) != 3 || packets != r.of("call@c", "on_time") || !slices.Equal(slices.Compact(requests), []string{"4,3", "4,4"}) {
		t.Errorf("%v RTP packets in the groups %v, and the requests %v", packets, next, requests)
	}
}

func TestWhatCannotWorkOnATreeIsRefused(t *testing.T) {
	t.Parallel()
	trace := gopTrace(t, 2)
	for settings, want := range map[string]string{
		`to=["a","a"]`:                           "twice",
		`to=["a","server"]`:                      "is the sender",
		`to=["a","x{1..2}"]`:                     `no node "x1"`,
		`player=stall`:                           "cannot wait",
		`route=["uplink","a"]`:                   "cannot describe a tree",
		`join=4`:                                 "more than the 3 layers",
		`join=0`:                                 "join",
		`join=probe layers=none`:                 "one layer",
		`proxy_layers={edge=1} layers=none`:      "one layer",
		`join={edge=1}`:                          "not one of the flow's receivers",
		`join_wait=1s`:                           "has no use",
		`join=equation join_threshold=1%`:        "has no use",
		`lead=edge`:                              "not one of the flow's receivers",
		`to=a lead=a`:                            "has no use",
		`join=probe retransmit=sender`:           "gets every layer",
		`join={a=1} lead=a feedback=true`:        "would report as lost",
		`proxy_layers={a=1}`:                     "not a proxy",
		`relays={edge=["a"],b=["a"]}`:            "one parent",
		`relays={a=["b"],b=["a"]}`:               "loop",
		`relays={a=["server"]}`:                  "is the sender",
		`relays={a=["c"]} to=["a","b"]`:          "neither receives",
		`relays={edge=["a"]} /nodes.edge=router`: "cannot relay",
		`/flows.bulk={kind="tcp",from="server",to=["a","b"]}`:                      "one receiver",
		`/flows.call@a={kind="cbr",from="server",to="a",rate="1kbps",size="100B"}`: "also",
	} {
		expectRefusal(t, "testdata/tree.toml", streamSettings(slices.Concat(trace, strings.Fields(settings))), want)
	}
}
