package links

import (
	"fmt"
	"strconv"
	"strings"
)

// A DSCP is the six-bit code point that selects a packet's treatment (RFC 2474).
type DSCP uint8

const (
	// BestEffort is the default code point.
	BestEffort DSCP = 0
	// CodePoints is how many code points there are.
	CodePoints = 64

	expeditedForwarding DSCP = 46
)

// String returns the code point's standard name, or its number if it has none.
func (d DSCP) String() string {
	class, low := d>>3, d&7
	switch {
	case d == BestEffort:
		return "BE"
	case d == expeditedForwarding:
		return "EF"
	case low == 0:
		return fmt.Sprintf("CS%d", class)
	case d.assured():
		return fmt.Sprintf("AF%d%d", class, low/2)
	}
	return strconv.Itoa(int(d))
}

func (d DSCP) assured() bool { return d>>3 >= 1 && d>>3 <= 4 && d&7 != 0 && d&1 == 0 }

// Colour returns the colour that the code point's drop precedence stands for
// (RFC 2597): yellow for AFx2, red for AFx3, and green for all others.
func (d DSCP) Colour() Colour {
	if !d.assured() {
		return Green
	}
	return Colour(d&7/2 - 1)
}

// ParseDSCP reads a name such as "EF" or "af21", or a number from 0 to 63.
func ParseDSCP(text string) (DSCP, error) {
	name := strings.ToUpper(strings.TrimSpace(text))
	if name == "CS0" || name == "DF" {
		return BestEffort, nil
	}
	for d := range DSCP(CodePoints) {
		if name == d.String() || name == strconv.Itoa(int(d)) {
			return d, nil
		}
	}
	return 0, fmt.Errorf("%q is no DSCP; use EF, AF11 to AF43, CS0 to CS7, BE, or a number from 0 to 63", text)
}
