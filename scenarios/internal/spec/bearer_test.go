package spec

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

func TestBearerSizesFollowFromTheRate(t *testing.T) {
	const coded = `links.path.radio={fading=awgn,esn0=3dB,code="1/2"}`
	for _, c := range []struct {
		set  []string
		want string // blocks, their size, their header and the length indicator
	}{
		{[]string{"links.path.bearer={}"}, "1 320B 1B 2B"},
		{[]string{"links.path.bearer={block=80B,retries=2}"}, "4 80B 2B 1B"},
		{[]string{"links.path.bearer={interval=10ms,header=0B,length_indicator=0B}"}, "1 160B 0B 0B"},
		{[]string{"links.path.bearer={}", coded}, "1 159B 1B 2B"}, // with 6 tail bits
		{[]string{"links.path.bearer={block=39B}", coded}, "4 39B 1B 1B"},
	} {
		s := mustLoad(t, small, set(append(c.set, "links.path.rate=128kbps")...))
		b := lastLink(t, s.Cases[0], "edge", "viewer").Bearer
		expectEqual(t, fmt.Sprint(b.Blocks, b.Block, b.Header, b.Indicator), c.want)
	}
}

func TestBearerFollowsItsScheduleOneWay(t *testing.T) {
	c := mustLoad(t, small, set("links.path.bearer={block=500B,loss={rate=1%}}",
		"links.path.schedule=[{at=100ms,rate=1Mbps},{at=200ms,bearer={loss={rate=5%}}}]")).Cases[0]
	link, got := lastLink(t, c, "edge", "viewer"), ""
	for at := sim.Time(0); at <= 200*ms; at += 100 * ms {
		phase, _ := link.At(at)
		got += fmt.Sprint(phase.Bearer.Blocks, phase.Bearer.Loss.MeanLoss(), ", ")
	}
	expectEqual(t, got, "10 0.01, 5 0.01, 5 0.05, ")
	if back := lastLink(t, c, "viewer", "edge"); back.Bearer != nil || back.Schedule[0].Bearer != nil {
		t.Error("the way back has a bearer")
	}
}

func TestBearerMistakes(t *testing.T) {
	const plain, awgn = "links.path.bearer={} ", "links.path.radio={fading=awgn,esn0=9dB"
	for settings, want := range map[string]string{
		"links.path.bearer=5":                                "bearer: is ",
		"links.path.bearer={block=320B}":                     "block: an interval of 20ms at 2Mbps holds 15.625 blocks of 320B",
		"links.path.bearer={block=6000B}":                    "block: an interval",
		"links.path.bearer={block=2B}":                       "block: a block of 2B has no room",
		"links.path.bearer={interval=1s}":                    "bearer: one block for each interval would be over",
		"links.path.bearer={block=4B} links.path.rate=1Gbps": "more than the limit of 100000",
		"links.path.bearer={interval=0s}":                    "interval: \"0s\" is too small",
		"links.path.bearer={round_trip=50ms}":                "round_trip: a repeat goes out in a later interval",
		"links.path.bearer={delay_bound=5ms}":                "delay_bound: would discard every packet",
		"links.path.bearer={packing=packet,block=50B}":       "block: has no use",
		"links.path.schedule=[{at=1ms,bearer={loss=none}}]":  "bearer: the link has no bearer",
		plain + "links.path.schedule=[{at=1ms,rate=3Mbps}]":  "at 3Mbps holds 1.5 blocks",
		plain + "links.path.trace=builtin:cellular":          "bearer: a bearer sends at fixed intervals",
		plain + awgn + ",retries=1}":                         "retries: the bearer repeats whole blocks",
		plain + awgn + ",powers=[3dB]}":                      "powers: a sender cannot choose",
		plain + awgn + "} flows.call.transport=udp-lite":     "transport: \"udp-lite\" has no use",
		plain + "flows.call.energy_budget=1W":                "energy_budget: has no use",
	} {
		if got := mistakes(t, small, set(strings.Fields(settings)...)); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s gives %q, want %q", settings, got, want)
		}
	}
}
