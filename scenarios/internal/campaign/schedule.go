package campaign

import (
	"context"
	"errors"
	"slices"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
	"github.com/vidsim/vidsim/video"
)

// A job is one run of one case.
type job struct {
	caseIndex, number int
	// matched is the outcome that this run is tied to, or nil.
	matched *outcome
	// isMatched is true if some other run is tied to this one.
	isMatched bool
}

// An outcome has a run or an error.
type outcome struct {
	run *results.Run
	// spending holds each video flow's frames, if the job is matched.
	spending map[string][]video.Spending
	err      error
}

// A round holds the outcomes of one run number, by case. Those of jobs that
// never started are nil.
type round struct {
	number   int
	outcomes []*outcome
	pending  int
}

// roundsAheadPerWorker bounds the outcomes that wait for a slow run of an
// earlier round, and so the memory.
const roundsAheadPerWorker = 8

var errMatchFailed = errors.New("the run that it matches failed")

// A scheduler runs jobs in parallel, each after the one it matches, and hands
// over whole rounds in order.
type scheduler struct {
	runs, workers int
	simulate      func(context.Context, job) outcome
	// finished and fold are called on the goroutine that calls run.
	finished func(job, error)
	fold     func(*round)

	cases     int
	unmatched []int   // the cases that wait for none, those that others wait for first
	followers [][]int // by case, those that match it

	open   []*round
	opened int
	ready  []job
}

func (s *scheduler) order(cases []spec.Case) {
	s.cases, s.followers = len(cases), make([][]int, len(cases))
	for i, c := range cases {
		if c.Match == nil {
			s.unmatched = append(s.unmatched, i)
		} else {
			s.followers[c.Match.Case] = append(s.followers[c.Match.Case], i)
		}
	}
	slices.SortStableFunc(s.unmatched, func(a, b int) int { return len(s.followers[b]) - len(s.followers[a]) })
}

// run starts no more jobs once ctx is cancelled, and then folds the unfinished rounds too.
func (s *scheduler) run(ctx context.Context, cases []spec.Case) {
	s.order(cases)
	type report struct {
		job     job
		outcome outcome
	}
	reports := make(chan report)
	for running := 0; ; running-- {
		for ; running < s.workers && ctx.Err() == nil && s.hasReady(); running++ {
			next := s.ready[0]
			s.ready[0], s.ready = job{}, s.ready[1:]
			go func() { reports <- report{next, s.simulate(ctx, next)} }()
		}
		if running == 0 {
			break
		}
		r := <-reports
		if r.outcome.err == nil || ctx.Err() == nil {
			s.settle(r.job, r.outcome)
		}
		for len(s.open) > 0 && s.open[0].pending == 0 {
			s.fold(s.open[0])
			s.open[0], s.open = nil, s.open[1:]
		}
	}
	for _, unfinished := range s.open {
		s.fold(unfinished)
	}
}

// hasReady opens the next round if there is nothing else to do.
func (s *scheduler) hasReady() bool {
	if len(s.ready) == 0 && s.opened < s.runs && len(s.open)/roundsAheadPerWorker < s.workers {
		s.opened++
		s.open = append(s.open, &round{number: s.opened, outcomes: make([]*outcome, s.cases), pending: s.cases})
		for _, i := range s.unmatched {
			s.ready = append(s.ready, s.newJob(i, s.opened, nil))
		}
	}
	return len(s.ready) > 0
}

func (s *scheduler) newJob(caseIndex, number int, matched *outcome) job {
	return job{caseIndex: caseIndex, number: number, matched: matched, isMatched: len(s.followers[caseIndex]) > 0}
}

func (s *scheduler) settle(j job, o outcome) {
	r := s.open[j.number-s.open[0].number]
	r.outcomes[j.caseIndex] = &outcome{run: o.run, err: o.err}
	r.pending--
	s.finished(j, o.err)
	for _, i := range s.followers[j.caseIndex] {
		if follower := s.newJob(i, j.number, &o); o.err == nil {
			s.ready = append(s.ready, follower)
		} else {
			s.settle(follower, outcome{err: errMatchFailed})
		}
	}
}
