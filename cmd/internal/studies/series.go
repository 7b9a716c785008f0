package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A value is a number and, if it is a mean over runs, what each of them gave.
type value struct {
	mean   float64
	perRun []float64
}

// A series is most often a row of a table.
type series []value

func overRuns(perRun []float64) value { return value{stat.Mean(perRun, nil), perRun} }

// ci95 is the half-width of Student's interval, or NaN if there is none.
func (v value) ci95() float64 {
	n := float64(len(v.perRun))
	if n < 2 {
		return math.NaN()
	}
	return distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * stat.StdDev(v.perRun, nil) / math.Sqrt(n)
}

func constants(numbers ...float64) (s series) {
	for _, number := range numbers {
		s = append(s, value{mean: number})
	}
	return s
}

func parseNumbers(texts ...string) (s series, err error) {
	for _, text := range texts {
		number, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return nil, err
		}
		s = append(s, value{mean: number})
	}
	return s, nil
}

func numbers(list string) (series, error) { return parseNumbers(strings.Fields(list)...) }

func (s series) means() (means []float64) {
	for _, v := range s {
		means = append(means, v.mean)
	}
	return means
}

func (s series) apply(f func(value) float64) (result series) {
	for _, v := range s {
		result = append(result, value{mean: f(v)})
	}
	return result
}

// combine works on two series of one length. A single value goes with each of the other's.
func combine(a, b series, f func(a, b value) value) (result series, err error) {
	if len(a) != len(b) && len(a) != 1 && len(b) != 1 {
		return nil, fmt.Errorf("%d values do not go with %d", len(a), len(b))
	}
	for i := range max(len(a), len(b)) {
		result = append(result, f(a[i%len(a)], b[i%len(b)]))
	}
	return result, nil
}

// subtract pairs the runs, where both sides have the same ones.
func subtract(a, b series) (series, error) {
	return combine(a, b, func(a, b value) value {
		if a.perRun == nil || len(a.perRun) != len(b.perRun) {
			return value{mean: a.mean - b.mean}
		}
		return overRuns(floats.SubTo(make([]float64, len(a.perRun)), a.perRun, b.perRun))
	})
}

func add(a, b series) (series, error) {
	return combine(a, b, func(a, b value) value { return value{mean: a.mean + b.mean} })
}

func divide(a, b series) (series, error) {
	return combine(a, b, func(a, b value) value { return value{mean: a.mean / b.mean} })
}

// excess is the share by which a is above b.
func excess(a, b series) (series, error) {
	return combine(a, b, func(a, b value) value { return value{mean: a.mean/b.mean - 1} })
}

func plus(term float64, s series) series {
	return s.apply(func(v value) float64 { return v.mean + term })
}

func times(factor float64, s series) series {
	return s.apply(func(v value) float64 { return v.mean * factor })
}

func decibels(s series) series {
	return s.apply(func(v value) float64 { return 10 * math.Log10(v.mean) })
}

func margins(s series) series { return s.apply(value.ci95) }

// marginsInDecibels are the intervals of powers, such as an MSE.
func marginsInDecibels(s series) series {
	return decibels(s.apply(func(v value) float64 { return 1 + v.ci95()/v.mean }))
}

// best returns the greatest of each group of so many values.
func best(group int, s series) (result series, err error) {
	if group < 1 || len(s)%group != 0 {
		return nil, fmt.Errorf("%d values do not make groups of %d", len(s), group)
	}
	for values := range slices.Chunk(s, group) {
		result = append(result, value{mean: slices.Max(values.means())})
	}
	return result, nil
}

// where keeps the values whose keys are from least to most.
func where(least, most float64, keys, s series) (kept series, err error) {
	if len(keys) != len(s) {
		return nil, fmt.Errorf("%d keys do not go with %d values", len(keys), len(s))
	}
	for i, key := range keys {
		if key.mean >= least && key.mean <= most {
			kept = append(kept, s[i])
		}
	}
	if kept == nil {
		return nil, fmt.Errorf("no key is from %g to %g", least, most)
	}
	return kept, nil
}

// reach returns the x at which straight lines through the points first rise to a level.
func reach(level float64, xs, ys series) (series, error) {
	if len(xs) != len(ys) {
		return nil, fmt.Errorf("%d places do not go with %d values", len(xs), len(ys))
	}
	i := slices.IndexFunc(ys, func(y value) bool { return y.mean >= level })
	if i < 1 {
		return nil, errors.New("the curve does not rise through that level")
	}
	share := (level - ys[i-1].mean) / (ys[i].mean - ys[i-1].mean)
	return constants(xs[i-1].mean + share*(xs[i].mean-xs[i-1].mean)), nil
}

// nth picks one value. Its place, from 0, is text because the fields of rows are.
func nth(place string, s series) (series, error) {
	i, err := strconv.Atoi(place)
	if err != nil || i < 0 || i >= len(s) {
		return nil, fmt.Errorf("%q is no place among %d values", place, len(s))
	}
	return s[i : i+1], nil
}
