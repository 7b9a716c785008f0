package radio

import (
	"fmt"
	"math"

	"github.com/vidsim/vidsim/links/radio/internal/conv"
	"github.com/vidsim/vidsim/links/radio/internal/curves"
	"github.com/vidsim/vidsim/links/radio/internal/fading"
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

// rates returns the family's rates, from the highest.
func (f Family) rates() (rates []Fraction) {
	for _, c := range conv.Families[f].Codes() {
		rates = append(rates, Fraction{c.Period, c.Period + c.Extra})
	}
	return rates
}

func (f Family) find(rate Fraction) (c conv.Code, found bool) {
	for i, own := range f.rates() {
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
	rates := f.rates()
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
