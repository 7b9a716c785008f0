package spec

import (
	"fmt"
	"math"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/nodes/traffic"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const ms = sim.Millisecond

var gold = links.Class{Name: "gold", DSCP: 46, Price: 2}

func TestDefaults(t *testing.T) {
	s := mustLoad(t, edited(`deadline = "200ms"`, ""), Options{})
	c := s.Cases[0]
	expectEqual(t, fmt.Sprintln(s.Name, s.Seed, s.Runs, len(s.Cases), c.Variant, c.Point, c.Baseline, c.Match, c.Simulation.Seed, c.Simulation.Warmup),
		"t 1 1 1 default [] -1 <nil> 1 0s\n")
	expectEqual(t, c.Simulation.Classes, []links.Class{{Name: "best-effort"}, gold})
	expectEqual(t, lastLink(t, c, "camera", "viewer"), links.Config{Rate: 2e6, Queue: queue.DropTail{Packets: 100}, Channel: links.Channel{Delay: 20 * ms}})
	got := flowOf[call.Config](t, c, "call")
	expectEqual(t, got, call.Config{
		Clip: got.Clip, Coding: video.Coding{Modes: video.PerMacroblock, HalfPixel: true}, RetransmitSlack: 5 * ms, Rate: 360e3, Deadline: 200 * ms, Header: 40, MTU: 1500,
		Classes: []links.Class{{Name: "best-effort"}}, Budget: sim.Cost(math.Inf(1)), Feedback: true,
	})
}

func TestEveryVideoKey(t *testing.T) {
	s := mustLoad(t, small+`source = "Builtin:Pan"
size = "SQCIF"
fps = 29.97
classes = ["gold", "best-effort"]
budget = 900.5
modes = "Packet"
motion = "INTEGER"
quantizers = { intra = [8, 12], inter = 4 }
packing = 3
fec = { n = 5, choice = "sequential" }
schedule = [{ at = "1s", rate = "1Mbps" }]
retransmit = "hybrid"
retransmit_window = 4
retransmit_slack = "1ms"
feedback = "True"
report_interval = "7ms"
feedback_class = "gold"
knowledge = "given"
first_frame = "delivered"
header = "0B"
mtu = "1 kB"
coding_time = "0s"
backlog = "30ms"
`, set("classes.best-effort={price=0.5,rate=1Mbps}"))
	got := flowOf[call.Config](t, s.Cases[0], "call")
	expectEqual(t, fmt.Sprint(got.Clip.Size(), got.Clip.FrameRate().Frames), "128x96 30000")
	expectEqual(t, got, call.Config{
		Clip: got.Clip, Coding: video.Coding{IntraQuantizers: []int{8, 12}, InterQuantizers: []int{4}, Packing: 3,
			Parity: video.Parity{Scheme: video.ParityPackets, Packets: 5, Choice: video.Sequential}},
		Schedule: []call.RateChange{{At: sim.Second, Rate: 1e6}}, RetransmitWindow: 4, RetransmitSlack: ms, Rate: 360e3, Deadline: 200 * ms,
		CodingTime: new(sim.Time(0)), Backlog: new(30 * ms), MTU: 1000, Budget: 900.5, Retransmit: call.RetransmitHybrid,
		Classes:  []links.Class{gold, {Name: "best-effort", Price: 0.5, Rate: 1e6}},
		Feedback: true, FeedbackClass: 46, ReportInterval: 7 * ms, KnowledgeGiven: true, FirstFrameDelivered: true,
	})
	expectRoundTrip(t, s)
}

func TestCrossTrafficAndRanges(t *testing.T) {
	s := mustLoad(t, small, set("flows.load2.kind=Poisson", "flows.load3={kind=On-Off,from=edge,to=camera,rate=1Mbps,size=1B,on=3ms,off=4ms,stop=9s}",
		"flows.load{1..3}={kind=cbr,from=camera,to=viewer,rate={i}kbps,size=50B,class=gold,deadline=1s,start=5ms,stagger=2ms,stop=0.5s}"))
	packets := func(rate sim.Rate) traffic.Packets {
		return traffic.Packets{Rate: rate, Size: 50, Class: 46, Deadline: sim.Second}
	}
	expectEqual(t, s.Cases[0].Simulation.Flows[:3], []nodes.Flow{
		{Name: "load1", From: "camera", To: "viewer", Start: 5 * ms, Stop: 500 * ms, Application: traffic.CBR{Packets: packets(1000)}},
		{Name: "load2", From: "camera", To: "viewer", Start: 7 * ms, Stop: 500 * ms, Application: traffic.Poisson{Packets: packets(2000)}},
		{Name: "load3", From: "edge", To: "camera", Stop: sim.Second, Application: traffic.OnOff{Packets: traffic.Packets{Rate: 1e6, Size: 1}, On: 3 * ms, Off: 4 * ms}},
	})
	expectRoundTrip(t, s)
}

func TestDirectionsAndServices(t *testing.T) {
	text := edited(`delay = "20ms"`, `delay = "20ms"
queue.limit = 7
loss = { rate = "10%" }
jitter = { model = "Gamma", shape = 2, scale = "3ms" }
service = { gold = { delay = "5ms", loss = "none" }, best-effort = { jitter = { shape = 1, scale = "1ms" } } }`)
	lossy, jitter := loss.Bernoulli{Rate: 0.1}, links.Gamma{Shape: 2, Scale: 3 * ms}
	forward := links.Config{
		Rate: 2e6, Queue: queue.DropTail{Packets: 7}, Channel: links.Channel{Delay: 20 * ms, Loss: lossy, Jitter: jitter},
		Services: map[links.DSCP]links.Channel{
			46: {Delay: 5 * ms, Jitter: jitter},
			0:  {Delay: 20 * ms, Loss: lossy, Jitter: links.Gamma{Shape: 1, Scale: ms}},
		},
	}
	c := mustLoad(t, text, Options{}).Cases[0]
	expectEqual(t, lastLink(t, c, "edge", "viewer"), forward)
	expectEqual(t, lastLink(t, c, "viewer", "edge"), links.Config{Rate: 2e6, Queue: queue.DropTail{Packets: 7}, Channel: links.Channel{Delay: 20 * ms}})

	c = mustLoad(t, text, set("links.path.reverse={rate=1Mbps,delay=2ms,queue={},loss={rate=0.5},service.gold={}}")).Cases[0]
	back := links.Channel{Delay: 2 * ms, Loss: loss.Bernoulli{Rate: 0.5}}
	expectEqual(t, lastLink(t, c, "edge", "viewer"), forward)
	expectEqual(t, lastLink(t, c, "viewer", "edge"),
		links.Config{Rate: 1e6, Queue: queue.DropTail{Packets: 100}, Channel: back, Services: map[links.DSCP]links.Channel{46: back}})
}

func TestNestedQueues(t *testing.T) {
	c := mustLoad(t, small, set("classes.silver.dscp=10",
		"links.path.queue={kind=priority,bands=[{classes=[gold,silver],kind=priority,bands=[{classes=silver},{classes=gold}]},{classes=best-effort}]}",
		"links.path.queue.bands[0].bands.1.limit=3")).Cases[0]
	band := func(q links.QueueModel, classes ...links.DSCP) queue.Band {
		return queue.Band{Classes: classes, Queue: q}
	}
	inner := queue.Priority{Bands: []queue.Band{band(queue.DropTail{Packets: 100}, 10), band(queue.DropTail{Packets: 3}, 46)}}
	expectEqual[links.QueueModel](t, lastLink(t, c, "edge", "viewer").Queue,
		queue.Priority{Bands: []queue.Band{band(inner, 46, 10), band(queue.DropTail{Packets: 100}, 0)}})
}

func TestWeightChoosesTheRoute(t *testing.T) {
	for weight, want := range map[string]sim.Rate{"1": 5e6, "3": 2e6} {
		c := mustLoad(t, small, set("links.direct={from=camera,to=viewer,rate=5Mbps,delay=1ms,weight="+weight+"}")).Cases[0]
		expectEqual(t, lastLink(t, c, "camera", "viewer").Rate, want)
	}
}

func TestNamesInAnyScript(t *testing.T) {
	// The key is decomposed, as some systems type it, and the references are not.
	s := mustLoad(t, edited("camera =", "'came\u0301ra' =", `"camera"`, "\"cam\u00e9ra\"", "links.path", `links."経路 1.b"`), set(`links."経路 1.b".rate=3Mbps`))
	expectEqual(t, lastLink(t, s.Cases[0], "cam\u00e9ra", "viewer").Rate, 3e6)
	expectRoundTrip(t, s)
}
