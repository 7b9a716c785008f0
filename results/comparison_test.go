package results_test

import (
	"encoding/json"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/results"
)

func compareSides(paired bool, first, second []float64) results.ComparedCase {
	c := &results.Comparison{Paired: paired}
	c.Add([2]string{}, func(yield func([2]*results.Run) bool) {
		for i := range first {
			yield([2]*results.Run{runOf(first[i]), runOf(second[i])})
		}
	})
	return c.Cases[0]
}

func TestOnlyRunsThatBothSidesHaveArePaired(t *testing.T) {
	c := compareSides(true, []float64{1, 2, 4, unfinished}, []float64{11, 13, 16, 1000})
	// The differences are 10, 11 and 12, with a standard deviation of 1.
	checkEstimate(t, "difference", c.Metrics[0].Difference, results.Estimate{Mean: 11, CI95: 4.3027 / math.Sqrt(3), Runs: 3})
	if c.Runs != [2]int{3, 3} || c.Unpaired != [2]int{0, 1} || c.Metrics[0].Sides[1].Mean != 40.0/3 {
		t.Errorf("got %+v", c)
	}
}

func TestUnpairedIntervalsAreWelchs(t *testing.T) {
	for name, c := range map[string]struct {
		first, second []float64
		want          results.Estimate
	}{
		// Equal spreads and sizes give 4 degrees of freedom; one side without spread leaves the other's 2.
		"equal spreads": {[]float64{1, 2, 3}, []float64{13, 11, 12}, results.Estimate{Mean: 10, CI95: 2.7764 * math.Sqrt(2.0/3), Runs: 3}},
		"one spread":    {[]float64{2, 2, unfinished}, []float64{13, 11, 12}, results.Estimate{Mean: 10, CI95: 4.3027 / math.Sqrt(3), Runs: 2}},
		"no spread":     {[]float64{2, 2}, []float64{3, 3}, results.Estimate{Mean: 1, Runs: 2}},
		"a single run":  {[]float64{2, unfinished}, []float64{3, 5}, results.Estimate{Mean: 2, CI95: nan, Runs: 1}},
	} {
		checkEstimate(t, name, compareSides(false, c.first, c.second).Metrics[0].Difference, c.want)
	}
}

func TestAMetricSurvivesJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := results.Metric{Name: rapid.String().Draw(t, "name"), Value: rapid.OneOf(rapid.Float64(), rapid.Just(nan)).Draw(t, "value")}
		var got results.Metric
		data, err := json.Marshal(want)
		if err == nil {
			err = json.Unmarshal(data, &got)
		}
		isSame := got.Value == want.Value || math.IsNaN(got.Value) && math.IsNaN(want.Value)
		if err != nil || got.Name != want.Name || !isSame {
			t.Fatalf("%s gave %v, %v", data, got, err)
		}
	})
}
