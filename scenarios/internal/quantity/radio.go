package quantity

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/sim"
)

// mostDecibels keeps ratios, and products of a few of them, far from overflow.
const mostDecibels = 300

// signed reads a level in a logarithmic unit, which alone may be negative.
func signed(text, unitName string) (float64, error) {
	size, negative := strings.CutPrefix(strings.ReplaceAll(strings.TrimSpace(text), "−", "-"), "-")
	if negative && strings.HasPrefix(size, "+") {
		return 0, errNoNumber
	}
	x, err := read(size, func(name string) (unit, error) {
		return lookUp(map[string]unit{unitName: {0, 1}}, strings.ToLower(name), name)
	})
	if err == nil && x > mostDecibels {
		err = fmt.Errorf("is outside the limits of -%d and %[1]d", mostDecibels)
	}
	if negative && x != 0 {
		x = -x
	}
	return x, err
}

// Decibels reads a ratio such as "12dB" or "-3dB".
func Decibels(text string) (sim.Decibels, error) {
	x, err := signed(text, "db")
	return sim.Decibels(x), explain(text, err, `a ratio such as "12dB" or "-3dB"`)
}

var (
	powerUnits     = map[string]unit{"w": {0, 1}, "mw": {-3, 1}, "uw": {-6, 1}, "\u00b5w": {-6, 1}, "\u03bcw": {-6, 1}, "kw": {3, 1}}
	frequencyUnits = map[string]unit{"hz": {0, 1}, "khz": {3, 1}, "mhz": {6, 1}, "ghz": {9, 1}}
	distanceUnits  = map[string]unit{"m": {0, 1}, "km": {3, 1}}
	speedUnits     = map[string]unit{"m/s": {0, 1}, "km/h": {0, 1 / 3.6}, "mph": {0, 0.44704}}

	// In these spellings, ignoring case would turn mega into milli, or the reverse.
	unclearUnits = []string{"MW", "Mw", "mHz", "mHZ"}
)

func bounded(text string, units map[string]unit, most float64, limit string) (float64, error) {
	x, err := read(text, func(name string) (unit, error) {
		u, err := lookUp(units, strings.ToLower(name), name)
		if err == nil && slices.Contains(unclearUnits, name) {
			err = errors.New("could mean milli or mega")
		}
		return u, err
	})
	if err == nil && x > most {
		err = errors.New("is more than the limit of " + limit)
	}
	return x, err
}

// Power reads a power above zero, such as "200mW" or "23dBm".
func Power(text string) (sim.Power, error) {
	var watts float64
	var err error
	switch lower := strings.ToLower(strings.TrimSpace(text)); {
	case strings.HasSuffix(lower, "dbm"):
		watts, err = signed(text, "dbm")
		watts = sim.Decibels(watts - 30).Ratio()
	case strings.HasSuffix(lower, "dbw"):
		watts, err = signed(text, "dbw")
		watts = sim.Decibels(watts).Ratio()
	default:
		watts, err = bounded(text, powerUnits, 1e6, "1000kW")
	}
	if err == nil && watts == 0 {
		err = errors.New("is zero")
	}
	return sim.Power(watts), explain(text, err, `a power such as "200mW" or "23dBm" (uW, mW, W, kW, dBm, dBW)`)
}

// Frequency reads hertz.
func Frequency(text string) (float64, error) {
	x, err := bounded(text, frequencyUnits, 1e12, "1000GHz")
	return x, explain(text, err, `a frequency such as "40Hz" or "2.1GHz" (Hz, kHz, MHz, GHz)`)
}

// Distance reads metres.
func Distance(text string) (float64, error) {
	x, err := bounded(text, distanceUnits, 1e9, "1000000km")
	return x, explain(text, err, `a distance such as "300m" (m, km)`)
}

// Speed reads metres a second.
func Speed(text string) (float64, error) {
	x, err := bounded(text, speedUnits, 1e4, "10000m/s")
	return x, explain(text, err, `a speed such as "50km/h" (m/s, km/h, mph)`)
}
