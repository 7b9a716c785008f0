package tracefile

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

const patternForm = "a loss pattern has a 0 or a 1 for each packet"

// Pattern parses a loss pattern, and returns true for each 1.
func Pattern(text string) ([]bool, error) {
	ones, err := parsePattern(text)
	if err == nil {
		return ones, nil
	}
	kind := otherKind(text)
	if _, notOne := parseMahimahi(text); notOne == nil {
		kind = "a Mahimahi capacity trace"
	}
	if kind != "" {
		return nil, fmt.Errorf("it looks like %s; %s", kind, patternForm)
	}
	return nil, fmt.Errorf("%w; %s", err, patternForm)
}

func parsePattern(text string) (ones []bool, err error) {
	for number, line := range lines(text) {
		for _, r := range line {
			switch {
			case r == '0' || r == '1':
				ones = append(ones, r == '1')
			case !unicode.IsSpace(r) && !strings.ContainsRune(`,;"`, r):
				return nil, fmt.Errorf("line %d has %q", number, r)
			}
		}
	}
	if len(ones) == 0 {
		return nil, errors.New("it is empty")
	}
	return ones, nil
}
