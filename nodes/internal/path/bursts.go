package path

import "github.com/vidsim/vidsim/sim"

// burstCorrelation returns the correlation between neighbouring packets' losses
// that gives runs of the given mean length.
func burstCorrelation(loss, meanBurst float64) float64 {
	if loss >= 1 || meanBurst <= 1 {
		return 0
	}
	return max(0, 1-1/(meanBurst*(1-loss)))
}

// learnBursts measures the runs of missed packets that are over before the
// sender can react. Longer ones are changes in the path, which it follows.
func (t *Tracker) learnBursts(index int) float64 {
	reaction := 2 * (t.roundTrip + t.period)
	var arrived, missed, bursts, run float64
	var runStart sim.Time
	for i := range t.log.Len() {
		switch tx := t.log.At(i); {
		case tx.class != index:
		case tx.arrived <= tx.due:
			if run > 0 && tx.sent-runStart <= reaction {
				missed, bursts = missed+run, bursts+1
			}
			arrived, run = arrived+1, 0
		case tx.arrived != sim.Never || t.absence(tx, t.first+uint64(i)) > tx.due-tx.sent:
			if run++; run == 1 {
				runStart = tx.sent
			}
		}
	}
	if bursts == 0 {
		return 0
	}
	// One more burst, as long as chance would make it, keeps a few from saying too much.
	loss := missed / (missed + arrived)
	return burstCorrelation(loss, (missed+1/(1-loss))/(bursts+1))
}
