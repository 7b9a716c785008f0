// Package quantity reads numbers and their units as people write them, and
// refuses what could mean two things.
package quantity

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// numeral splits text into a mantissa, an exponent and what follows them.
var numeral = regexp.MustCompile(`^([+-]?(?:\d+\.?\d*|\.\d+))(?:[eE]([+-]?\d+))?[\s\p{Zs}]*(.*)$`)

// A measure is a number that is not negative, and the unit after it.
type measure struct {
	mantissa string
	exponent int
	unit     string
}

// The errors of this package complete a sentence that starts with the text.
var (
	errNoNumber = errors.New("is not a number")
	errNoUnit   = errors.New("has no unit")
	errTooLarge = errors.New("is too large")
	errTooSmall = errors.New("is too small to tell from zero")
)

func split(text string) (measure, error) {
	parts := numeral.FindStringSubmatch(strings.ReplaceAll(strings.TrimSpace(text), "−", "-"))
	if parts == nil {
		return measure{}, errNoNumber
	}
	m := measure{mantissa: parts[1], unit: parts[3]}
	if len(m.unit) > 1 && m.unit[0] == ',' && m.unit[1] >= '0' && m.unit[1] <= '9' {
		return m, errors.New("has a comma, which could mark decimals or thousands (use a point for decimals, and nothing for thousands)")
	}
	if m.mantissa[0] == '-' && !m.isZero() {
		return m, errors.New("is negative")
	}
	// An exponent out of range saturates, and so still overflows or underflows.
	exponent, _ := strconv.ParseInt(parts[2], 10, 30)
	m.exponent = int(exponent)
	return m, nil
}

func (m measure) isZero() bool { return !strings.ContainsAny(m.mantissa, "123456789") }

// shifted returns the number times a power of ten, rounded only once, so that
// "2.1Mbps" and "2100kbps" are the same rate.
func (m measure) shifted(places int) (float64, error) {
	x, err := strconv.ParseFloat(m.mantissa+"e"+strconv.Itoa(m.exponent+places), 64)
	if err != nil {
		return 0, errTooLarge
	}
	if x == 0 && !m.isZero() {
		return 0, errTooSmall
	}
	return math.Abs(x), nil
}

// A unit is factor times ten to the power of places.
type unit struct {
	places int
	factor float64
}

// read returns a quantity in the base unit. Zero alone needs no unit.
func read(text string, find func(name string) (unit, error)) (float64, error) {
	m, err := split(text)
	switch {
	case err != nil:
		return 0, err
	case m.unit == "" && m.isZero():
		return 0, nil
	case m.unit == "":
		return 0, errNoUnit
	}
	u, err := find(m.unit)
	if err != nil {
		return 0, err
	}
	x, err := m.shifted(u.places)
	return x * u.factor, err
}

func lookUp(units map[string]unit, name, written string) (unit, error) {
	if u, ok := units[name]; ok {
		return u, nil
	}
	return unit{}, fmt.Errorf("has the unknown unit %q", written)
}

func explain(text string, err error, advice string) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%.60q %w; write %s", text, err, advice)
}

func plain(text string) (float64, error) {
	m, err := split(text)
	if err != nil {
		return 0, err
	}
	if m.unit != "" {
		return 0, errNoNumber
	}
	return m.shifted(0)
}

// Number reads a number without a unit, from least to most.
func Number(text string, least, most float64) (float64, error) {
	x, err := plain(text)
	if err == nil && (x < least || x > most) {
		err = errors.New("is out of range")
	}
	if err != nil {
		return 0, explain(text, err, fmt.Sprintf("a number from %g to %g", least, most))
	}
	return x, nil
}

// Count reads a whole number from least to most.
func Count(text string, least, most int) (int, error) {
	x, err := plain(text)
	switch {
	case err != nil:
	case x != math.Trunc(x):
		err = errors.New("has a fraction")
	case x < float64(least) || x > float64(most):
		err = errors.New("is out of range")
	default:
		return int(x), nil
	}
	return 0, explain(text, err, fmt.Sprintf("a whole number from %d to %d", least, most))
}

// Probability reads 0.05 or "5%".
func Probability(text string) (float64, error) {
	const advice = `a probability from 0 to 1, such as 0.05, or a percentage such as "5%"`
	m, err := split(text)
	if err != nil {
		return 0, explain(text, err, advice)
	}
	u, err := lookUp(map[string]unit{"": {}, "%": {places: -2}}, m.unit, m.unit)
	if err != nil {
		return 0, explain(text, err, advice)
	}
	p, err := m.shifted(u.places)
	if err == nil && p > 1 {
		err = errors.New("is more than certain")
	}
	return p, explain(text, err, advice)
}
