package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/results/table"
)

// measurements are what a study's runs and tests gave. Templates ask them for numbers.
type measurements struct {
	campaigns []*outcome
	logged    []string
}

// get returns some metrics of each selected case.
func (m *measurements) get(metrics string, words ...string) (all series, err error) {
	cases, err := m.selected(words)
	if err != nil {
		return nil, err
	}
	for _, c := range cases {
		for _, name := range expand(metrics) {
			v, err := c.metric(name)
			if err != nil {
				return nil, err
			}
			all = append(all, v)
		}
	}
	return all, nil
}

func (m *measurements) psnr(words ...string) (series, error) { return m.get("psnr_db", words...) }

// ratio divides the mean of one metric by that of another.
func (m *measurements) ratio(part, whole string, words ...string) (series, error) {
	parts, partErr := m.get(part, words...)
	wholes, wholeErr := m.get(whole, words...)
	if err := errors.Join(partErr, wholeErr); err != nil {
		return nil, err
	}
	return divide(parts, wholes)
}

// gain is the PSNR of some cases less that of others, run by run. The further words hold for both.
func (m *measurements) gain(cases, over string, words ...string) (series, error) {
	shared := strings.Join(words, " ")
	ours, ourErr := m.psnr(shared, cases)
	theirs, theirErr := m.psnr(shared, over)
	if err := errors.Join(ourErr, theirErr); err != nil {
		return nil, err
	}
	return subtract(ours, theirs)
}

func (m *measurements) one(words []string) (*measuredCase, error) {
	cases, err := m.selected(words)
	if err != nil {
		return nil, err
	}
	if len(cases) != 1 {
		return nil, fmt.Errorf("%q selects %d cases", words, len(cases))
	}
	return cases[0], nil
}

// kbpsEachSecond sums a column of bytes in a case's kept frames, and averages over its runs.
func (m *measurements) kbpsEachSecond(column string, words ...string) (seconds series, err error) {
	c, err := m.one(words)
	if err != nil {
		return nil, err
	}
	runCount := c.of.summary.Cases[0].Runs
	if len(c.of.cases) != 1 {
		return nil, errors.New("frames are read only from runs of a single case")
	}
	for run := range runCount {
		path := filepath.Join(c.of.folder, "runs", c.of.summary.Cases[0].Variant, strconv.Itoa(run+1), c.flow()+".frames.csv")
		sums, err := sumEachSecond(path, column)
		if err != nil {
			return nil, err
		}
		for second, bytes := range sums {
			if second == len(seconds) {
				seconds = append(seconds, value{})
			}
			seconds[second].mean += bytes * 8 / 1000 / float64(runCount)
		}
	}
	return seconds, nil
}

func sumEachSecond(path, column string) (sums []float64, err error) {
	header, rows, err := readCSV(path)
	if err != nil {
		return nil, err
	}
	timeAt, valueAt := slices.Index(header, "captured_ms"), slices.Index(header, column)
	if timeAt < 0 || valueAt < 0 {
		return nil, fmt.Errorf("%s lacks captured_ms or %s", path, column)
	}
	for _, row := range rows {
		pair, err := parseNumbers(row[timeAt], row[valueAt])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		second := int(pair[0].mean / 1000)
		for len(sums) <= second {
			sums = append(sums, 0)
		}
		sums[second] += pair[1].mean
	}
	return sums, nil
}

// printed returns the first table that vidsim run prints for the runs that hold a case.
func (m *measurements) printed(words ...string) (string, error) {
	c, err := m.one(words)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	if err := table.Write(&text, c.of.summary); err != nil {
		return "", err
	}
	for paragraph := range strings.SplitSeq(text.String(), "\n\n") {
		if start := strings.Index(paragraph, "variant "); start >= 0 {
			return paragraph[start:], nil
		}
	}
	return "", fmt.Errorf("found no table of variants in:\n%s", &text)
}

// A wildcard takes as little as it can, so that a number after it keeps its first digits.
var wildcards = strings.NewReplacer(`\*`, `.*?`, `#`, `([-+]?\d+(?:\.\d+)?(?:e[-+]\d+)?)`)

// log returns numbers from the lines "NAME: MESSAGE" that tests logged. A
// pattern matches from the line's start; * is any text and # a number to return.
func (m *measurements) log(pieces ...string) (all series, err error) {
	for _, pattern := range expand(strings.Join(pieces, "")) {
		matcher, err := regexp.Compile("^" + wildcards.Replace(regexp.QuoteMeta(pattern)))
		if err != nil {
			return nil, err
		}
		var texts []string
		for _, line := range m.logged {
			if found := matcher.FindStringSubmatch(line); found != nil {
				texts = append(texts, found[1:]...)
			}
		}
		if len(texts) == 0 {
			return nil, fmt.Errorf("no test logged a line like %q", pattern)
		}
		numbers, err := parseNumbers(texts...)
		if err != nil {
			return nil, err
		}
		all = append(all, numbers...)
	}
	return all, nil
}
