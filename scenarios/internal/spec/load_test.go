package spec

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios/internal/examples"
)

func TestExamples(t *testing.T) {
	cases := map[string]int{}
	for _, example := range examples.All() {
		if _, err := exec.LookPath("ffmpeg"); err != nil && strings.Contains(example.Description, "Needs ffmpeg") {
			continue
		}
		s, err := Load(t.Context(), example.Name, Options{})
		keep(t, s, err)
		if s.Name != example.Name || s.Description != example.Description || s.Description == "" || len(s.Warnings) > 0 {
			t.Errorf("%s loads as %q, %q, with the warnings %q", example.Name, s.Name, s.Description, s.Warnings)
		}
		expectRoundTrip(t, s)
		cases[s.Name] = len(s.Cases)
	}
	for name, want := range map[string]int{"diffserv-vs-best-effort": 3, "service-classes": 12, "dumbbell": 1} {
		expectEqual(t, cases[name], want)
	}
}

func TestFindingTheScenario(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "dumbbell", "name = 'mine'\n"+small)
	writeFile(t, "service-classes/summary.json", "{}")
	writeFile(t, "lab/my.study.toml", small)
	for path, want := range map[string]string{"dumbbell": "mine", "service-classes": "service-classes", "lab/my.study.toml": "my.study"} {
		s, err := Load(t.Context(), path, Options{})
		expectEqual(t, keep(t, s, err).Name, want)
	}
	for path, want := range map[string]string{
		"dumbell":      `there is no file or built-in example "dumbell"; did you mean "dumbbell"?`,
		"lab/my.study": `did you mean "lab` + string(os.PathSeparator) + `my.study.toml"?`,
		"other":        "diffserv-vs-best-effort, ",
		"lab":          "lab",
	} {
		_, err := Load(t.Context(), path, Options{})
		if _, is := errors.AsType[*InputError](err); !is || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v; want %q", path, err, want)
		}
	}
}

func TestCancellingIsNoMistakeInTheInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Load(ctx, "dumbbell", Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzLoad(f *testing.F) {
	for _, example := range examples.All() {
		f.Add(string(example.Text), "duration=1s")
	}
	f.Add(small, "flows.load2.rate=1Mbps")
	f.Add(small, "links.path.queue={kind=priority,bands=[{classes=[gold]}]}")
	f.Add(small+"[[variants]]\nname='a'\nset.links.path.loss.rate=0.1", "variants.a.set.links.path.loss.rate=0")
	f.Add(small+"[sweep]\n'links.path.queue'=[{limit=1},{}]\nduration=['1s']", "links.path.queue.limit=2")
	encodes := regexp.MustCompile(`encode\b`)
	f.Fuzz(func(t *testing.T, text, setting string) {
		if all := text + setting; strings.Count(all, "source") > strings.Count(all, `source = "builtin:`) {
			t.Skip("the fuzzer is not to open files")
		}
		if encodes.MatchString(text + setting) {
			expectPlaces(t, mistakesBeforeEncoding(t, text, set(setting)))
			return
		}
		s, err := load(t.Context(), "t.toml", []byte(text), set(setting))
		if err == nil {
			if keep(t, s, nil); len(s.Cases)*len(s.Cases[0].Simulation.Flows) < 200 {
				expectRoundTrip(t, s)
			}
			return
		}
		expectPlaces(t, err.(*InputError).Error()) //nolint:errorlint // any other error should fail the test
	})
}

func BenchmarkLoad(b *testing.B) {
	text, _ := examples.Text("dumbbell")
	dumbbell := string(text)
	var spelt strings.Builder
	spelt.WriteString("duration = '1s'\nnodes.hub = 'router'\n")
	for i := range 10_000 {
		fmt.Fprintf(&spelt, "nodes.h%d = 'host'\nlinks.l%[1]d = { from = 'h%[1]d', to = 'hub', rate = '1Gbps', delay = '1ms' }\n", i)
		if i%2 == 1 {
			fmt.Fprintf(&spelt, "flows.f%d = { kind = 'cbr', from = 'h%[1]d', to = 'h%d', rate = '1Mbps', size = '1000B' }\n", i, i-1)
		}
	}
	for _, c := range []struct{ name, text string }{
		{"500 senders", strings.ReplaceAll(dumbbell, "1..50", "1..500")},
		{"10000 hosts", strings.ReplaceAll(dumbbell, "1..50", "1..5000")},
		{"10000 hosts without ranges", spelt.String()},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				mustLoad(b, c.text, Options{})
			}
		})
	}
}

// mistakesBeforeEncoding spares the second that encoding takes, in which a thousand other inputs can be tried.
func mistakesBeforeEncoding(t *testing.T, text string, o Options) string {
	l := newLoader(t.Context(), "t.toml", newLibrary())
	l.encodingLeft = 0
	l.read([]byte(text), o)
	keep(t, l.scenario, nil)
	return strings.Join(l.findings.lines(false, l.circumstance), "\n")
}

func expectPlaces(t *testing.T, mistakes string) {
	t.Helper()
	for line := range strings.Lines(mistakes) {
		if !strings.HasPrefix(line, "t.toml:") && !strings.HasPrefix(line, "--set ") && !strings.HasPrefix(line, "and at least") {
			t.Errorf("%q names no place", line)
		}
	}
}
