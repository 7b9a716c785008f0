package validation

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
)

var combinations = flag.Int("combinations", 250, "how many random combinations of features to try")

const combinedNetwork = `duration = "0.8s"
runs = 2
nodes = { a = "host", b = "router", c = "router", d = "host", e = "host" }
classes = { cheap = { dscp = "AF11", price = 1 }, dear = { dscp = "EF", price = 4 } }
[links]
up = { from = "a", to = "b", rate = "1Mbps", delay = "1ms" }
wired = { from = "b", to = "c", rate = "1Mbps", delay = "10ms", loss = { rate = "10%" } }
spare = { from = "b", to = "c", rate = "1Mbps", delay = "30ms", weight = 9 }
down = { from = "c", to = "d", rate = "1Mbps", delay = "1ms" }
other = { from = "c", to = "e", rate = "100kbps", delay = "5ms" }
[flows.call]
kind = "video"
from = "a"
to = "d"
size = "48x48"
fps = 20
rate = "120kbps"
deadline = "400ms"
`

// features lists, for each, its alternatives. Settings of one are joined by semicolons.
var features = [][]string{
	{"quantizer=8", `rate_control="rho"`, `rate_control={skip="adaptive"};roi={rectangles=[{x=0,y=0,width=16,height=16}]}`, `modes="packet"`},
	{"intra_period=5"},
	{"slice_size=60B", "slice_size=60B;ordering=dispersed", "partitions=true"},
	{`layers={kind="snr",base_rate="60kbps"}`, `layers={kind="fine",base_rate="60kbps"}`, `layers={kind="snr",base_psnr="27dB"}`},
	{"roi={rectangles=[{x=16,y=16,width=32,height=16}]}", `roi={detect="skin",weight=1}`},
	{"descriptions=2", `descriptions=2;second_route=["up","spare","down"]`},
	{`to=["d","e"]`, `to=["d","e"];join=probe;layers={base_rate="60kbps"}`, `to=["d","e"];/nodes.c=proxy;proxy_layers={c="fit"};layers={kind="fine",base_rate="60kbps"}`},
	{"transport=sctp", "transport=tcp", `transport=sctp;second_route=["up","spare","down"];lifetime=100ms`, "transport=udp-lite"},
	{"fec=auto", "fec=1", "fec={n=8,k=6}", `fec={I="50%",P=1}`, "fec={scheme=2}", "fec={n=8}"},
	{`classes=["cheap","dear"];budget=200`, `classes={I="dear",P="cheap"};promote=30%`},
	{"retransmit=optimal", "retransmit=sender;repeats={I=2,P=1}", "retransmit=hybrid"},
	{`congestion={min="30kbps",max="200kbps"}`, `schedule=[{at="0.4s",rate="40kbps"}]`},
	{"knowledge=given", "knowledge=given;feedback=false"},
	{"first_frame=delivered", "/warmup=0.2s", "start=0.1s;stop=0.7s"},
	{`/links.up.radio={fading="rayleigh",code="1/2",esn0="5dB",powers=["3dB","-3dB"]}`, `/links.up.radio={fading="rayleigh",code="1/2",esn0="5dB",powers=["3dB"]};energy_budget=0.1W`},
	{`/links.down.bearer={block="125B",loss={rate="5%"},retries=1}`, `/links.down.bearer={packing="packet",loss={rate="20%"}};retries={I=3}`},
	{"/nodes.b=proxy", "/nodes.c=proxy"},
}

// storedFeatures take the place of the first six of those in a stream flow.
var storedFeatures = [][]string{
	{"shaping=drop", "shaping=requantize", `encode.rate=["60kbps","140kbps"]`},
	{"player=stall"},
	{"layers=frame-types", "layers=references"},
	{"roi={rectangles=[{x=16,y=16,width=32,height=16}]}"},
}

func combine(seed int) (settings []string) {
	random, from := rand.New(rand.NewPCG(uint64(seed), 1)), features
	if seed%4 == 0 {
		settings, from = []string{"kind=stream", `encode={codec="h263",rate="90kbps",gop=4}`}, slices.Concat(storedFeatures, features[6:])
	}
	for _, i := range random.Perm(len(from))[:2+random.IntN(4)] {
		settings = append(settings, strings.Split(from[i][random.IntN(len(from[i]))], ";")...)
	}
	return settings
}

// The mixtures know which features go together. This finds the pairs that nobody thought of.
func TestAnyCombinationOfFeaturesIsRefusedOrRuns(t *testing.T) {
	t.Parallel()
	path, ran := writeFile(t, "combined.toml", combinedNetwork), 0
	for seed := range *combinations {
		settings := combine(seed)
		t.Run(fmt.Sprint(seed, settings), func(t *testing.T) {
			s, err := scenarios.Load(t.Context(), path, scenarios.Options{Set: streamSettings(settings)})
			if _, refused := errors.AsType[*scenarios.InputError](err); refused {
				t.Skip(err)
			} else if err != nil {
				t.Fatal(err)
			}
			defer s.Close()
			ran++
			flows := runTwice(t, s).Cases[0].Flows
			for i := range flows {
				checkFlowAddsUp(t, &flows[i])
			}
		})
	}
	if ran < *combinations/3 {
		t.Errorf("only %d of %d were accepted", ran, *combinations)
	}
}

func checkFlowAddsUp(t *testing.T, flow *results.Subject) {
	metric := meansOrNaN(flow)
	if fates := metric("on_time") + metric("late") + metric("dropped_queue") + metric("dropped_policer") + metric("lost_channel"); !near(fates, metric("sent")) || fates == 0 {
		t.Errorf("%s: %v fates for %v packets", flow.Name, fates, metric("sent"))
	}
	if psnr, missing := metric("psnr_db"), metric("residual_loss"); !(psnr > 5) || !(missing >= 0 && missing <= 1) {
		t.Errorf("%s: %v dB with %v missing", flow.Name, psnr, missing)
	}
	// A mean leaves out the runs in which the value was infinite or NaN, so only their count shows them.
	sent, _ := flow.Metric("sent")
	if estimate, has := flow.Metric("mse_expected"); has && estimate.Runs != sent.Runs {
		t.Errorf("%s: the estimate is finite in %d runs of %d", flow.Name, estimate.Runs, sent.Runs)
	}
}
