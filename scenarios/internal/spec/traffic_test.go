package spec

import (
	"testing"

	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/nodes/tcp"
	"github.com/vidsim/vidsim/nodes/traffic"
	"github.com/vidsim/vidsim/sim"
)

// withFlow adds a flow named "more" at line 30.
func withFlow(keys string) string {
	return small + `[flows.more]` + "\nfrom = 'camera'\nto = 'viewer'\n" + keys + "\n"
}

func TestEveryTCPKey(t *testing.T) {
	const ms = sim.Millisecond
	for keys, want := range map[string]tcp.Transfers{
		"": {Config: tcp.Config{Segment: 1460, Header: 40, InitialWindow: 10, InitialThreshold: 1e6, ReceiveWindow: 1e6, MinTimeout: 200 * ms}},
		`algorithm = "cubic"
		size = "576B"
		header = "52B"
		class = "gold"
		feedback_class = "gold"
		initial_window = 2
		initial_ssthresh = 3
		receive_window = 4
		min_rto = "1s"
		ack_delay = "40ms"
		transfer = { mean = "20kB", shape = 2 }
		think = "5ms"`: {
			Config: tcp.Config{
				Algorithm: tcp.Cubic, SACK: true, Segment: 524, Header: 52, Class: 46, AckClass: 46,
				InitialWindow: 2, InitialThreshold: 3, ReceiveWindow: 4, MinTimeout: 1000 * ms, AckDelay: 40 * ms,
			},
			Sizes: tcp.Pareto{Mean: 20_000, Shape: 2}, Think: 5 * ms,
		},
	} {
		if got := flowOf[tcp.Transfers](t, mustLoad(t, withFlow("kind = 'tcp'\n"+keys), Options{}).Cases[0], "more"); got != want {
			t.Errorf("got  %+v\nwant %+v", got, want)
		}
	}
}

func TestParetoPeriods(t *testing.T) {
	text := withFlow("kind = 'onoff'\nrate = '1Mbps'\nsize = '100B'\non = '1s'\noff = '1s'")
	if got := flowOf[traffic.OnOff](t, mustLoad(t, text, set("flows.more.periods=pareto")).Cases[0], "more"); got.Shape != 1.5 {
		t.Errorf("got %+v", got)
	}
	expectLines(t, mistakes(t, text+"shape = 2", Options{}), "t.toml:38: flows.more.shape: unknown key")
}

func TestMistakesInTCP(t *testing.T) {
	for _, c := range []struct {
		keys string
		set  []string
		want string
	}{
		{"size = '40B'", nil, "t.toml:30: flows.more: a packet of 40B has no room for data"},
		{"think = '1s'", nil, "t.toml:34: flows.more.think: a bulk transfer never ends"},
		{"transfer = '1kB'", []string{"warmup=10ms"}, "t.toml:34: flows.more.transfer: the transfer would never be measured"},
		{"transfer = { model = 'uniform', min = '2kB', max = '1kB' }", nil, "t.toml:34: flows.more.transfer.max: 1000B is below min"},
		{"transfer = { mean = '1kB', shape = 1 }", nil, "t.toml:34: flows.more.transfer.shape:"},
		{"size = '50B'", []string{"duration=100000s", "links.path.rate=1Gbps", "links.access.rate=1Gbps"}, "t.toml:30: flows.more: the route could carry 2.5e+11"},
	} {
		expectLines(t, mistakes(t, withFlow("kind = 'tcp'\n"+c.keys), set(c.set...)), c.want)
	}
}

func TestEveryControllerKey(t *testing.T) {
	const probingKeys = `interval = "1s", threshold = "1%", decrease = 0.5, `
	probing := congestion.Probing{Interval: sim.Second, Threshold: 0.01, Decrease: 0.5}
	for keys, want := range map[string]congestion.Model{
		`priority = 2, reference = "1ms", filter_ramp = true`: congestion.NADA{Priority: 2, Reference: sim.Millisecond, FilterRamp: true},
		`model = "tfrc", equation = "zhai", size = "500B"`:    congestion.TFRC{Equation: congestion.Zhai, PacketSize: 500},
		probingKeys + `model = "aimd", increase = "10kbps"`:   congestion.AIMD{Probing: probing, Increase: 10 * sim.Kbps},
		probingKeys + `model = "mimd", increase = 1.5`:        congestion.MIMD{Probing: probing, Increase: 1.5},
	} {
		text := small + `congestion = { min = "200kbps", max = "1Mbps", ` + keys + " }"
		got := flowOf[call.Config](t, mustLoad(t, text, Options{}).Cases[0], "call")
		if limits := (congestion.Limits{Min: 200 * sim.Kbps, Start: 360 * sim.Kbps, Max: sim.Mbps}); got.Congestion != want || got.Limits != limits {
			t.Errorf("%s gave %+v within %+v", keys, got.Congestion, got.Limits)
		}
	}
}

func TestMistakesInControllers(t *testing.T) {
	for keys, want := range map[string]string{
		`congestion = "nada"`:                           `t.toml:30: flows.call.congestion: is "nada"; write a table such as`,
		`congestion = { model = "nada" }`:               `t.toml:30: flows.call.congestion: needs "min" and "max"`,
		`congestion = { min = "2Mbps", max = "1Mbps" }`: "t.toml:30: flows.call.congestion.max: 1Mbps is below min",
		`congestion = { min = "1Mbps", max = "2Mbps" }`: "t.toml:27: flows.call.rate: the controller would start at 360kbps, outside its limits",
		`policy = { model = "mine" }`:                   "t.toml:30: flows.call.policy: this program has no policies",
	} {
		expectLines(t, mistakes(t, small+keys, Options{}), want)
	}
}
