package sim

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// Time is an instant since the start of a run, or a span, in nanoseconds.
type Time int64

// Units of Time.
const (
	Nanosecond  Time = 1
	Microsecond      = 1000 * Nanosecond
	Millisecond      = 1000 * Microsecond
	Second           = 1000 * Millisecond

	// Never is later than any event, yet leaves room to add spans to it.
	Never Time = math.MaxInt64 / 4
)

// Seconds converts seconds to the nearest Time, saturating at Never.
func Seconds(s float64) Time { return nearest(s * float64(Second)) }

func nearest(nanoseconds float64) Time {
	if nanoseconds >= float64(Never) {
		return Never
	}
	return Time(math.Round(nanoseconds))
}

// Seconds returns t in seconds.
func (t Time) Seconds() float64 { return float64(t) / float64(Second) }

// Milliseconds returns t in milliseconds.
func (t Time) Milliseconds() float64 { return float64(t) / float64(Millisecond) }

// Scale returns t times factor, to the nearest nanosecond.
func (t Time) Scale(factor float64) Time { return nearest(float64(t) * factor) }

// String uses one unit, as a scenario must.
func (t Time) String() string {
	switch d := time.Duration(t); {
	case d < time.Minute:
		return d.String()
	case d%time.Hour == 0:
		return fmt.Sprintf("%dh", d/time.Hour)
	case d%time.Minute == 0:
		return fmt.Sprintf("%dmin", d/time.Minute)
	}
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%d.%09d", t/Second, t%Second), "0"), ".") + "s"
}

// Size is an amount of data in bytes.
type Size int64

// Bits returns s in bits.
func (s Size) Bits() float64 { return 8 * float64(s) }

// Kilobits returns s in units of 1000 bits.
func (s Size) Kilobits() float64 { return s.Bits() / 1000 }

// Over returns the rate that moves s in the given span.
func (s Size) Over(span Time) Rate { return Rate(s.Bits() / span.Seconds()) }

func (s Size) String() string { return strconv.FormatInt(int64(s), 10) + "B" }

// Rate is a speed of transfer in bits a second.
type Rate float64

// Units of Rate. They are decimal.
const (
	Bps  Rate = 1
	Kbps      = 1000 * Bps
	Mbps      = 1000 * Kbps
	Gbps      = 1000 * Mbps
)

// TimeFor returns how long it takes to move size at rate r.
func (r Rate) TimeFor(size Size) Time {
	return nearest(size.Bits() * float64(Second) / float64(r))
}

// Kbps returns r in kilobits a second.
func (r Rate) Kbps() float64 { return float64(r / Kbps) }

func (r Rate) String() string {
	unit, name := Bps, "bps"
	switch {
	case r >= Gbps:
		unit, name = Gbps, "Gbps"
	case r >= Mbps:
		unit, name = Mbps, "Mbps"
	case r >= Kbps:
		unit, name = Kbps, "kbps"
	}
	return strconv.FormatFloat(float64(r/unit), 'g', 6, 64) + name
}

// Cost is money, in whatever currency the scenario's prices use.
type Cost float64

// Price is the Cost of a kilobit.
type Price float64

// Of returns what it costs to send size.
func (p Price) Of(size Size) Cost { return Cost(float64(p) * size.Kilobits()) }

// Energy is in joules.
type Energy float64

// Power is in watts.
type Power float64

// Decibels are a ratio of two powers.
type Decibels float64

// Ratio returns the factor for which d stands.
func (d Decibels) Ratio() float64 { return math.Pow(10, float64(d)/10) }

// ToDecibels converts a ratio of two powers.
func ToDecibels(ratio float64) Decibels { return Decibels(10 * math.Log10(ratio)) }

func (d Decibels) String() string { return strconv.FormatFloat(float64(d), 'g', 4, 64) + "dB" }
