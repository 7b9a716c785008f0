package optimize

import "github.com/vidsim/vidsim/sim"

// A load's chance of loss has two parts, for those who choose a radio's power apart from the rest.

// RadioLoss returns the probability that radios drop or damage any fragment.
func (l *Load) RadioLoss() float64 {
	arrives := 1 - l.damage
	for range l.packets {
		arrives *= 1 - l.radioLoss
	}
	return 1 - arrives
}

// Timely returns the probability that the last fragment, if it leaves slack
// before it is due, is neither late nor lost by anything but a radio.
func (l *Load) Timely(slack sim.Time) float64 { return 1 - l.curve.At(slack-l.transit) }
