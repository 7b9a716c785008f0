package main

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
)

const toComplete = `
links."lab 2.up".queue = { kind = "wrr", bands = [{ kind = "codel" }] }
flows."load{1..5}".kind = "cbr"
flows.call.kind = "video"
variants = [{ name = "slow" }]
`

func inFolderToComplete(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"mine.toml": toComplete, "dummy.toml": "not TOML", "dump.txt": ""} {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Mkdir("results", 0o755); err != nil {
		t.Fatal(err)
	}
}

// Arguments and answers are parted by bars. The last answer is cobra's directive.
func TestCompletions(t *testing.T) {
	inFolderToComplete(t)
	const set = "check|mine.toml|--set|"
	for line, want := range map[string]string{
		"run|dum":                  "dumbbell|dummy.toml|:4",
		"run|results/":             "toml|:8",
		"examples|dum":             "dumbbell|:4",
		"compare|a|":               ":16",
		"compare|a|b|":             ":4",
		"submit|--keep|packets,p":  "packets,pcap|:6",
		"run|dummy.toml|--set|dur": "duration=|:6",
		"run|dumbbell|--set|links.bottleneck.del": "links.bottleneck.delay=|:6",
		set + "flows.":                           "flows.call.|flows.load{1..5}.|:6",
		set + "flows.load{1.":                    "flows.load{1..5}.|:6",
		set + "flows.load{1..5}.mo":              ":4",
		set + "flows.call.mot":                   "flows.call.motion=|:6",
		set + "flows.call.motion=":               "flows.call.motion=half|flows.call.motion=integer|:4",
		set + "flows.call.feedback=f":            "flows.call.feedback=false|:4",
		set + "flows.nothing.":                   ":4",
		set + "sweep.flows.call.dea":             "sweep.flows.call.deadline=|:6",
		set + "variants.slow.set.flows.c":        "variants.slow.set.flows.call.|:6",
		set + `links."lab 2.up".queue.bands.0.t`: `links."lab 2.up".queue.bands.0.target=|:6`,
	} {
		var out, errs strings.Builder
		execute(t.Context(), strings.Split("__complete|"+line, "|"), &out, &errs)
		if got := strings.ReplaceAll(strings.TrimSpace(out.String()), "\n", "|"); got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}

func TestFishCompletes(t *testing.T) {
	inFolderToComplete(t)
	script := `vidsim completion fish | source; complete --do-complete "vidsim run mine.toml --set flows.call.motion="`
	output, err := exec.Command(simtest.Tool(t, "fish"), "--no-config", "-c", script).CombinedOutput()
	if err != nil || !slices.Equal(strings.Fields(string(output)), []string{"flows.call.motion=half", "flows.call.motion=integer"}) {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, command := range newRootCommand().Commands() {
		if !strings.Contains(command.Example, command.CommandPath()) {
			t.Errorf("%s has no example", command.CommandPath())
		}
	}
}

func TestVersionIsTheFirstThatIsKnown(t *testing.T) {
	for want, versions := range map[string][]string{
		"v1.0.0":  {"v1.0.0", "v0.0.0-20260101000000-abcdef012345"},
		"abcdef0": {"", "(devel)", "", "abcdef0"},
		"devel":   {"", "(devel)", "$Format:%h$"},
	} {
		if got := firstKnown(versions...); got != want {
			t.Errorf("%q gives %q, want %q", versions, got, want)
		}
	}
}
