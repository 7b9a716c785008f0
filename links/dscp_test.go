package links_test

import (
	"strings"
	"testing"

	"github.com/vidsim/vidsim/links"
)

func TestDSCPNamesHaveTheRFCsCodePoints(t *testing.T) {
	standard := map[string]links.DSCP{
		// RFC 2474, sections 4.1 and 4.2.2.1
		"BE": 0b000000, "CS1": 0b001000, "CS2": 0b010000, "CS3": 0b011000,
		"CS4": 0b100000, "CS5": 0b101000, "CS6": 0b110000, "CS7": 0b111000,
		// RFC 2597, section 6
		"AF11": 0b001010, "AF12": 0b001100, "AF13": 0b001110, "AF21": 0b010010, "AF22": 0b010100, "AF23": 0b010110,
		"AF31": 0b011010, "AF32": 0b011100, "AF33": 0b011110, "AF41": 0b100010, "AF42": 0b100100, "AF43": 0b100110,
		// RFC 3246, section 2.7
		"EF": 0b101110,
	}
	for name, want := range standard {
		if got, err := links.ParseDSCP(strings.ToLower(name)); got != want || err != nil || want.String() != name {
			t.Errorf("%s parses as %d (%v), and %d is named %s", name, got, err, want, want)
		}
	}
	for code := range links.DSCP(links.CodePoints) {
		name := code.String()
		if _, isStandard := standard[name]; !isStandard && strings.Trim(name, "0123456789") != "" {
			t.Errorf("code point %d has the invented name %s", code, name)
		}
		if got, err := links.ParseDSCP(name); got != code || err != nil {
			t.Errorf("%s reads back as %d (%v), want %d", name, got, err, code)
		}
	}
}

func TestOtherDSCPNamesAreRefused(t *testing.T) {
	for _, name := range []string{"", "64", "-1", "AF14", "AF10", "AF51", "CS8", "gold"} {
		if got, err := links.ParseDSCP(name); err == nil {
			t.Errorf("%q was read as %d", name, got)
		}
	}
}
