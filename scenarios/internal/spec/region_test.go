package spec

import (
	"strings"
	"testing"
)

func TestMistakesInRegionsAndRateControl(t *testing.T) {
	const skin, rho = `roi = { detect = "skin" }` + "\n", `rate_control = "rho"` + "\n"
	for keys, want := range map[string]string{
		`roi = { importance = 0.5 }`: "does not say where the region is",
		`roi = { detect = "skin", rectangles = { x = 0, y = 0, width = 16, height = 16 } }`: "takes only one of",
		`roi = { rectangles = [{ x = 160, y = 0, width = 32, height = 16 }] }`:              "outside the picture of 176x144",
		`roi = { mask = "absent.png" }`:                                                     "absent.png",
		`roi = { detect = "skin", importance = 1 }`:                                         "no importance at all",
		`roi = { detect = "skin", cb = [130, 90] }`:                                         "the least level and then the most",
		`roi = { detect = "skin", fidelity = 0.8, blockiness = 0.3 }`:                       "add up to more than 1",
		skin + `quantizer = 8`:                                                              "a fixed quantizer cannot favour the region",
		skin + `slice_size = "200B"`:                                                        "not slices or layers",
		`rate_control = { skip = "adaptive" }`:                                              "cannot skip backgrounds without a region",
		`rate_control = { skip = "frames", strategy = "banker" }`:                           "has no use unless skip is",
		`rate_control = { distortion_rise = 1 }`:                                            `has no use unless skip = "adaptive"`,
		rho + `fec = "auto"`:                                                                "must know the parity",
		rho + `packing = "auto"`:                                                            "must know the headers",
		rho + `modes = "packet"`:                                                            "its own mode",
		rho + `budget = 100`:                                                                "not to a cost",
		rho + `partitions = true`:                                                           "not slices or layers",
	} {
		if got := mistakes(t, small+keys, Options{}); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s gives %q, want %q", keys, got, want)
		}
	}
}

func TestWarningsOfRegionsAndRateControl(t *testing.T) {
	for keys, want := range map[string]string{
		`roi = { rectangles = [{ x = 20, y = 0, width = 20, height = 10 }] }`: "x = 16, y = 0, width = 32, height = 16",
		`rate_control = { skip = "frames" }`:                                  "cannot hold what skipping saves",
	} {
		if got := mustLoad(t, small+keys, Options{}).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s gives %q, want %q", keys, got, want)
		}
	}
}
