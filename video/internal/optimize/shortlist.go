package optimize

// fewBranches are as quick to try as to sift.
const fewBranches = 12

// corners holds a branch's score at the extremes of what is not its own: the
// distortion if it is lost, and the next packet's chance of loss.
type corners [4]float64

// shortlist sets the branches of layer l that are worth trying from the given
// survivors: those that no other beats at all four corners while being as quick.
func (t *trellis) shortlist(l, next *layer, survivors []label, s *search) {
	t.listed, t.listedWorst = t.listed[:0], t.listedWorst[:0]
	if len(l.branches) <= fewBranches || s.goal != nil {
		for i := range l.branches {
			t.listed = append(t.listed, int32(i))
		}
		return
	}
	lost := [2]float64{survivors[0].ifLost, survivors[0].ifLost}
	for i := range survivors {
		lost[0], lost[1] = min(lost[0], survivors[i].ifLost), max(lost[1], survivors[i].ifLost)
	}
	for i := range l.branches {
		b := &l.branches[i]
		best, worst := l.scores(b, b.leastLoss, lost, next, s), l.scores(b, b.mostLoss, lost, next, s)
		for c := range best {
			best[c], worst[c] = min(best[c], worst[c]), max(best[c], worst[c])
		}
		if !t.beaten(l, b, &best) {
			t.listed, t.listedWorst = append(t.listed, int32(i)), append(t.listedWorst, worst)
		}
	}
}

func (l *layer) scores(b *branch, loss float64, lost [2]float64, next *layer, s *search) (c corners) {
	own := b.offset + s.multiplier*float64(b.price) + (b.received+loss*b.gamble)*(1-loss)
	passed := l.passedOn(b, loss)
	for i := range c {
		c[i] = own + loss*lost[i&1] + [2]float64{next.leastLoss, next.mostLoss}[i>>1]*passed
	}
	return c
}

func (t *trellis) beaten(l *layer, b *branch, best *corners) bool {
	for i := len(t.listed) - 1; i >= 0; i-- {
		worst, rival := &t.listedWorst[i], &l.branches[t.listed[i]]
		if worst[0] <= best[0] && worst[1] <= best[1] && worst[2] <= best[2] && worst[3] <= best[3] &&
			rival.Time <= b.Time && rival.parity.Time <= b.parity.Time {
			return true
		}
	}
	return false
}
