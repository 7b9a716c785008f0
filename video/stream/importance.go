package stream

import (
	"cmp"
	"context"
	"slices"
	"sync"
)

const (
	// minGain keeps every frame worth sending when that costs nothing.
	minGain = 1e-3
	// startingShare of a frame's harm is the least gain that the fit starts it with.
	startingShare = 0.01
	fittingRounds = 200
)

// Importance says what a frame is worth, in luma MSE summed over frames.
// Without pictures, the unit is a frame that cannot be decoded.
type Importance struct {
	// Harm is the extra error over all frames when this one alone is lost.
	Harm float64
	// Gain is the error that the frame removes if its ancestors all arrive too,
	// in Chou and Miao's additive model. It is positive.
	Gain float64
}

// Importance returns that of each frame of one pass, by encoding and in decoding
// order. It is worked out once, and must not be changed.
func (s *Stream) Importance(ctx context.Context) ([][]Importance, error) {
	return s.importance.get(func() ([][]Importance, error) {
		all, failures := make([][]Importance, s.Encodings()), make([]error, s.Encodings())
		var group sync.WaitGroup
		for encoding := range all {
			group.Go(func() { all[encoding], failures[encoding] = s.weigh(ctx, encoding) })
		}
		group.Wait()
		return all, cmp.Or(failures...)
	})
}

func (s *Stream) weigh(ctx context.Context, encoding int) ([]Importance, error) {
	family := lineageOf(s.versions[encoding].frames)
	weights := make([]Importance, s.Len())
	if !s.Viewable() {
		for n := range weights {
			weights[n] = Importance{Harm: float64(family.reach(n)), Gain: 1}
		}
		return weights, nil
	}
	harms, err := s.measureHarm(ctx, encoding, family)
	if err != nil {
		return nil, err
	}
	for n, gain := range fitGains(harms, family) {
		weights[n] = Importance{Harm: harms[n], Gain: gain}
	}
	return weights, nil
}

// fitGains returns positive gains whose sum over each frame and its descendants
// is near that frame's harm. Subtracting the descendants' gains from the harm
// would be exact, but goes negative where a frame does less harm than its child.
// So that is only the start for Richardson and Lucy's multiplicative updates,
// which keep gains positive and lower the I-divergence of the sums from the harms.
func fitGains(harms []float64, family lineage) []float64 {
	gains, totals := make([]float64, len(harms)), make([]float64, len(harms)+1)
	for n, harm := range slices.Backward(harms) {
		totals[n] = totals[n+1]
		gains[n] = max(harm-family.sum(n, totals), startingShare*harm/float64(family.reach(n)), minGain)
		totals[n] += gains[n]
	}
	ancestors := family.inherited(func(int) float64 { return 1 })
	for range fittingRounds {
		ratios := family.inherited(func(n int) float64 { return harms[n] / family.sum(n, totals) })
		for n := range slices.Backward(gains) {
			gains[n] = max(gains[n]*ratios[n]/ancestors[n], minGain)
			totals[n] = totals[n+1] + gains[n]
		}
	}
	return gains
}
