package frametrace

import (
	"strings"
	"testing"
)

func TestTextThatIsNoTraceIsToldWhy(t *testing.T) {
	for text, want := range map[string]string{
		"# saved as CSV\n1,H,15003,15,0.034\n": `line 2: "1,H,15003,15,0.034" has commas or semicolons`,
		"1;H;15003;15;0,034\n":                 "has commas or semicolons",
		"1\tH\t15003\t15\n":                    `line 1: "1 H 15003 15" is not like`,
		"Dear reader\n":                        "no line near its start is a row",
	} {
		if err := Mismatch([]byte(text)); Sniff([]byte(text)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v; want %q", text, err, want)
		}
	}
}
