package scenarios_test

import (
	"bytes"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/scenarios"
)

// checkDoes runs a scenario and counts the runs that were not stored.
func checkDoes(t *testing.T, want int, path string, options scenarios.Options, how scenarios.RunOptions) {
	t.Helper()
	done := -1 // the first call is before any run
	how.Progress = func(int, int) { done++ }
	mustRun(t, path, options, how)
	if done != want {
		t.Errorf("it did %d runs, want %d", done, want)
	}
}

// storeOnly spares a test the time to draw a report.
var storeOnly = scenarios.Shard{Index: 1, Count: 1}

// brief has 3 cases at each loss rate, in a chain of matches.
func brief(runs int, lossRates string) scenarios.Options {
	return scenarios.Options{Runs: runs, Set: []string{"duration=130ms", "sweep.links.path.loss.rate=" + lossRates}}
}

func checkSameResults(t *testing.T, got, want string) {
	t.Helper()
	numbers := func(root string) map[string][]byte {
		files := readTree(t, root)
		// Pictures are thinned by the number of cases that there were when they were recorded.
		maps.DeleteFunc(files, func(name string, _ []byte) bool {
			return strings.HasPrefix(name, ".vidsim/") || strings.HasPrefix(name, "charts/") || name == "report.html"
		})
		return files
	}
	gotFiles, wantFiles := numbers(got), numbers(want)
	for name, data := range wantFiles {
		if !bytes.Equal(gotFiles[name], data) {
			t.Errorf("%s differs", name)
		}
	}
	if len(gotFiles) != len(wantFiles) || len(wantFiles["summary.json"]) == 0 {
		t.Errorf("there are %d files, want %d", len(gotFiles), len(wantFiles))
	}
}

func TestACampaignGrowsByItsMissingRunsAlone(t *testing.T) {
	t.Parallel()
	grown := scenarios.RunOptions{Out: t.TempDir()}
	checkDoes(t, 3, chain, brief(1, `["20%"]`), grown)
	grown.Shard = storeOnly
	checkDoes(t, 3, chain, brief(2, `["20%"]`), grown)
	whole := brief(2, `["5%", "20%"]`)
	checkDoes(t, 6, chain, whole, grown)
	grown.Keep, grown.Shard = []string{"frames", "pcap"}, scenarios.Shard{}
	checkDoes(t, 12, chain, whole, grown)

	// The second of these follows a stored run, and so needs what that one spent.
	must(t, os.Remove(filepath.Join(grown.Out, "runs/single_rate=5pct/1/call.frames.csv")))
	must(t, os.Remove(filepath.Join(grown.Out, "runs/same-quality_rate=20pct/2/call.frames.csv")))
	checkDoes(t, 2, chain, whole, grown)

	direct := scenarios.RunOptions{Out: t.TempDir(), Keep: grown.Keep}
	checkDoes(t, 12, chain, whole, direct)
	checkSameResults(t, grown.Out, direct.Out)
}

func TestStoredRunsGiveTheNumbersOfRunsInMemory(t *testing.T) {
	t.Parallel()
	var files [2]bytes.Buffer
	for i, out := range []string{"", t.TempDir()} {
		must(t, mustRun(t, chain, brief(2, `["20%"]`), scenarios.RunOptions{Out: out}).WriteJSON(&files[i]))
	}
	if files[0].String() != files[1].String() {
		t.Errorf("in memory\n%s\nbut stored\n%s", &files[0], &files[1])
	}
}

func TestShardsMergeIntoTheResultsOfOneRun(t *testing.T) {
	t.Parallel()
	options, keep := brief(2, `["5%", "20%"]`), []string{"frames", "pcap"}
	var parts []string
	for i, runs := range []int{6, 3, 3} {
		parts = append(parts, t.TempDir())
		checkDoes(t, runs, chain, options, scenarios.RunOptions{Out: parts[i], Keep: keep, Shard: scenarios.Shard{Index: i + 1, Count: 3}})
	}
	_, merged, err := scenarios.Merge(t.Context(), parts, scenarios.MergeOptions{Out: t.TempDir()})
	must(t, err)
	direct := t.TempDir()
	mustRun(t, chain, options, scenarios.RunOptions{Out: direct, Keep: keep})
	checkSameResults(t, merged, direct)
	if !bytes.Equal(readTree(t, merged)["report.html"], readTree(t, direct)["report.html"]) {
		t.Error("the reports differ")
	}
}

func writeClip(t *testing.T, path string, shade byte) {
	t.Helper()
	must(t, os.WriteFile(path, append([]byte("YUV4MPEG2 W128 H96 F30:1\nFRAME\n"), bytes.Repeat([]byte{shade}, 128*96*3/2)...), 0o666))
}

func TestWhatMakesARunStale(t *testing.T) {
	t.Parallel()
	clip, moved := filepath.Join(t.TempDir(), "clip.y4m"), filepath.Join(t.TempDir(), "clip.y4m")
	writeClip(t, clip, 100)
	writeClip(t, moved, 100)
	how := scenarios.RunOptions{Out: t.TempDir(), Overwrite: scenarios.OverwriteResults, Shard: storeOnly}
	with := func(settings ...string) scenarios.Options {
		options := brief(1, `["20%"]`)
		options.Video, options.Set = clip, append(options.Set, settings...)
		return options
	}
	checkDoes(t, 3, chain, with(), how)
	checkDoes(t, 0, chain, with("description=other words"), how)
	checkDoes(t, 3, chain, with("seed=2"), how)
	checkDoes(t, 1, chain, with("variants.same-quality.match.on=cost"), how)
	checkDoes(t, 2, chain, with("variants.same-cost.set.flows.call.deadline=150ms"), how)
	checkDoes(t, 3, chain, with("variants.single.set.flows.call.deadline=150ms"), how)
	clip = moved
	checkDoes(t, 0, chain, with(), how)
	writeClip(t, clip, 101)
	checkDoes(t, 3, chain, with(), how)

	ranged := func(rate string) scenarios.Options {
		return scenarios.Options{Set: []string{"duration=5ms", "flows.load7.rate=" + rate}}
	}
	checkDoes(t, 1, "dumbbell", ranged("1Mbps"), how)
	checkDoes(t, 1, "dumbbell", ranged("2Mbps"), how)
}

func TestAClipThatChangesMeanwhileIsNotStored(t *testing.T) {
	t.Parallel()
	options := brief(1, `["20%"]`)
	options.Video = filepath.Join(t.TempDir(), "clip.y4m")
	writeClip(t, options.Video, 100)
	scenario, err := scenarios.Load(t.Context(), chain, options)
	must(t, err)
	defer scenario.Close()
	summary, err := scenario.Run(t.Context(), scenarios.RunOptions{Out: t.TempDir(), Progress: func(int, int) {
		must(t, os.Chtimes(options.Video, time.Time{}, time.Unix(1, 0)))
	}})
	if summary != nil || err == nil || !strings.Contains(err.Error(), "clip.y4m has changed") {
		t.Errorf("got %v, %v", summary, err)
	}
}

func TestADamagedRunIsDoneAgain(t *testing.T) {
	t.Parallel()
	options, how := brief(2, `["20%"]`), scenarios.RunOptions{Out: t.TempDir()}
	checkDoes(t, 6, chain, options, how)
	before := readTree(t, how.Out)
	records, _ := filepath.Glob(filepath.Join(how.Out, ".vidsim/runs/*/2.json.gz"))
	must(t, errors.Join(os.Truncate(records[0], 0), os.Truncate(records[1], 200)))
	if _, err := scenarios.Report(how.Out, scenarios.OverwriteNothing); err == nil || !strings.Contains(err.Error(), "2.json.gz is damaged") {
		t.Errorf("the report gave %v", err)
	}
	checkDoes(t, 2, chain, options, how)
	if !maps.EqualFunc(readTree(t, how.Out), before, bytes.Equal) {
		t.Error("the folder is not as it was")
	}
}

func TestMergeRefusesTwoVersionsOfOneRun(t *testing.T) {
	t.Parallel()
	parts := []string{t.TempDir(), t.TempDir()}
	for _, part := range parts {
		mustRun(t, chain, brief(2, `["20%"]`), scenarios.RunOptions{Out: part, Shard: storeOnly})
	}
	cases, _ := filepath.Glob(filepath.Join(parts[1], ".vidsim/runs/*"))
	must(t, os.Rename(filepath.Join(cases[0], "1.json.gz"), filepath.Join(cases[0], "2.json.gz")))
	summary, _, err := scenarios.Merge(t.Context(), parts, scenarios.MergeOptions{Out: t.TempDir()})
	if summary != nil || err == nil || strings.Count(err.Error(), "mismatched: case") != 1 || !strings.HasSuffix(err.Error(), ", run 2") {
		t.Errorf("got %v", err)
	}
}

// A model may depend on what no checksum shows, such as its program's flags.
func TestRunsOfAProgramsOwnModelsAreReusedOnlyByVersion(t *testing.T) {
	t.Parallel()
	how := scenarios.RunOptions{Out: t.TempDir(), Overwrite: scenarios.OverwriteResults, Shard: storeOnly}
	queues := map[string]func(scenarios.Settings) links.QueueModel{
		"mine": func(scenarios.Settings) links.QueueModel { return queue.DropTail{Packets: 5} },
	}
	for _, step := range []struct {
		version string
		runs    int
	}{{"", 1}, {"", 1}, {"a", 1}, {"a", 0}, {"b", 1}} {
		checkDoes(t, step.runs, "dumbbell", scenarios.Options{
			Set: []string{"duration=5ms", `links.bottleneck.queue={ kind = "mine" }`}, Extensions: scenarios.Extensions{Queues: queues, Version: step.version},
		}, how)
	}
}
