package main

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// cells are numbers as text. They print as neighbours in a table's row.
type cells []string

func (c cells) String() string { return strings.Join(c, " | ") }

// A format is written as a zero would be, such as "0.00". It may have "+" for a
// sign, "0,000" for thousands, "%" for a share, and "±" for the interval.
type format struct {
	signed, grouped, percent, interval bool
	decimals                           int
}

var formatPattern = regexp.MustCompile(`^(\+?)0(,000)?(?:\.(0+))?(%?)(±?)$`)

func parseFormat(text string) (format, error) {
	parts := formatPattern.FindStringSubmatch(text)
	if parts == nil {
		return format{}, fmt.Errorf("%q is no format; write one such as +0.00±, 0.0%% or 0,000", text)
	}
	return format{signed: parts[1] != "", grouped: parts[2] != "", decimals: len(parts[3]), percent: parts[4] != "", interval: parts[5] != ""}, nil
}

// scale turns a number into what is shown.
func (f format) scale() float64 {
	if f.percent {
		return 100
	}
	return 1
}

func (f format) number(x float64) (string, error) {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return "", errors.New("a number or its interval is undefined")
	}
	text := strconv.FormatFloat(math.Abs(x)*f.scale(), 'f', f.decimals, 64)
	isZero := strings.Trim(text, "0.") == ""
	// Four digits stand without a comma.
	if whole, _, _ := strings.Cut(text, "."); f.grouped && len(whole) > 4 {
		for at := len(whole) - 3; at > 0; at -= 3 {
			text = text[:at] + "," + text[at:]
		}
	}
	if f.percent {
		text += "%"
	}
	switch {
	case isZero:
		return text, nil
	case x < 0:
		return "−" + text, nil
	case f.signed:
		return "+" + text, nil
	}
	return text, nil
}

func (f format) value(v value) (string, error) {
	text, err := f.number(v.mean)
	if err != nil || !f.interval {
		return text, err
	}
	f.signed = false
	margin, err := f.number(v.ci95())
	return text + " ± " + margin, err
}

func as(pattern string, s series) (cells, error) {
	f, err := parseFormat(pattern)
	if err != nil {
		return nil, err
	}
	row := make(cells, len(s))
	for i, v := range s {
		if row[i], err = f.value(v); err != nil {
			return nil, err
		}
	}
	return row, nil
}

// span gives "least to greatest", or one number if they show alike.
func span(pattern string, s series) (cells, error) {
	ends, err := as(pattern, constants(slices.Min(s.means()), slices.Max(s.means())))
	return list(" to ", slices.Compact(ends)), err
}

func most(pattern string, s series) (cells, error) {
	return as(pattern, constants(slices.Max(s.means())))
}

// within gives the greatest magnitude, rounded up so that it is a true bound.
func within(pattern string, s series) (cells, error) {
	f, err := parseFormat(pattern)
	if err != nil {
		return nil, err
	}
	const noise = 1e-9 // of binary fractions, which must not raise 0.07 to 0.08
	steps := f.scale() * math.Pow10(f.decimals)
	return most(pattern, s.apply(func(v value) float64 { return math.Ceil(math.Abs(v.mean)*steps-noise) / steps }))
}

// bestInBold is like as, and marks the greatest.
func bestInBold(pattern string, s series) (cells, error) {
	row, err := as(pattern, s)
	if err != nil {
		return nil, err
	}
	i := slices.Index(s.means(), slices.Max(s.means()))
	row[i] = "**" + row[i] + "**"
	return row, nil
}

// list makes one cell of several.
func list(separator string, c cells) cells { return cells{strings.Join(c, separator)} }

// pair puts each of b in the same cell as its partner in a.
func pair(separator string, a, b cells) (row cells, err error) {
	if len(a) != len(b) {
		return nil, fmt.Errorf("%d cells do not go with %d", len(a), len(b))
	}
	for i := range a {
		row = append(row, a[i]+separator+b[i])
	}
	return row, nil
}

// beside puts published figures in brackets after ours.
func beside(published string, ours cells) (cells, error) {
	var theirs cells
	for _, figure := range strings.Fields(published) {
		theirs = append(theirs, "("+figure+")")
	}
	return pair(" ", ours, theirs)
}
