package results_test

import (
	"encoding/json"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

const ms = sim.Millisecond

func part(stage, link string, time sim.Time) results.Part {
	return results.Part{Stage: stage, Link: link, Time: time}
}

// calmRun has 10 packets: 9 took 20 ms each, and one was lost.
func calmRun() *results.Deadlines {
	return &results.Deadlines{
		Deadline: 100 * ms, Packets: 10,
		Arrived: results.Split{Packets: 9, Parts: []results.Part{part("coding", "", 90*ms), part("propagation", "neck", 90*ms)}},
		Missing: []results.Cause{{Fate: "lost_channel", Place: "air", Packets: 1}},
		Bursts:  []results.Burst{{Length: 1, Count: 1}},
		Needed:  results.Histogram{{UpTo: 20 * ms, Count: 9}},
		Classes: []results.ClassDelays{{Class: "gold", Sent: 10, Delays: results.Histogram{{UpTo: 10 * ms, Count: 9}}}},
	}
}

// busyRun has 10 packets: 5 took 20 ms each, 2 took 200 ms, and 3 were dropped.
func busyRun() *results.Deadlines {
	return &results.Deadlines{
		Deadline: 100 * ms, Packets: 10,
		Arrived: results.Split{Packets: 7, Parts: []results.Part{part("coding", "", 70*ms), part("queueing", "neck", 360*ms), part("propagation", "neck", 70*ms)}},
		Late:    results.Split{Packets: 2, Parts: []results.Part{part("coding", "", 20*ms), part("queueing", "neck", 360*ms), part("propagation", "neck", 20*ms)}},
		Missing: []results.Cause{{Fate: "late", Place: "neck", Packets: 2}, {Fate: "dropped_queue", Place: "neck", Packets: 3}},
		Bursts:  []results.Burst{{Length: 1, Count: 1}, {Length: 4, Count: 1}},
		Needed:  results.Histogram{{UpTo: 20 * ms, Count: 5}, {UpTo: 200 * ms, Count: 2}},
		Classes: []results.ClassDelays{{Class: "gold", Sent: 10, Delays: results.Histogram{{UpTo: 10 * ms, Count: 5}, {UpTo: 190 * ms, Count: 2}}}},
	}
}

func pooled(runs ...*results.Deadlines) *results.Summary {
	tally := results.NewTally("s", []results.Case{{Variant: "v", Baseline: -1}})
	for _, deadlines := range runs {
		tally.Add([]*results.Run{{Flows: []results.Measures{{Name: "call", Deadlines: deadlines, Metrics: []results.Metric{
			{Name: "psnr_coded_db", Value: 35}, {Name: "psnr_lost_to_drops_db", Value: 2.5}, {Name: "psnr_lost_to_lateness_db", Value: 1},
		}}}}})
	}
	return tally.Summary()
}

func TestDeadlinesAddUpAsOnPaper(t *testing.T) {
	calm := calmRun()
	got := pooled(calm, busyRun()).Cases[0].Flows[0].Deadlines
	want := &results.Deadlines{
		Deadline: 100 * ms, Packets: 20,
		Arrived: results.Split{Packets: 16, Parts: []results.Part{part("coding", "", 160*ms), part("queueing", "neck", 360*ms), part("propagation", "neck", 160*ms)}},
		Late:    busyRun().Late,
		Missing: []results.Cause{{Fate: "dropped_queue", Place: "neck", Packets: 3}, {Fate: "late", Place: "neck", Packets: 2}, {Fate: "lost_channel", Place: "air", Packets: 1}},
		Bursts:  []results.Burst{{Length: 1, Count: 2}, {Length: 4, Count: 1}},
		Needed:  results.Histogram{{UpTo: 20 * ms, Count: 14}, {UpTo: 200 * ms, Count: 2}},
		Classes: []results.ClassDelays{{Class: "gold", Sent: 20, Delays: results.Histogram{{UpTo: 10 * ms, Count: 14}, {UpTo: 190 * ms, Count: 2}}}},
	}
	if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(calm, calmRun()) {
		t.Errorf("got %+v\nwant %+v\nand the first run became %+v", got, want, calm)
	}
	if total, tight, loose := got.Arrived.TotalMs(), got.MissedShare(100*ms), got.MissedShare(200*ms); total != 42.5 || tight != 0.3 || loose != 0.2 {
		t.Errorf("the mean delay is %v ms, and the deadlines miss %v and %v", total, tight, loose)
	}
}

func TestSummedTimesDoNotOverflow(t *testing.T) {
	const year = 365 * 24 * 3600 * sim.Second
	runs := make([]*results.Deadlines, 1000)
	for i := range runs {
		runs[i] = &results.Deadlines{Arrived: results.Split{Packets: int64(year / sim.Second), Parts: []results.Part{part("coding", "", year)}}}
	}
	sum := pooled(runs...).Cases[0].Flows[0].Deadlines.Arrived
	if mean := sum.MeanMs(sum.Parts[0]); !(math.Abs(mean-1000) <= 1e-6) || sum.TotalMs() != mean {
		t.Errorf("packets that each took a second took %v ms, and %v ms in all", mean, sum.TotalMs())
	}
}

func TestExplanations(t *testing.T) {
	const quality = " PSNR was 35.00 dB as coded for this path, and 31.50 dB as shown: drops took 2.50 dB, and lateness took 1.00 dB."
	rare := calmRun()
	rare.Packets = 1e6
	unrelayed := &results.Deadlines{Packets: 10, Missing: []results.Cause{{Fate: "late", Place: "edge", Packets: 4}}}
	for want, runs := range map[string][]*results.Deadlines{
		"":                              {{}},
		"No source packet was missing.": {{Packets: 5}},
		"40.0% of packets reached a proxy too late to be relayed." + quality: {unrelayed},
		"10.0% of packets were late; 90% of their delay was queueing at neck. 20.0% of packets reached a proxy too late to be relayed. " +
			"15.0% were dropped by the queue at neck." + quality: {unrelayed, busyRun()},
		"No source packet was late. Under 0.1% were lost on air." + quality: {rare},
		"10.0% of packets were late; 90% of their delay was queueing at neck. " +
			"15.0% were dropped by the queue at neck, and 5.0% were lost on air." + quality: {calmRun(), busyRun()},
	} {
		if got := strings.Join(pooled(runs...).Cases[0].Flows[0].Explain(), " "); got != want {
			t.Errorf("got %q\nwant %q", got, want)
		}
	}
}

func TestExplanationsOfQuality(t *testing.T) {
	const lost = "No source packet was late. 10.0% were lost on air. "
	for _, c := range []struct {
		deadlines      *results.Deadlines
		drops, damaged float64
		want           string
	}{
		{calmRun(), -0.02, 0, lost + "PSNR was 18.00 dB as coded for this path, and 18.02 dB as shown: drops happened to add 0.02 dB."},
		{calmRun(), -0.001, 0, lost + "PSNR was 18.00 dB as coded for this path, and 18.00 dB as shown."},
		{&results.Deadlines{Packets: 10}, 3, 5, "No source packet was missing. 25.0% of all packets sent arrived with wrong bits. " +
			"PSNR was 18.00 dB as coded for this path, and 15.00 dB as shown: drops and wrong bits took 3.00 dB."},
	} {
		flow := results.Subject{Deadlines: c.deadlines}
		for name, mean := range map[string]float64{
			"psnr_coded_db": 18, "psnr_lost_to_drops_db": c.drops, "psnr_lost_to_lateness_db": 0, "sent": 20, "damaged": c.damaged,
		} {
			flow.Metrics = append(flow.Metrics, results.Statistic{Name: name, Estimate: results.Estimate{Mean: mean, Runs: 1}})
		}
		if got := strings.Join(flow.Explain(), " "); got != c.want {
			t.Errorf("got %q\nwant %q", got, c.want)
		}
	}
}

type memoryFile struct{ strings.Builder }

func (*memoryFile) Close() error { return nil }

func TestDeadlineFiles(t *testing.T) {
	files := map[string]*memoryFile{}
	err := pooled(busyRun()).WriteDeadlines(func(name string) (io.WriteCloser, error) {
		files[name] = new(memoryFile)
		return files[name], nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"stages": "among,packets,stage,link,mean_ms,share|arrived,7,coding,,10,0.14|arrived,7,queueing,neck,51.42857142857143,0.72|" +
			"arrived,7,propagation,neck,10,0.14|late,2,coding,,10,0.05|late,2,queueing,neck,180,0.9|late,2,propagation,neck,10,0.05",
		"causes": "fate,place,packets,share|dropped_queue,neck,3,0.3|late,neck,2,0.2",
		"delays": "class,up_to_ms,packets,share_of_sent_within|gold,10,5,0.5|gold,190,2,0.7",
		"missed": "deadline_ms,missed_share_with_decisions_fixed|20,0.5|200,0.3",
		"bursts": "length,bursts|1,1|4,1",
	} {
		want = "variant,flow," + strings.ReplaceAll(want, "|", "\nv,call,") + "\n"
		if got := files["deadlines/"+name+".csv"].String(); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestDeadlinesInJSON(t *testing.T) {
	var file strings.Builder
	var read struct {
		Cases []struct{ Deadlines json.RawMessage }
	}
	if err := pooled(calmRun()).WriteJSON(&file); err != nil || json.Unmarshal([]byte(file.String()), &read) != nil {
		t.Fatalf("%v in\n%s", err, &file)
	}
	const want = `{"call":{"deadline_ms":100,"packets":10,"arrived":{"packets":9,"mean_ms":20,"stages":[` +
		`{"stage":"coding","link":null,"mean_ms":10},{"stage":"propagation","link":"neck","mean_ms":10}]},` +
		`"late":{"packets":0,"mean_ms":null,"stages":[]},"missing":[{"fate":"lost_channel","place":"air","packets":1}],"bursts":{"1":1}}}`
	if got := strings.Join(strings.Fields(string(read.Cases[0].Deadlines)), ""); got != want {
		t.Errorf("got %s", got)
	}
}
