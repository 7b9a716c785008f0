// Package split shares a video flow's spare capacity between parity and link
// retries (Connie 2008, chapter 5). It fits a model of distortion to simulated
// runs, searches for the best setting, and sets its forecast beside the result.
package split

import (
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// The groups of packets that are protected apart. Unpartitioned video has only the first.
const (
	headers = iota // partition A
	texture        // partitions B and C
	groups
)

// losses are the shares of each group's packets that are missing.
type losses [groups]float64

// A model gives the mean squared error at some losses (5.13). With no texture group, it is the line of (5.12).
type model struct {
	// The error with nothing lost, and what the fit puts it at with all of each group lost.
	lossless float64
	lost     [groups]float64
	// explained is the share of the samples' variance that it accounts for.
	explained float64
}

// weights are the chances that a slice lacks its headers, and its texture alone.
func (l losses) weights() [groups]float64 {
	return [groups]float64{l[headers], (1 - l[headers]) * l[texture]}
}

func (m *model) mse(l losses) float64 {
	mse := m.lossless
	for group, weight := range l.weights() {
		mse += weight * (m.lost[group] - m.lossless)
	}
	return mse
}

// A sample is the mean of some runs.
type sample struct {
	losses
	mse float64
}

// fit takes the error without loss as measured, and finds those of so many groups by least squares.
func fit(lossless float64, samples []sample, count int) (model, error) {
	m := model{lossless: lossless, lost: [groups]float64{lossless, lossless}}
	weights, added := mat.NewDense(len(samples), count, nil), mat.NewVecDense(len(samples), nil)
	for i, s := range samples {
		row := s.weights()
		weights.SetRow(i, row[:count])
		added.SetVec(i, s.mse-lossless)
	}
	var slopes mat.VecDense
	if err := slopes.SolveVec(weights, added); err != nil {
		return m, err
	}
	for group := range count {
		m.lost[group] += max(0, slopes.AtVec(group))
	}
	fitted, measured := []float64{lossless}, []float64{lossless}
	for _, s := range samples {
		fitted, measured = append(fitted, m.mse(s.losses)), append(measured, s.mse)
	}
	m.explained = stat.RSquaredFrom(fitted, measured, nil)
	return m, nil
}
