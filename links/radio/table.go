package radio

import (
	"fmt"
	"strings"

	"github.com/vidsim/vidsim/links/radio/internal/curves"
	"github.com/vidsim/vidsim/links/radio/internal/fading"
	"github.com/vidsim/vidsim/sim"
)

// A Table gives error rates that were found elsewhere. It takes bits to err independently.
type Table struct {
	// SNRs are for each bit on the air. There are at least two, and they rise.
	SNRs []sim.Decibels
	Rows []Row
	// Bits is the size of the block whose errors the rows count: 1 for bit error rates.
	Bits float64
}

// A Row holds a code's probability of error, above 0 and below 1, at each of a Table's SNRs.
type Row struct {
	Code   Fraction
	Errors []float64
}

// ZhaiTable returns table 5.1 of Zhai (2004): the bit error rates of the (133, 171)
// codes over interleaved Rayleigh fading.
func ZhaiTable() Table {
	return Table{SNRs: []sim.Decibels{2, 6, 10, 14, 18, 22}, Bits: 1, Rows: []Row{
		{Fraction{1, 2}, []float64{1.4e-3, 2.2e-5, 2.1e-6, 2.4e-7, 6.4e-8, 2.8e-9}},
		{Fraction{4, 7}, []float64{1.1e-1, 5.3e-4, 4.1e-5, 1.1e-5, 3.8e-6, 1.3e-6}},
		{Fraction{2, 3}, []float64{3.2e-1, 7.4e-3, 1.7e-4, 3.5e-5, 1.2e-5, 4.2e-6}},
		{Fraction{4, 5}, []float64{4.2e-1, 4.0e-2, 6.6e-4, 1.1e-4, 3.6e-5, 1.2e-5}},
	}}
}

func (t Table) row(rate Fraction) []float64 {
	for _, row := range t.Rows {
		if row.Code.Reduced() == rate.Reduced() {
			return row.Errors
		}
	}
	return nil
}

// Check accepts the rates that have a row.
func (t Table) Check(rate Fraction) error {
	if t.row(rate) != nil {
		return nil
	}
	var names []string
	for _, row := range t.Rows {
		names = append(names, row.Code.String())
	}
	return fmt.Errorf("the table has no row for the code %q; it has %s", rate, strings.Join(names, ", "))
}

func (t Table) code(rate Fraction, _ fading.Rice) code {
	var snrs, rates []float64
	for i, probability := range t.row(rate) {
		snrs, rates = append(snrs, t.SNRs[i].Ratio()), append(rates, curves.RateOf(probability, t.Bits))
	}
	return code{rate: rate, curve: curves.Through(snrs, rates)}
}
