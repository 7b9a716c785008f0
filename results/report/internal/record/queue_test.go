package record_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/results/report/internal/record"
	"github.com/vidsim/vidsim/sim"
)

func decoded(t rapid.TB, r *record.Recorder) *record.Recording {
	t.Helper()
	data, err := r.Bytes()
	if err != nil {
		t.Fatal(err)
	}
	recording, err := record.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	return recording
}

func TestQueueAgreesWithCountingEachNanosecond(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lengths := make([]int, rapid.IntRange(1, 3000).Draw(t, "duration"))
		r := record.New(record.Setup{Duration: sim.Time(len(lengths)), Cases: 1})
		watch, now := r.Queue("neck"), 0
		for range rapid.IntRange(0, 40).Draw(t, "changes") {
			now += rapid.IntRange(0, 200).Draw(t, "gap")
			waiting := rapid.IntRange(0, 9).Draw(t, "waiting")
			watch(sim.Time(now), waiting)
			for i := now; i < len(lengths); i++ {
				lengths[i] = waiting
			}
		}
		queues, waited := decoded(t, r).Queues, false
		for _, length := range lengths {
			waited = waited || length > 0
		}
		if waited != (len(queues) == 1) {
			t.Fatalf("packets waited: %v, but there are %d queues", waited, len(queues))
		}
		for _, q := range queues {
			checkSteps(t, q, lengths)
		}
	})
}

func checkSteps(t *rapid.T, q record.Queue, lengths []int) {
	for i := 0; len(lengths) > 0; i++ {
		step := lengths[:min(int(q.Step), len(lengths))]
		sum, peak := 0, 0
		for _, length := range step {
			sum, peak = sum+length, max(peak, length)
		}
		if mean := float64(sum) / float64(len(step)); !(math.Abs(float64(q.Mean[i])-mean) <= 1e-5) || int(q.Peak[i]) != peak {
			t.Fatalf("step %d has mean %v and peak %d, not %v and %d", i, q.Mean[i], q.Peak[i], mean, peak)
		}
		lengths = lengths[len(step):]
	}
}

func TestOnlyTheFullestQueuesAreKept(t *testing.T) {
	r := record.New(record.Setup{Duration: sim.Second, Cases: 1})
	for i, waiting := range []int{2, 0, 9, 1, 5} {
		r.Queue(string(rune('a'+i)))(0, waiting)
	}
	kept := ""
	for _, q := range decoded(t, r).Queues {
		kept += q.Link
	}
	if kept != "cea" {
		t.Errorf("kept %q", kept)
	}
}
