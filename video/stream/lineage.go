package stream

import (
	"cmp"
	"slices"
)

// A run is the frames from one place in decoding order up to, but not including, another.
type run struct{ from, to int }

// A lineage lists for each frame the runs that hold it and all its descendants.
// Real streams need only a few runs a frame, so sums over them take linear time.
type lineage [][]run

func lineageOf(frames []Frame) lineage {
	l := make(lineage, len(frames))
	for n, frame := range slices.Backward(frames) {
		l[n] = merge(append(l[n], run{n, n + 1}))
		for _, back := range frame.Parents {
			if back <= n {
				l[n-back] = append(l[n-back], l[n]...)
			}
		}
	}
	return l
}

func merge(runs []run) []run {
	slices.SortFunc(runs, func(a, b run) int { return cmp.Compare(a.from, b.from) })
	merged := runs[:1]
	for _, r := range runs[1:] {
		if last := &merged[len(merged)-1]; r.from <= last.to {
			last.to = max(last.to, r.to)
		} else {
			merged = append(merged, r)
		}
	}
	return slices.Clone(merged)
}

// reach returns how many frames cannot be decoded without frame n, itself included.
func (l lineage) reach(n int) (count int) {
	for _, r := range l[n] {
		count += r.to - r.from
	}
	return count
}

// sum adds up a value over frame n and its descendants, given its totals from each frame to the end.
func (l lineage) sum(n int, totals []float64) (sum float64) {
	for _, r := range l[n] {
		sum += totals[r.from] - totals[r.to]
	}
	return sum
}

// inherited adds up a value over each frame and its ancestors.
func (l lineage) inherited(value func(n int) float64) []float64 {
	sums := make([]float64, len(l)+1)
	for n, runs := range l {
		v := value(n)
		for _, r := range runs {
			sums[r.from] += v
			sums[r.to] -= v
		}
	}
	for n := 1; n < len(l); n++ {
		sums[n] += sums[n-1]
	}
	return sums[:len(l)]
}
