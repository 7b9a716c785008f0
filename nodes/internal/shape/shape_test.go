package shape

import (
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

const period = 40 * sim.Millisecond

// film repeats IPBBPBBPBB in decoding order. Each frame takes its type's share of a period.
func film(gops int, times [3]float64, backlog sim.Time) (frames []Frame) {
	for n := range 10 * gops {
		f, place := Frame{Ready: sim.Time(n) * period}, n%10
		switch {
		case place == 0:
		case place == 1:
			f.Rank, f.Parents = Rank{1, place}, []int{1}
		case place%3 == 1:
			f.Rank, f.Parents = Rank{1, place}, []int{3}
		default:
			f.Rank, f.Parents = Rank{Type: 2}, []int{(place-2)%3 + 1}
		}
		f.Time, f.Latest = period.Scale(times[f.Rank.Type]), f.Ready+backlog
		frames = append(frames, f)
	}
	return frames
}

// send goes through the frames as a sender would, and returns how many of each type it kept.
func send(t *testing.T, frames []Frame) (kept [3]int) {
	var d Dropper
	var free sim.Time
	dropped := make([]bool, len(frames))
	for n := range frames {
		ahead := frames[n:min(n+50, len(frames))]
		for i := range ahead {
			for _, back := range ahead[i].Parents {
				ahead[i].Orphan = ahead[i].Orphan || back > i && dropped[n+i-back]
			}
		}
		if dropped[n] = !d.Keeps(ahead, free); dropped[n] {
			continue
		}
		f := frames[n]
		if free = max(free, f.Ready) + f.Time; free > f.Latest || f.Orphan {
			t.Fatalf("frame %d is kept, but is late or has lost a parent: %+v", n, f)
		}
		kept[f.Rank.Type]++
	}
	return kept
}

func TestFramesGoInOrderOfType(t *testing.T) {
	const gops = 40
	for _, c := range []struct {
		times [3]float64
		// want is for each GOP of 1 I, 3 P and 6 B frames, which has 10 periods.
		want [3]float64
	}{
		{[3]float64{3, 1, 0.5}, [3]float64{1, 3, 6}},
		{[3]float64{4, 1, 1}, [3]float64{1, 3, 3}},
		{[3]float64{4, 3, 2}, [3]float64{1, 2, 0}},
		{[3]float64{10, 6, 5}, [3]float64{1, 0, 0}},
	} {
		for kind, kept := range send(t, film(gops, c.times, 12*period)) {
			if got := float64(kept) / gops; got < c.want[kind]-0.01 || got > c.want[kind]+0.3 { // the backlog adds a few
				t.Errorf("times %v: kept %.2f of type %d in each GOP, want %g", c.times, got, kind, c.want[kind])
			}
		}
	}
}

func TestKeptFramesAreInTimeAndHaveTheirParents(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		frames := film(8, [3]float64{5, 2, 1}, sim.Time(2+random.IntN(20))*period)
		for i := range frames {
			frames[i].Time = frames[i].Time.Scale(2 * random.Float64())
		}
		if send(t, frames) == [3]int{} {
			t.Fatal("nothing was kept")
		}
	}
}

func TestShare(t *testing.T) {
	frames := film(1, [3]float64{2, 2, 2}, 10*period)
	if got := Share(frames, 0, 10*period, 5*period); got != 0.75 {
		t.Errorf("20 periods of video in 15: share %g", got)
	}
	if got := Share(frames, 9*period, 100*period, 0); got != 0.5 {
		t.Errorf("one period left for a first frame of two: share %g", got)
	}
}
