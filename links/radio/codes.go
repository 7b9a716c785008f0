package radio

import (
	"fmt"
	"math"
	"strings"

	"github.com/vidsim/vidsim/links/radio/internal/conv"
	"github.com/vidsim/vidsim/links/radio/internal/curves"
	"github.com/vidsim/vidsim/links/radio/internal/fading"
	"github.com/vidsim/vidsim/sim"
)

// A Fraction is a code rate: In bits of data become Out bits on the air.
type Fraction struct{ In, Out int }

// NoCode is the rate of bits that are sent as they are.
var NoCode = Fraction{1, 1}

// Value returns the rate as a number.
func (f Fraction) Value() float64 { return float64(f.In) / float64(f.Out) }

// Reduced returns the same rate in its lowest terms.
func (f Fraction) Reduced() Fraction {
	if f == (Fraction{}) { // as a mistaken one is read
		return f
	}
	divisor, rest := f.In, f.Out
	for rest != 0 {
		divisor, rest = rest, divisor%rest
	}
	return Fraction{f.In / divisor, f.Out / divisor}
}

func (f Fraction) String() string {
	if f.In == f.Out {
		return "none"
	}
	return fmt.Sprintf("%d/%d", f.In, f.Out)
}

// A Coding says what each code rate does to errors: a Family, an Outage or a Table.
type Coding interface {
	// Check returns an error if it has no code of a rate.
	Check(rate Fraction) error
	// code is for bits whose fades are independent and follow a given distribution.
	code(rate Fraction, fades fading.Rice) code
}

// A code is a Coding at one rate.
type code struct {
	rate  Fraction
	curve *curves.Curve
	// real has no family unless there is an encoder.
	real conv.Code
}

// A Family is a set of rate-compatible punctured convolutional codes.
type Family uint8

// The families.
const (
	// Memory6 has the generators (133, 171) and the rates 4/5 to 4/8.
	Memory6 Family = iota
	// Memory10 has the generators (2565, 2747, 3311, 3723) and the rates 8/9 to 8/32.
	Memory10
)

// Rates returns the family's rates, from the highest.
func (f Family) Rates() (rates []Fraction) {
	for _, c := range conv.Families[f].Codes() {
		rates = append(rates, Fraction{c.Period, c.Period + c.Extra})
	}
	return rates
}

func (f Family) find(rate Fraction) (c conv.Code, found bool) {
	for i, own := range f.Rates() {
		if own.Reduced() == rate.Reduced() {
			return conv.Families[f].Codes()[i], true
		}
	}
	return c, false
}

// Check accepts the family's rates, in any terms, and NoCode.
func (f Family) Check(rate Fraction) error {
	if _, found := f.find(rate); found || rate.Reduced() == NoCode {
		return nil
	}
	rates := f.Rates()
	return fmt.Errorf("the family %q has no rate %v; it has %v, %v and so on to %v",
		conv.Families[f].Name, rate, rates[0], rates[1], rates[len(rates)-1])
}

func (f Family) code(rate Fraction, fades fading.Rice) code {
	if c, found := f.find(rate); found {
		return code{rate, curves.Coded(c, fades), c}
	}
	return code{rate: rate, curve: curves.Uncoded(fades)}
}

// Outage is an ideal code, which fails only while the channel's capacity is
// below the rate of its data (Zhai 2004, section 2.2.3).
type Outage struct {
	// BitsPerHertz is the rate of code bits over the bandwidth.
	BitsPerHertz float64
}

// Check accepts any rate.
func (Outage) Check(Fraction) error { return nil }

func (o Outage) code(rate Fraction, _ fading.Rice) code {
	return code{rate: rate, curve: curves.Cliff((math.Exp2(rate.Value()*o.BitsPerHertz) - 1) / o.BitsPerHertz)}
}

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
