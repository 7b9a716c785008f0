package campaign

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
)

// matching makes a case for each index of the case that it matches, or -1.
func matching(targets ...int) []spec.Case {
	cases := make([]spec.Case, len(targets))
	for i, target := range targets {
		if target >= 0 {
			cases[i].Match = &spec.Match{Case: target}
		}
	}
	return cases
}

func tag(caseIndex, number int) *results.Run {
	return &results.Run{Flows: []results.Measures{{Name: fmt.Sprint(caseIndex, "/", number)}}}
}

// A trial is a campaign whose jobs take a given time on a fake clock, and fail if that is zero.
type trial struct {
	targets []int
	seconds [][]int // by round and case
	workers int
}

func drawTrial(t *rapid.T) trial {
	order := rapid.Permutation([]int{0, 1, 2, 3, 4}).Draw(t, "order")
	targets := make([]int, len(order))
	for i, c := range order {
		targets[c] = rapid.SampledFrom(append([]int{-1}, order[:i]...)).Draw(t, "match")
	}
	return trial{
		targets: targets, workers: rapid.IntRange(1, 4).Draw(t, "workers"),
		seconds: rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, 9), len(order), len(order)), 1, 12).Draw(t, "seconds"),
	}
}

func (tr trial) fails(caseIndex, number int) bool {
	return caseIndex >= 0 && (tr.seconds[number-1][caseIndex] == 0 || tr.fails(tr.targets[caseIndex], number))
}

func (tr trial) run(t *rapid.T) (rounds []*round) {
	var running atomic.Int64
	s := &scheduler{runs: len(tr.seconds), workers: tr.workers, finished: func(job, error) {}, fold: func(r *round) { rounds = append(rounds, r) }}
	s.simulate = func(_ context.Context, j job) outcome {
		defer running.Add(-1)
		if running.Add(1) > int64(tr.workers) {
			t.Errorf("more than %d jobs at once", tr.workers)
		}
		if target := tr.targets[j.caseIndex]; target >= 0 && j.matched.run.Flows[0].Name != tag(target, j.number).Flows[0].Name {
			t.Errorf("job %d/%d was given %v", j.caseIndex, j.number, j.matched.run)
		}
		time.Sleep(time.Duration(tr.seconds[j.number-1][j.caseIndex]) * time.Second)
		if tr.seconds[j.number-1][j.caseIndex] == 0 {
			return outcome{err: errors.New("broken")}
		}
		return outcome{run: tag(j.caseIndex, j.number)}
	}
	s.run(context.Background(), matching(tr.targets...))
	return rounds
}

func TestRoundsComeWholeAndInOrderWhateverTheTiming(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tr := drawTrial(t)
		var rounds []*round
		rapid.SyncTest(t, func(t *rapid.T) { rounds = tr.run(t) })
		if len(rounds) != len(tr.seconds) {
			t.Fatalf("%d rounds of %d", len(rounds), len(tr.seconds))
		}
		for i, r := range rounds {
			for c, o := range r.outcomes {
				if o == nil || r.number != i+1 || (o.err != nil) != tr.fails(c, i+1) || o.err == nil && o.run.Flows[0].Name != tag(c, i+1).Flows[0].Name {
					t.Fatalf("round %d, numbered %d, has %+v for case %d", i+1, r.number, o, c)
				}
			}
		}
	})
}

func TestMatchesLeaveNoWorkerIdle(t *testing.T) {
	for _, targets := range [][]int{
		{-1, 0, 0, -1, 3, 3, -1, 6, 6, -1, 9, 9}, // as in service-classes
		{-1, -1, -1, 2},                          // the matched case comes late in the file
	} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			s := &scheduler{runs: 1, workers: 2, finished: func(job, error) {}, fold: func(*round) {}, simulate: func(context.Context, job) outcome {
				time.Sleep(time.Second)
				return outcome{run: new(results.Run)}
			}}
			s.run(t.Context(), matching(targets...))
			if took := time.Since(start).Seconds(); took != float64(len(targets)/2) {
				t.Errorf("%d jobs of a second took %v s on two workers", len(targets), took)
			}
		})
	}
}

func TestASlowRunDoesNotLetOutcomesPileUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		waiting, most := 0, 0
		s := &scheduler{
			runs: 1000, workers: 2, fold: func(*round) { waiting-- },
			finished: func(job, error) { waiting, most = waiting+1, max(most, waiting+1) },
			simulate: func(_ context.Context, j job) outcome {
				if j.number == 1 {
					time.Sleep(time.Hour)
				}
				return outcome{run: new(results.Run)}
			},
		}
		s.run(t.Context(), matching(-1))
		if waiting != 0 || most != 2*roundsAheadPerWorker {
			t.Errorf("%d outcomes waited at once, and %d still do", most, waiting)
		}
	})
}
