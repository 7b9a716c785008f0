package tracefile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/sim/simtest"
)

func saved(t *testing.T, data string) (string, error) {
	path := filepath.Join(t.TempDir(), "a trace")
	if err := os.WriteFile(path, []byte(data), 0o644); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, save := range map[string]func(string) string{
		"plain":            func(s string) string { return s },
		"no final newline": strings.TrimSpace,
		"mark and CRLF":    func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
		"CR":               func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"UTF-16":           func(s string) string { return "\xff\xfe" + strings.Join(strings.Split(s, ""), "\x00") + "\x00" },
		"comments":         func(s string) string { return "# run 10, caf\xe9\n\n" + strings.ReplaceAll(s, "\n", " \t# 1\n\n ") },
		"spreadsheet":      func(s string) string { return `"` + strings.ReplaceAll(s, "\n", "\";;\n\"") + `"` },
	} {
		text, _ := saved(t, save("0\n4\n4\n16\n"))
		// Four chances of 1504 bytes in 16 ms.
		if trace, err := Mahimahi(text); err != nil || trace.Period() != 16*sim.Millisecond || trace.MeanRate() != 3008*sim.Kbps {
			t.Errorf("%s: got the trace %v, %v", name, trace, err)
		}
		text, _ = saved(t, save("01\n1\n0\n"))
		if pattern, err := Pattern(text); err != nil || !slices.Equal(pattern, []bool{false, true, true, false}) {
			t.Errorf("%s: got the pattern %v, %v", name, pattern, err)
		}
	}
}

func TestBadTracesSayWhy(t *testing.T) {
	for data, want := range map[string]string{
		"":                     "it is empty",
		"0\n":                  "must end later than time 0",
		"5\n\n4\n":             "line 3 goes back in time, to 4 from 5",
		"1\n2.5\n":             `line 2 is "2.5"`,
		"1\n#N/A\n3\n":         `line 2 is "#N/A"`,
		"-1\n":                 `line 1 is "-1"`,
		"ms\n1\n":              `line 1 is "ms"`,
		"1700000000000\n":      "more than the limit of 720h",
		"0.0,1.5\n1.0,2.5\n":   "a table with two columns",
		"\x1f\x8b\x08\x00":     "gzip",
		"PK\x03\x04\x00":       "binary",
		"0\n0\n1\n0\n":         "a loss pattern",
		"0010\n0100\n":         "a loss pattern",
		"0001\n":               "a loss pattern",
		"0\n0\n0\n1\n":         "a loss pattern",
		"+ 1.84 0 2 cbr 210\n": "an ns-2 event trace",
	} {
		text, err := saved(t, data)
		if err == nil {
			_, err = Mahimahi(text)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", data, err, want)
		}
	}
	if _, err := Read(t.TempDir()); err == nil || !strings.Contains(err.Error(), "not a plain file") {
		t.Errorf("a folder gives %v", err)
	}
}

func TestShortTracesOfZerosAndOnes(t *testing.T) {
	for text, want := range map[string]sim.Rate{"1\n": 12_032e3, "1\n1\n": 24_064e3, "10\n": 1_203_200, "10\n100\n": 240_640} {
		if trace, err := Mahimahi(text); err != nil || trace.MeanRate() != want {
			t.Errorf("%q gives %v, %v; want %v", text, trace, err, want)
		}
	}
}

func TestRealFilesAreRecognised(t *testing.T) {
	for name, want := range map[string]string{
		"asu/terminator2_terse":           "frame sizes",
		"asu/terminator2_verbose":         "a trace of video frame sizes",
		"evalvid/sd_a01":                  "an EvalVid packet dump",
		"evalvid/st_foreman_cif.st":       "an EvalVid sender trace",
		"loss/error_plr_3":                "looks like a loss pattern",
		"mahimahi/Verizon-LTE-short.down": "looks like a Mahimahi capacity trace",
	} {
		text, err := Read(simtest.Shared(t, "traces/"+name))
		if err != nil {
			t.Fatal(err)
		}
		_, asTrace := Mahimahi(text)
		_, asPattern := Pattern(text)
		for kind, err := range map[string]error{"mahimahi": asTrace, "loss": asPattern} {
			if own := strings.HasPrefix(name, kind); own != (err == nil) || !own && !strings.Contains(err.Error(), want) {
				t.Errorf("%s as %s gives %v", name, kind, err)
			}
		}
	}
}

func FuzzParsers(f *testing.F) {
	f.Add("0\n4\n4\n16 # end\n")
	f.Add("0110,1\n")
	f.Fuzz(func(t *testing.T, text string) {
		if trace, err := Mahimahi(text); err == nil && (trace.Period() <= 0 || trace.MeanRate() <= 0) {
			t.Errorf("accepted a period of %v at %v", trace.Period(), trace.MeanRate())
		}
		if pattern, err := Pattern(text); err == nil && len(pattern) == 0 {
			t.Error("accepted an empty pattern")
		}
	})
}
