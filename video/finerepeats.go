package video

import "github.com/vidsim/vidsim/video/internal/optimize"

// fineRepeats chooses which lost pieces of a fine layer go again. Each takes the
// place of the end of the new frame's stream, so it must be worth more than that.
type fineRepeats struct {
	// The latest frame's first piece went this way, and its last was expected to gain this much for each byte.
	way      Way
	marginal float64
	ways     []Way
}

func (f *fineRepeats) follow(pieces []piece) {
	if n := len(pieces); n > 0 {
		f.way, f.marginal = pieces[0].Way, (expectedGain(pieces)-expectedGain(pieces[:n-1]))/float64(pieces[n-1].size)
	}
}

// choose returns a way for each of a request's repeats, and takes what they spend from it.
func (f *fineRepeats) choose(r *Request) []Way {
	left := f.pick(*r)
	for r.reconsiders(f.ways) {
		left = f.pick(*r)
	}
	*r = left
	return f.ways
}

func (f *fineRepeats) pick(r Request) (left Request) {
	f.ways = f.ways[:0]
	free, start, refused := r.Free, max(r.Free, r.Slots[0].Ready), -1
	for _, repeat := range r.Repeats {
		t := r.transport(f.way)
		load := t.Load(repeat.Size)
		leaves := max(free, repeat.Ready) + load.Time
		pays := repeat.Worth*(1-load.Loss(repeat.Due-leaves)) > max(0, f.marginal*float64(repeat.Size), r.Goal.leastWorth*float64(load.Cost))
		if repeat.Frame == refused || repeat.Withdrawn || !pays || !affords(&r, &load) || !r.allows(repeat.Offer, f.way.Class) {
			f.ways, refused = append(f.ways, unsentWay), repeat.Frame // whose later pieces are of no use without it
			continue
		}
		f.ways, free, start = append(f.ways, f.way), leaves, start+load.Time
		r.Time, r.Goal.Cost, r.Goal.Energy = r.Time-load.Time, r.Goal.Cost-load.Cost, r.Goal.Energy-load.Energy
	}
	r.Free = start
	return r
}

func affords(r *Request, load *optimize.Load) bool {
	return load.Time < r.Time && load.Cost <= max(r.Goal.Cost, 0) && (!r.Goal.LimitsEnergy || load.Energy <= r.Goal.Energy)
}
