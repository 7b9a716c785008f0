package quantity

import (
	"math"
	"strings"
	"testing"
)

func TestRadioUnitsInAnyCase(t *testing.T) {
	watts := func(text string) (float64, error) {
		power, err := Power(text)
		return float64(power), err
	}
	for _, c := range []struct {
		parse func(string) (float64, error)
		text  string
		want  float64 // zero if it could mean two things
	}{
		{watts, "200mw", 0.2}, {watts, "2 w", 2}, {watts, "50 µW", 50e-6}, {watts, "1KW", 1000}, {watts, "200MW", 0}, {watts, "1Mw", 0},
		{Frequency, "40hz", 40}, {Frequency, "2.1ghz", 2.1e9}, {Frequency, "5mhz", 5e6}, {Frequency, "5MHZ", 5e6}, {Frequency, "500mHz", 0},
		{Distance, "1.5KM", 1500}, {Distance, "300 M", 300}, {Speed, "36 KM/H", 10}, {Speed, "3M/S", 3},
	} {
		got, err := c.parse(c.text)
		if unclear := err != nil && strings.Contains(err.Error(), "milli or mega"); unclear != (c.want == 0) || !(math.Abs(got-c.want) <= 1e-12*c.want) {
			t.Errorf("%q gives %v, %v; want %v", c.text, got, err, c.want)
		}
	}
}
