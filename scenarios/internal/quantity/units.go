package quantity

import (
	"errors"
	"math"
	"strings"

	"github.com/vidsim/vidsim/sim"
)

// Bounds on every quantity of a kind. Below MaxTime, a float64 holds each
// nanosecond exactly.
const (
	MaxTime          = 720 * 3600 * sim.Second
	MaxRate          = 100_000 * sim.Gbps
	MaxSize sim.Size = 1e12
)

var timeUnits = map[string]unit{
	"ns": {0, 1}, "nsec": {0, 1},
	"us": {3, 1}, "usec": {3, 1}, "\u00b5s": {3, 1}, "\u03bcs": {3, 1}, // the micro sign, and Greek mu
	"ms": {6, 1}, "msec": {6, 1},
	"s": {9, 1}, "sec": {9, 1}, "second": {9, 1}, "seconds": {9, 1},
	"min": {9, 60}, "minute": {9, 60}, "minutes": {9, 60},
	"h": {9, 3600}, "hour": {9, 3600}, "hours": {9, 3600},
}

// Time reads a span such as "20ms", to the nearest nanosecond.
func Time(text string) (sim.Time, error) {
	x, err := read(text, func(name string) (unit, error) { return lookUp(timeUnits, strings.ToLower(name), name) })
	switch {
	case err != nil:
	case x > float64(MaxTime):
		err = errors.New("is more than the limit of 720h")
	case x > 0 && x < 0.5:
		err = errors.New("is less than the clock's step of 1ns")
	default:
		return sim.Time(math.Round(x)), nil
	}
	return 0, explain(text, err, `a time such as "20ms" (ns, us, ms, s, min, h)`)
}

var rateUnits = func() map[string]unit {
	units := map[string]unit{}
	for i, prefix := range []string{"", "k", "m", "g", "t"} {
		for _, name := range []string{"bps", "b/s", "bit/s", "bits/s"} {
			units[prefix+name] = unit{3 * i, 1}
		}
	}
	return units
}()

func rateUnit(name string) (unit, error) {
	if strings.HasSuffix(name, "Bps") || strings.Contains(name, "B/") {
		return unit{}, errors.New("could mean bits or bytes")
	}
	return lookUp(rateUnits, strings.ToLower(name), name)
}

// Rate reads a rate above zero, such as "1.5Mbps". Prefixes are decimal.
func Rate(text string) (sim.Rate, error) {
	x, err := read(text, rateUnit)
	switch {
	case err != nil:
	case x == 0:
		err = errors.New("is zero")
	case x < 1 || x > float64(MaxRate):
		err = errors.New("is outside the limits of 1bps and 100Tbps")
	default:
		return sim.Rate(x), nil
	}
	return 0, explain(text, err, `a rate such as "2Mbps" (bps, kbps, Mbps, Gbps)`)
}

var sizeUnits = map[string]unit{
	"b": {0, 1}, "byte": {0, 1}, "bytes": {0, 1},
	"kb": {3, 1}, "mb": {6, 1}, "gb": {9, 1},
	"kib": {0, 1 << 10}, "mib": {0, 1 << 20}, "gib": {0, 1 << 30},
}

func sizeUnit(name string) (unit, error) {
	u, err := lookUp(sizeUnits, strings.ToLower(name), name)
	if err == nil && strings.HasSuffix(name, "b") {
		return u, errors.New("could mean bits or bytes")
	}
	return u, err
}

// Size reads a whole number of bytes, such as "1000B" or "1.5kB".
func Size(text string) (sim.Size, error) {
	x, err := read(text, sizeUnit)
	switch {
	case err != nil:
	case x > float64(MaxSize):
		err = errTooLarge
	case x != math.Trunc(x):
		err = errors.New("is not a whole number of bytes")
	default:
		return sim.Size(x), nil
	}
	return 0, explain(text, err, `a size such as "1000B" (B, kB, MB, KiB, MiB)`)
}
