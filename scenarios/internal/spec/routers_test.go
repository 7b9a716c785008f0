package spec

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/links/meter"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/sim"
)

// bothWays returns the link "path" after some of its keys have been set.
func bothWays(t *testing.T, settings ...string) (forward, back links.Config) {
	t.Helper()
	for i := range settings {
		settings[i] = "links.path." + settings[i]
	}
	c := mustLoad(t, small, set(settings...)).Cases[0]
	return lastLink(t, c, "edge", "viewer"), lastLink(t, c, "viewer", "edge")
}

func TestQueueKeys(t *testing.T) {
	hundred := links.QueueLimit{Packets: 100}
	plain := queue.DropTail{Packets: 100}
	for setting, want := range map[string]links.QueueModel{
		"{limit=1.5kB}":        queue.DropTail{Bytes: 1500},
		"{limit='300 ms'}":     queue.DropTail{Time: 300 * ms},
		"{limit='12 packets'}": queue.DropTail{Packets: 12},
		"{kind=RED,min=5kB,max=9kB,probability=20%,gentle=true,wait=true,smoothing=0.5,mean_size=500B}": queue.RED{
			Limit: hundred, Profiles: []queue.Profile{{Min: 5000, Max: 9000, Probability: 0.2}}, Unit: queue.Bytes,
			Gentle: true, Wait: true, Smoothing: 0.5, MeanSize: 500,
		},
		"{kind=rio,coupled=false,precedences=[{min=20ms,max=1s,classes=gold},{min=10ms,max=30ms,classes=[be,af21]}]}": queue.RED{
			Limit: hundred, Counting: queue.OwnOnly, Unit: queue.Seconds, Smoothing: 0.002, MeanSize: 1000,
			Profiles: []queue.Profile{{Min: 0.02, Max: 1, Probability: 0.1, Classes: []links.DSCP{46}}, {Min: 0.01, Max: 0.03, Probability: 0.1, Classes: []links.DSCP{0, 18}}},
		},
		"{kind=FQ_CoDel,target=1ms,interval=2ms,mtu=3B,buckets=4,quantum=50B}": queue.FQCoDel{
			CoDel: queue.CoDel{Limit: links.QueueLimit{Packets: 10240}, Target: ms, Interval: 2 * ms, MTU: 3}, Buckets: 4, Quantum: 50,
		},
		"{kind=priority,bands=[{classes=gold,rate=25%,borrow=true},{classes=best-effort,rate=1Mbps,burst=2kB}]}": queue.Priority{Bands: []queue.Band{
			{Classes: []links.DSCP{46}, Queue: plain, Cap: queue.Cap{Share: 0.25, Burst: 1500, Borrow: true}},
			{Classes: []links.DSCP{0}, Queue: plain, Cap: queue.Cap{Rate: sim.Mbps, Burst: 2000}},
		}},
		"{kind=drr,bands=[{classes=gold,weight=3},{classes=best-effort}]}": queue.RoundRobin{Quantum: 1500, Bands: []queue.Band{
			{Classes: []links.DSCP{46}, Queue: plain, Weight: 3}, {Classes: []links.DSCP{0}, Queue: plain, Weight: 1},
		}},
	} {
		forward, _ := bothWays(t, "queue="+setting)
		expectEqual(t, forward.Queue, want)
	}
}

func TestConditionerKeys(t *testing.T) {
	forward, back := bothWays(t, "conditioner={flows=['load{1..2}',call],from=camera,to=viewer,classes=be,per_flow=true,"+
		"meter=trTCM,rate=1Mbps,burst=2kB,peak_rate=4Mbps,peak_burst=3kB,yellow={remark=af12},red=shape,limit=10ms}")
	expectEqual(t, forward.Conditioner, []links.Rule{{
		Filter:  links.Filter{Classes: []links.DSCP{0}, Flows: []string{"load1", "load2", "call"}, From: []string{"camera"}, To: []string{"viewer"}},
		Meter:   meter.TwoRate{Committed: meter.TokenBucket{Rate: 1e6, Burst: 2000}, Peak: meter.TokenBucket{Rate: 4e6, Burst: 3000}},
		Actions: [3]links.Action{{}, {Verb: links.Remark, Class: 12}, {Verb: links.Shape}},
		PerFlow: true, Shaper: links.QueueLimit{Bytes: 5000}, // at the peak rate, not the link's
	}})
	expectEqual(t, back.Conditioner, nil)
}

func TestWhichWaysAChangeHolds(t *testing.T) {
	const schedule = "schedule=[{at=100ms,rate=1Mbps,loss={rate=0.5}},{at=300ms,delay=5ms,jitter={model=uniform,max=1ms,reorder=false}}]"
	type state struct {
		sim.Rate
		links.Channel
		links.Outage
	}
	at := func(c links.Config, now sim.Time) state {
		settings, _ := c.At(now)
		return state{settings.Rate, settings.ChannelFor(gold.DSCP), settings.Outage}
	}
	forward, back := bothWays(t, schedule, "service.gold.delay=7ms", "outages={at=200ms,duration=200ms,packets=held}")
	lossy := loss.Bernoulli{Rate: 0.5}
	expectEqual(t, at(forward, 0), state{2e6, links.Channel{Delay: 7 * ms}, links.Up})
	expectEqual(t, at(forward, 200*ms), state{1e6, links.Channel{Delay: 7 * ms, Loss: lossy}, links.Holding})
	expectEqual(t, at(forward, 400*ms), state{1e6, links.Channel{Delay: 7 * ms, Loss: lossy, Jitter: links.Uniform{Max: ms}, InOrder: true}, links.Up})
	expectEqual(t, at(back, 300*ms), state{1e6, links.Channel{Delay: 5 * ms}, links.Holding})

	_, back = bothWays(t, schedule, "reverse.rate=3Mbps")
	expectEqual(t, at(back, 300*ms), state{3e6, links.Channel{Delay: 5 * ms}, links.Up})
	_, back = bothWays(t, schedule, "reverse.schedule=none")
	expectEqual(t, at(back, 300*ms), state{2e6, links.Channel{Delay: 20 * ms}, links.Up})
}

func TestTraceAndPatternFiles(t *testing.T) {
	trace, pattern := filepath.Join(t.TempDir(), "trace"), filepath.Join(t.TempDir(), "pattern")
	writeFile(t, trace, "2\n")
	writeFile(t, pattern, "1101")
	forward, back := bothWays(t, "trace="+trace, "loss={model=pattern,file='"+pattern+"',lost=0,offset=3}",
		"reverse.loss={model=pattern,file='"+pattern+"',lost=1,offset=random}")
	expectEqual(t, []sim.Rate{forward.Rate, back.Rate}, []sim.Rate{6016e3, 2e6})
	expectEqual[links.LossModel](t, forward.Loss, loss.Pattern{Lost: []bool{false, false, true, false}, Offset: 3})
	expectEqual[links.LossModel](t, back.Loss, loss.Pattern{Lost: []bool{true, true, false, true}, RandomOffset: true})
	expectLines(t, mustLoad(t, small, set("links.path.loss={model=pattern,file='"+pattern+"'}")).Warnings, "…the pattern loses 75% of packets")
}

func TestMistakesInRouters(t *testing.T) {
	const bucket = "conditioner={rate=1Mbps,burst=2kB,"
	for settings, want := range map[string]string{
		"queue.limit=5Mbps":                                           "packets, bytes or time",
		"queue.limit=0ms":                                             "is zero",
		"queue={kind=red,min=20}":                                     "min must be less than max",
		"queue={kind=red,min=20ms}":                                   "of one kind",
		"queue={kind=red,limit=5}":                                    "less than the queue's limit",
		"queue={kind=wred,precedences=[{min=1,max=2}]}":               "two or three",
		"queue={kind=priority,bands={classes=gold,borrow=true}}":      "goes with a cap",
		"queue={kind=priority,bands={classes=gold,weight=2}}":         "weight: unknown key",
		"queue={kind=wrr,bands=[{classes=gold},{classes=EF}]}":        `"gold" is already in a band`,
		"service={gold={},EF={}}":                                     "already has a service",
		"loss={model=gilbert-elliott,rate=0.9,burst=2}":               "the least is 9",
		"loss={model=pattern,file=nowhere}":                           "nowhere: ",
		"trace=builtin:cellar":                                        `did you mean "builtin:cellular"`,
		"trace=builtin:cellular reverse.rate=1Mbps":                   "rate: has no effect",
		"trace=builtin:cellular schedule={at=1ms,rate=1Mbps}":         "use one or the other",
		"schedule=[{at=2ms,delay=1ms},{at=2ms,delay=2ms}]":            "in order of time",
		"schedule={at=2ms}":                                           "changes nothing",
		"outages=[{at=0,duration=5ms},{at=4ms,duration=1ms}]":         "cannot overlap",
		bucket + "flows=cal}":                                         `did you mean "call"`,
		bucket + "from='camera{1..2}'}":                               `there is no node "camera1"`,
		bucket + "yellow=drop}":                                       "only green and red",
		bucket + "green=shape}":                                       "none is better than green",
		bucket + "red=shape,aware=true}":                              "cannot shape",
		bucket + "red=remark}":                                        "say as what",
		bucket + "limit=5}":                                           "no colour is set",
		bucket + "meter=trtcm,peak_rate=1kbps,peak_burst=2kB}":        "the least is 1Mbps",
		"conditioner={meter=tsw,rate=1Mbps,red=shape}":                "no tokens to wait for",
		"conditioner={meter=none,green={remark=gold},red={remark=0}}": "every packet is green",
		"conditioner=[5]":                                             "write a table",
	} {
		var options Options
		for setting := range strings.FieldsSeq(settings) {
			options.Set = append(options.Set, "links.path."+setting)
		}
		t.Run(settings, func(t *testing.T) { expectLines(t, mistakes(t, small, options), "…"+want) })
	}
	for route, want := range map[string]string{
		"[acess,path]":         `did you mean "access"`,
		"[path]":               `the route has reached "camera", but its next link, "path", joins "edge" and "viewer"`,
		"[access]":             `the route ends at "edge"`,
		"[access,access,path]": `comes back to "camera"`,
		"[access,path,path]":   `passes through the host "viewer"`,
	} {
		expectLines(t, mistakes(t, small, set("flows.call.route="+route)), "…"+want)
	}
}

func TestWarningsOfRouters(t *testing.T) {
	for settings, want := range map[string]string{
		"links.path.conditioner={classes=gold,meter=none}":                                      "this rule meets no packets",
		"links.path.schedule={at=2s,rate=1Mbps}":                                                "too late to matter",
		"links.access.conditioner={meter=none,green.remark=CS5} links.path.queue.kind=diffserv": `class "CS5" crosses this link but is in no band`,
	} {
		expectLines(t, mustLoad(t, small, set(strings.Fields(settings)...)).Warnings, "…"+want)
	}
}
