package campaign

import (
	"fmt"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// timesOf returns the duration and the warm-up of a case.
type timesOf func(caseIndex int) (duration, warmup sim.Time)

// warnOf says what a reader of a summary should know.
func warnOf(summary *results.Summary, times timesOf, warn func(string)) {
	warnOfGaps(summary, warn)
	warnOfDraining(summary, times, warn)
}

// warnOfGaps points out means that leave out some runs, since those that are
// left may be the lucky ones.
func warnOfGaps(summary *results.Summary, warn func(string)) {
	first, gaps := "", 0
	for _, summed := range summary.Cases {
		for _, subjects := range [][]results.Subject{summed.Flows, summed.Links} {
			for _, subject := range subjects {
				for _, m := range subject.Metrics {
					if m.Runs == 0 || m.Runs == summed.Runs {
						continue
					}
					if gaps++; gaps == 1 {
						first = fmt.Sprintf("%s of %q in case %q is defined in only %d of %d runs, and its mean is over those",
							m.Name, subject.Name, summed.Label(), m.Runs, summed.Runs)
					}
				}
			}
		}
	}
	if gaps > 0 {
		warn(first + andMore(gaps-1) + "; see the runs column of summary.csv")
	}
}

// warnOfDraining points out a run that is short against a queue. What fills the
// queue arrives after the end, and so lifts throughputs above the link's rate.
func warnOfDraining(summary *results.Summary, times timesOf, warn func(string)) {
	const tolerated = 0.1
	for i, summed := range summary.Cases {
		duration, warmup := times(i)
		measured := duration - warmup
		for _, link := range summed.Links {
			wait, _ := link.Metric("wait_mean_ms")
			if measured > 0 && wait.Mean*float64(sim.Millisecond) > max(tolerated*float64(measured), float64(warmup)) {
				warn(fmt.Sprintf("in case %q, packets wait %.4g ms at %q, and only %v is measured; throughputs include what drains "+
					"after the end, and can exceed the link's rate, so raise duration or warmup", summed.Label(), wait.Mean, link.Name, measured))
				return
			}
		}
	}
}
