package results

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// An Estimate is the mean of a number over repeated runs.
type Estimate struct {
	// Mean is NaN if no run defined the number.
	Mean float64
	// CI95 is the half-width of Student's 95% interval of the mean. It is NaN
	// for fewer than two runs.
	CI95 float64
	// Runs counts the runs in which the number was defined.
	Runs int
}

// ClearOfZero reports whether there is an interval, and zero is outside it.
func (e Estimate) ClearOfZero() bool { return math.Abs(e.Mean) > e.CI95 }

// A sample gathers numbers in constant memory. Its spread is kept by Welford's
// method, which loses no digits when the spread is small beside the mean.
type sample struct {
	count                int
	total, mean, squares float64
}

func defined(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

func (s *sample) add(value float64) {
	if !defined(value) {
		return
	}
	s.count++
	s.total += value
	step := value - s.mean
	s.mean += step / float64(s.count)
	s.squares += step * (value - s.mean)
}

func (s *sample) estimate() Estimate {
	e := Estimate{Mean: s.mean, CI95: math.NaN(), Runs: s.count}
	n := float64(s.count)
	switch {
	case s.count == 0:
		e.Mean = math.NaN()
	case s.count == 1:
	case s.squares == 0:
		e.CI95 = 0
	default:
		// The total is exact for counts, where the running mean gathers stray digits.
		e.Mean = s.total / n
		e.CI95 = student975(n-1) * math.Sqrt(s.squares/(n-1)/n)
	}
	return e
}

func student975(freedom float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975)
}
