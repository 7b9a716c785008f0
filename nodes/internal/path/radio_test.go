package path

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/radio"
	"github.com/vidsim/vidsim/sim"
)

// uncodedRadio retries once.
func uncodedRadio(t *testing.T, snr sim.Decibels, powers ...sim.Decibels) *links.Config {
	s := radio.Settings{Rate: sim.Mbps, Power: 1, SNR: snr, RiceFactor: math.Inf(1), Coding: radio.Memory6, Code: radio.NoCode, Powers: powers}
	s.Retries[0] = 1
	model, err := radio.New(s)
	if err != nil {
		t.Fatal(err)
	}
	return &links.Config{Rate: s.Rate, Radio: model}
}

func TestEachOptionComesWithEachLimit(t *testing.T) {
	const size = 64
	lost := func(snr sim.Decibels, attempts uint8) float64 {
		return math.Pow(1-math.Pow(1-math.Erfc(math.Sqrt(snr.Ratio()))/2, 8*size), float64(attempts))
	}
	// The second radio has no other power, but keeps to the limit.
	route := Segments{Between: []*links.Config{uncodedRadio(t, 6, 1), uncodedRadio(t, 7)}}
	for _, limits := range [][]uint8{{1, 0, 5}, {4}} {
		radios := NewRadios(route, []links.DSCP{0}, RadioSettings{AdaptPower: true, Attempts: limits})
		if len(radios.Options) != 2*len(limits) {
			t.Fatalf("limits %v give %d options", limits, len(radios.Options))
		}
		check := func(choice links.RadioChoice) {
			attempts, option := choice.Attempts, radios.Find(choice)
			if attempts == 0 {
				attempts = 2
			}
			want := 1 - (1-lost(6+sim.Decibels(choice.Power), attempts))*(1-lost(7, attempts))
			if got := option.Outlook(size, 0, 0).Loss; option.Choice != choice || !(math.Abs(got/want-1) <= 0.01) {
				t.Errorf("%+v finds %+v, which loses %g, not %g", choice, option.Choice, got, want)
			}
		}
		check(links.RadioChoice{})
		for _, limit := range limits {
			check(links.RadioChoice{Attempts: limit})
			check(links.RadioChoice{Power: 1, Attempts: limit})
		}
	}
}
