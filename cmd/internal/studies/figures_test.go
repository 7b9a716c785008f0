package main

import (
	"strings"
	"testing"
)

func renderOne(template string) (string, error) {
	o := &outcome{campaign: campaign{name: "main", clip: builtIn}}
	o.caseOf([]string{"old", "5%"}).metrics["call.psnr_db"] = []float64{20, 30, 40}
	o.caseOf([]string{"new", "5%"}).metrics["call.psnr_db"] = []float64{21, 32, 43}
	m := &measurements{campaigns: []*outcome{o}, logged: []string{"Codes: rate 1/2 loses 12.5% in 3e-2 s"}}
	figures, err := study{Figures: map[string]string{"x": template}}.render(m)
	return figures["x"], err
}

func TestTemplatesGiveWorkedValues(t *testing.T) {
	for template, want := range map[string]string{
		// The differences are 1, 2 and 3, and Student's t for two degrees of freedom is 4.303.
		`{{gain "new" "old" "5%" | as "+0.00±"}}`:                               "+2.00 ± 2.48",
		`{{psnr "{new,old}" | as "0" | list ", "}}`:                             "32, 30",
		`{{psnr "*" | span "0"}}`:                                               "30 to 32",
		`{{psnr "*" | bestInBold "0" | list " "}}`:                              "30 **32**",
		`{{psnr "old" | as "0" | beside "31"}}`:                                 "30 (31)",
		`{{numbers "0.07 -0.031" | within "0.00"}}`:                             "0.07",
		`{{numbers "0.01 -0.031" | within "0.00"}}`:                             "0.04",
		`{{numbers "-0.001 -1 1234 1234567" | as "0,000" | list " "}}`:          "0 −1 1234 1,234,567",
		`{{excess (numbers "5") (numbers "4") | as "0%"}}`:                      "25%",
		`{{add (numbers "1 2") (numbers "3") | as "0" | list " "}}`:             "4 5",
		`{{numbers "100" | dB | as "0"}}`:                                       "20",
		`{{numbers "1 3 2 0" | best 2 | as "0" | list " "}}`:                    "3 2",
		`{{numbers "7 8 9" | where 2 3 (numbers "1 2 4") | as "0"}}`:            "8",
		`{{reach 35 (numbers "0 2 4") (numbers "30 34 38") | as "0.0"}}`:        "2.5",
		`{{log "Codes: * loses #% in # s" | as "0.00" | list " "}}`:             "12.50 0.03",
		"| a | b |\n{{range each `1; 2\n; 3`}}\n| {{.A}} | {{.B}} |\n{{end}}\n": "\n| a | b |\n| 1 | 2 |\n| | 3 |\n",
	} {
		if got, err := renderOne(template); got != want || err != nil {
			t.Errorf("%s gives %q, %v; want %q", template, got, err, want)
		}
	}
}

func TestADoubtfulFigureIsRefused(t *testing.T) {
	for template, want := range map[string]string{
		`{{psnr "5%" | as "0"}}`:                       "selects 2 cases",
		`{{psnr "newer" | as "0"}}`:                    "selects 0 cases",
		`{{get "ssim" "old" | as "0"}}`:                "has no call.ssim",
		`{{psnr "*" | as "0"}}`:                        "several numbers in the place of one",
		`{{numbers "1" | as "0±"}}`:                    "undefined",
		`{{log "Codes: * gains #" | as "0"}}`:          "no test logged",
		`{{sub (numbers "1 2") (numbers "1 2 3")}}`:    "do not go with",
		"| a |\n| {{psnr \"*\" | as \"0\"}} |\n":       "does not fit the header",
		`{{reach 50 (numbers "0 2") (numbers "1 2")}}`: "does not rise",
	} {
		if _, err := renderOne(template); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", template, err, want)
		}
	}
}
