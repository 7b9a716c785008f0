package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/radio"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

const (
	mostRetries = 100
	// mostChoices bounds each list from which senders choose.
	mostChoices = 32
)

// codeRate decodes "4/7" or "none".
var codeRate = parsed(parseCodeRate)

func parseCodeRate(text string) (radio.Fraction, error) {
	if fold(text) == "none" {
		return radio.NoCode, nil
	}
	above, below, _ := strings.Cut(text, "/")
	in, inErr := quantity.Count(above, 1, 10_000)
	out, outErr := quantity.Count(below, 1, 10_000)
	if inErr != nil || outErr != nil || in > out {
		return radio.NoCode, fmt.Errorf(`%.60q is not a code rate; write a fraction up to 1, such as "4/7", or "none"`, text)
	}
	return radio.Fraction{In: in, Out: out}, nil
}

type errorSource uint8

const (
	fromCurves errorSource = iota
	fromBits
	fromOutage
	fromZhai
)

func (p *radioPlan) readCoding(t *table) {
	before := t.findings.errors
	families := []option[radio.Family]{{"memory-6", radio.Memory6}, {"memory-10", radio.Memory10}}
	p.Coding = optional(t, "family", oneOf(families...), radio.Memory6)
	if f := t.ask("errors"); f.isTable() {
		p.Coding = within(f, p.readErrorTable)
	} else {
		p.readErrorSource(t)
	}
	p.bandwidth = optional(t, "bandwidth", positiveHertz, 0)

	known := t.findings.errors == before
	offered := func(f field) (rate radio.Fraction) {
		if !t.fails(func() { rate = codeRate(f) }) && known {
			if err := p.Coding.Check(rate); err != nil {
				f.errorf("%v", err)
			}
		}
		return rate
	}
	p.Code = optional(t, "code", offered, radio.NoCode)
	p.Codes = optional(t, "codes", choices(offered, radio.Fraction.Reduced), nil)
	p.Powers = optional(t, "powers", choices(decibelsWithin(-100, 100), func(d sim.Decibels) sim.Decibels { return d }), nil)
	p.Redundancy = optional(t, "redundancy", choices(offered, radio.Fraction.Reduced), nil)
}

// choices decodes "none" or a short list, in which no two items have the same meaning.
func choices[T comparable](decode decoder[T], meaning func(T) T) decoder[[]T] {
	return orNone(func(f field) (list []T) {
		setOf(func(item field) (value T) {
			if item.fails(func() { value = decode(item) }) {
				return value
			}
			list = append(list, value)
			return meaning(value)
		})(f)
		if len(list) > mostChoices {
			f.errorf("has %d items, which is more than the limit of %d", len(list), mostChoices)
		}
		return list
	}, nil)
}

func (p *radioPlan) readErrorSource(t *table) {
	sources := []option[errorSource]{{"fast", fromCurves}, {"bit-true", fromBits}, {"outage", fromOutage}, {"zhai-5.1", fromZhai}}
	switch optional(t, "errors", oneOf(sources...), fromCurves) {
	case fromBits:
		p.BitTrue = true
	case fromOutage:
		p.Coding = radio.Outage{BitsPerHertz: p.bitsPerSymbol}
	case fromZhai:
		if p.Coding = radio.ZhaiTable(); t.has("fading") && (p.RiceFactor != 0 || p.Fades != radio.Interleaved) {
			t.child("errors").errorf(`this table holds only for fading = "rayleigh" with interleaved fades`)
		}
	}
}

func (p *radioPlan) readErrorTable(t *table) radio.Coding {
	errors := radio.Table{Bits: 1}
	for i, esn0 := range required(t, "esn0", listOf(decibels)) {
		if errors.SNRs = append(errors.SNRs, p.perBit(esn0)); i > 0 && errors.SNRs[i] <= errors.SNRs[i-1] {
			t.child("esn0").errorf("the values must rise")
		}
	}
	if len(errors.SNRs) == 1 {
		t.child("esn0").errorf("give at least two values")
	}
	if t.has("per") {
		errors.Rows = required(t, "per", errorRows(len(errors.SNRs), 1))
		errors.Bits = required(t, "size", between(quantity.Size, 1, maxPacketSize)).Bits()
		t.ask("ber")
		refuse(t, `"per" gives the errors too; use one or the other`, "ber")
	} else {
		errors.Rows = required(t, "ber", errorRows(len(errors.SNRs), 0.5))
		t.ask("per")
	}
	return errors
}

// errorRows decodes a list of probabilities for each code rate.
func errorRows(columns int, most float64) decoder[[]radio.Row] {
	return tableOf(func(t *table) (rows []radio.Row) {
		if len(t.value.Keys()) == 0 {
			t.errorf(`is empty; give a list for each code rate, as in "1/2" = [1e-3, 1e-5]`)
		}
		for _, key := range t.value.Keys() {
			f := t.ask(key)
			var row radio.Row
			var err error
			row.Code, err = parseCodeRate(key)
			switch {
			case err != nil:
				f.errorf("%v", err)
			case t.fails(func() { row.Errors = listOf(probability)(f) }):
			case slices.ContainsFunc(rows, func(other radio.Row) bool { return other.Code.Reduced() == row.Code.Reduced() }):
				f.errorf("this code rate already has a row")
			case columns > 0 && len(row.Errors) != columns:
				f.errorf(`has %d values, but "esn0" has %d`, len(row.Errors), columns)
			case slices.Min(row.Errors) == 0 || slices.Max(row.Errors) > most || slices.Max(row.Errors) == 1:
				f.errorf("each value must be above 0 and below 1, and a bit error rate at most 0.5")
			case !slices.IsSortedFunc(row.Errors, func(a, b float64) int { return cmp.Compare(b, a) }):
				f.errorf("errors cannot rise with the SNR")
			}
			rows = append(rows, row)
		}
		return rows
	})
}

func retryLimit(f field) uint8 { return uint8(countBetween(0, mostRetries)(f)) }

func (p *radioPlan) readRetries(t *table) {
	switch f := t.ask("retries"); {
	case f.value == nil:
		refuse(t, `has no effect without "retries"`, "retry_delay")
	case f.isTable():
		for class, retries := range byClass(f, "a retry limit", retryLimit) {
			p.Retries[class] = retries
		}
	default:
		retries := retryLimit(f)
		for class := range links.CodePoints {
			p.Retries[class] = retries
		}
	}
	p.RetryPause = optional(t, "retry_delay", between(quantity.Time, 0, 10*sim.Second), 0)
}

func (p *radioPlan) checkCoding(t *table) {
	_, ideal := p.Coding.(radio.Outage)
	if _, convolutional := p.Coding.(radio.Family); !convolutional {
		refuse(t, `is only for the built-in codes, with errors = "fast" or "bit-true"`, "family", "redundancy")
	}
	if !ideal {
		refuse(t, `is only for errors = "outage"`, "bandwidth")
	} else if p.fades() && p.Fades == radio.Interleaved {
		t.child("errors").errorf(`an outage needs fades that last; use fades = "packet" or "continuous"`)
	}
	switch {
	case t.has("code"):
	case len(p.Codes) > 0 || t.has("family") || p.Coding.Check(radio.NoCode) != nil:
		t.errorf(`needs "code", the rate for packets whose sender chooses none`)
	}
	if len(p.Redundancy) > 0 {
		p.checkRedundancy(t)
	}
}

func (p *radioPlan) checkRedundancy(t *table) {
	f, first := t.child("redundancy"), 0.0
	for _, rate := range slices.Concat(p.Codes, []radio.Fraction{p.Code}) {
		if rate.Value() < 1 {
			first = max(first, rate.Value())
		}
	}
	switch {
	case !t.has("retries"):
		f.errorf(`has no effect without "retries"`)
	case !slices.IsSortedFunc(p.Redundancy, func(a, b radio.Fraction) int { return cmp.Compare(b.Value(), a.Value()) }):
		f.errorf("the rates must fall, as each retry adds bits")
	case p.Redundancy[0].Value() >= first:
		f.errorf(`%q adds nothing to any code that a packet can start with; list lower rates than "code"`, p.Redundancy[0])
	}
}
