package validation

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

const treeViewers = 4

// randomTree has links of which many are clean, so that receivers share part of their history, or all.
func randomTree(t *testing.T, random *rand.Rand) string {
	const routers = 3
	var text strings.Builder
	fmt.Fprintf(&text, "duration = \"1s\"\nwarmup = \"100ms\"\nruns = 1\nclasses.paid = { dscp = 10, price = 2 }\n"+
		"nodes = { camera = \"host\", \"r{1..%d}\" = \"router\", \"v{1..%d}\" = \"host\" }\n[links]\n", routers, treeViewers)
	link := func(from, to string) {
		trouble := []string{"", "", `, loss = { rate = "2%" }`, `, loss = { rate = "10%" }`, `, jitter = { model = "gamma", shape = 2, scale = "30ms" }`, `, queue = { limit = 1 }`}
		fmt.Fprintf(&text, "to-%s = { from = %q, to = %[1]q, rate = \"%[3]dkbps\", delay = \"%dms\"%s }\n",
			to, from, 120+random.IntN(500), random.IntN(10), trouble[random.IntN(len(trouble))])
	}
	link("camera", "r1")
	for i := 2; i <= routers; i++ {
		link(fmt.Sprint("r", 1+random.IntN(i-1)), fmt.Sprint("r", i))
	}
	for i := 1; i <= treeViewers; i++ {
		link(fmt.Sprint("r", 1+random.IntN(routers)), fmt.Sprint("v", i))
	}
	fmt.Fprintf(&text, "[flows.call]\nfrom = \"camera\"\nto = [\"v{1..%d}\"]\nsize = \"64x48\"\nsource = \"builtin:action\"\nclasses = \"paid\"\n", treeViewers)
	return writeFile(t, "tree.toml", text.String())
}

// expectAsByUnicast compares everything but the cost, which receivers share.
func expectAsByUnicast(t *testing.T, tree, alone streamed, receiver int) {
	t.Helper()
	got, want := tree.Flows[receiver], alone.Flows[0]
	for _, metric := range want.Metrics {
		is, has := got.Metric(metric.Name)
		if !has || metric.Name != "cost" && cmp.Compare(is.Mean, metric.Mean) != 0 { // to which two NaNs are equal
			t.Errorf("%s has %s = %v, but %v by unicast", got.Name, metric.Name, is.Mean, metric.Mean)
		}
	}
	if !reflect.DeepEqual(got.Deadlines, want.Deadlines) {
		t.Errorf("%s has the deadlines %+v, but %+v by unicast", got.Name, got.Deadlines, want.Deadlines)
	}
	if got.Name != fmt.Sprint("call@v", receiver+1) || tree.of(got.Name, "in_flight") != 0 {
		t.Errorf("%s has %v packets in flight", got.Name, tree.of(got.Name, "in_flight"))
	}
}

// A sender that knows nothing of the path sends the same to any receiver.
func TestEachReceiverOfATreeScoresAsByUnicast(t *testing.T) {
	t.Parallel()
	kinds := [][]string{
		{"kind=video", "rate=100kbps", "packing=1"},
		{"kind=video", "rate=150kbps", "fec={n=4}", "modes=packet"},
		{"kind=stream", `encode={codec="h263",rate="80kbps",gop=10}`, "mtu=200B", "fec=1"},
	}
	for seed := range uint64(6) {
		scenario := randomTree(t, rand.New(rand.NewPCG(seed, 0)))
		settings := slices.Concat(kinds[seed%3], []string{"feedback=false", "knowledge=learned"})
		tree, cost := runKeeping(t, scenario, "", settings...), 0.0
		for i := range treeViewers {
			alone := runKeeping(t, scenario, "", append(settings, fmt.Sprint("to=v", i+1))...)
			expectAsByUnicast(t, tree, alone, i)
			for _, link := range alone.Links {
				if got, want := tree.offered(link.Name), alone.offered(link.Name); got != want {
					t.Errorf("seed %d: %s was offered %v packets, but %v by unicast", seed, link.Name, got, want)
				}
			}
			cost += tree.of(tree.Flows[i].Name, "cost") - alone.metric("cost")/treeViewers
		}
		if !(math.Abs(cost) <= 1e-6) {
			t.Errorf("seed %d: the receivers' costs add up to %v more than the sender paid", seed, cost)
		}
	}
}

func TestTheLeadIsServedAsByUnicast(t *testing.T) {
	t.Parallel()
	for seed, settings := range [][]string{
		{"kind=video", "rate=100kbps", "retransmit=optimal"},
		{"kind=video", `congestion={min="50kbps",max="300kbps"}`, "first_frame=delivered"},
		{"kind=stream", `encode={codec="h263",rate="80kbps"}`, "mtu=200B", "retransmit=hybrid"},
		{"kind=video", "rate=100kbps", "feedback=false", "knowledge=given"},
	} {
		scenario := randomTree(t, rand.New(rand.NewPCG(uint64(seed), 1)))
		settings = append(settings, "/links.to-v3.loss.rate=20%")
		expectAsByUnicast(t, runKeeping(t, scenario, "", append(settings, "lead=v3")...), runKeeping(t, scenario, "", append(settings, "to=v3")...), 2)
	}
}

func TestTheWorstReceiverLeads(t *testing.T) {
	t.Parallel()
	for settings, want := range map[string]string{
		"":                      "a", // the slowest link
		"/links.c.loss.rate=1%": "c",
		"/links.c.loss.rate=1% /links.b.loss.rate=2%":                                            "b",
		`/links.c.loss.rate=1% /links.b.radio={fading="rayleigh",modulation="bpsk",esn0="20dB"}`: "b",
		"/links.c.loss.rate=1% /links.b.delay=2s":                                                "c", // b can get nothing
		"/links.c.loss.rate=1% join={c=1,a=2}":                                                   "b", // which alone gets every layer
	} {
		r := runKeeping(t, "testdata/tree.toml", "", slices.Concat(gopTrace(t, 1), []string{"/duration=1s", "feedback=true"}, strings.Fields(settings))...)
		for _, receiver := range []string{"a", "b", "c"} {
			if reports := r.of("call@"+receiver, "reports_sent"); (reports > 0) != (receiver == want) {
				t.Errorf("%s: %s sent %v reports, and the lead should be %s", settings, receiver, reports, want)
			}
		}
	}
}

func TestEachReceiverKeepsItsOwnFiles(t *testing.T) {
	t.Parallel()
	scenario := randomTree(t, rand.New(rand.NewPCG(3, 0)))
	for _, kind := range [][]string{{"kind=video", "rate=100kbps"}, {"kind=stream", `encode={codec="h263",rate="80kbps"}`}} {
		const keep = "video bitstream frames"
		settings := slices.Concat(kind, []string{"feedback=false", "knowledge=learned", "/links.to-v2.loss.rate=20%"})
		tree := runKeeping(t, scenario, keep, settings...)
		for _, viewer := range []string{"v1", "v2"} {
			alone := runKeeping(t, scenario, keep, append(settings, "to="+viewer)...)
			for _, ending := range []string{".y4m", ".h263", ".frames.csv"} {
				if !bytes.Equal(readFile(t, tree.folder, "call_"+viewer+ending), readFile(t, alone.folder, "call"+ending)) {
					t.Errorf("%s: the %s of %s differs from that by unicast", kind[0], ending, viewer)
				}
			}
		}
	}
}

func TestReceiversShareTheEnergyOfTheRadiosBeforeThem(t *testing.T) {
	t.Parallel()
	const radio = `{fading="rayleigh",modulation="bpsk",esn0="35dB",power="100mW"}`
	r := runLayers(t, "", "/duration=2s", "/links.uplink.radio="+radio, "/links.c.radio="+radio)
	shared, own := defined(t, r.Link, "uplink", "energy").Mean, defined(t, r.Link, "c", "energy").Mean
	for flow, want := range map[string]float64{"call@a": shared / 3, "call@b": shared / 3, "call@c": shared/3 + own} {
		if got := r.of(flow, "energy"); !(math.Abs(got-want) <= 1e-9*want) || own == 0 {
			t.Errorf("%s has %v J, not %v", flow, got, want)
		}
	}
}

func TestAnOverlayCarriesAndPaysForACopyOnEachEdge(t *testing.T) {
	t.Parallel()
	r := runKeeping(t, "testdata/tree.toml", "", append(gopTrace(t, 2), "/duration=800ms", "classes=paid", "relays={edge=[\"a\"],a=[\"b\",\"c\"]}",
		"/links.a.rate=5Mbps", "/links.b.rate=5Mbps")...)
	sent := r.of("call@a", "sent")
	for link, copies := range map[string]float64{"uplink": 1, "a": 1, "a:reverse": 2, "b": 1, "c": 1} {
		if got := r.offered(link); got != copies*sent || sent == 0 {
			t.Errorf("%s was offered %v packets, not %v times %v", link, got, copies, sent)
		}
	}
	// The two edges up to a serve all three receivers.
	each := r.of("call@a", "sent_kbps") * 22 / 30
	for flow, copies := range map[string]float64{"call@a": 2.0 / 3, "call@b": 5.0 / 3, "call@c": 5.0 / 3} {
		if got := r.of(flow, "cost"); !(math.Abs(got-copies*each) <= 1e-3) {
			t.Errorf("%s cost %v, not %v", flow, got, copies*each)
		}
	}
}
