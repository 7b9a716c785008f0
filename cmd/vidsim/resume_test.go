package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func countStored(out string) int {
	records, _ := filepath.Glob(filepath.Join(out, ".vidsim", "runs", "*", "*.json.gz"))
	return len(records)
}

func awaitStored(t *testing.T, out string, runs int) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); countStored(out) < runs; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%s has %d runs, not %d", out, countStored(out), runs)
		}
	}
}

const smallCampaignRuns = 60

// smallCampaign has video, matches and kept files.
func smallCampaign(out string, more ...string) []string {
	return slices.Concat([]string{"vidsim", "run", "../../scenarios/testdata/chain.toml",
		"--set", "duration=100ms", "--runs", "10", "--keep", "frames", "--out", out}, more)
}

func succeed(t *testing.T, command ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), command[0], command[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return string(output)
}

func start(t *testing.T, command ...string) *exec.Cmd {
	t.Helper()
	process := exec.CommandContext(t.Context(), command[0], command[1:]...)
	process.Stderr = new(strings.Builder)
	must(t, process.Start())
	return process
}

func TestEveryWayToFinishGivesTheSameFiles(t *testing.T) {
	direct := t.TempDir()
	succeed(t, smallCampaign(direct)...)
	for name, finish := range map[string]func(*testing.T, string){
		"killed": killAndResume, "sharded": shareAFolder, "full disk": fillTheDisk,
	} {
		t.Run(name, func(t *testing.T) {
			out := t.TempDir()
			finish(t, out)
			// The list has the checksum of every result file.
			for _, file := range []string{"summary.json", "runs/single_rate=5pct/7/call.frames.csv", ".vidsim/files"} {
				got, err := os.ReadFile(filepath.Join(out, file))
				want, wantErr := os.ReadFile(filepath.Join(direct, file))
				if must(t, errors.Join(err, wantErr)); string(got) != string(want) {
					t.Errorf("%s holds\n%s\nwant\n%s", file, got, want)
				}
			}
		})
	}
}

func killAndResume(t *testing.T, out string) {
	random := rand.New(rand.NewPCG(1, 2))
	kill := func(afterRuns int, within time.Duration) {
		process := start(t, smallCampaign(out)...)
		awaitStored(t, out, afterRuns)
		time.Sleep(time.Duration(random.Int64N(int64(within))))
		_, _ = process.Process.Kill(), process.Wait()
		if stored := process.Stderr.(fmt.Stringer).String(); strings.Contains(stored, "vidsim:") {
			t.Fatalf("after a kill, it said %s", stored)
		}
	}
	for countStored(out) < smallCampaignRuns {
		kill(min(countStored(out)+1+random.IntN(12), smallCampaignRuns), 5*time.Millisecond)
	}
	for range 3 {
		kill(0, 300*time.Millisecond) // while it reads the runs or writes the results
	}
	if output := succeed(t, smallCampaign(out)...); !strings.Contains(output, "0 runs, with 60 stored already") {
		t.Errorf("the last command said\n%s", output)
	}
}

// shareAFolder starts one of the shards twice, as a scheduler that requeues it might.
func shareAFolder(t *testing.T, out string) {
	var shards []*exec.Cmd
	for _, shard := range []string{"1/3", "2/3", "2/3", "3/3"} {
		shards = append(shards, start(t, smallCampaign(out, "--shard", shard)...))
	}
	for _, shard := range shards {
		if err := shard.Wait(); err != nil {
			t.Errorf("%v\n%s", err, shard.Stderr)
		}
	}
	succeed(t, "vidsim", "merge", out)
}

// fillTheDisk mounts a small file system that only its own processes see. It
// fills up among the runs, and after growing, among the result files.
func fillTheDisk(t *testing.T, out string) {
	const script = `disk=$1 copy=$2; shift 2
		mount -t tmpfs -o size=64m tmpfs "$disk" || exit
		"$@" --shard 1/3 2>/dev/null
		leave() { mount -o remount,size=$(($(df -Pk "$disk" | awk 'NR == 2 { print $3 }') + $1))k "$disk"; }
		leave 100; "$@" >/dev/null; echo "first status $?"
		leave 60000; "$@" --shard 1/1
		leave 16; "$@" >/dev/null; echo "second status $?"; ls "$disk" | grep summary
		leave 60000; "$@" >/dev/null && cp -R "$disk/." "$copy"`
	disk := t.TempDir()
	if exec.CommandContext(t.Context(), "unshare", "-Urm", "mount", "-t", "tmpfs", "tmpfs", disk).Run() != nil {
		t.Skip("a file system cannot be mounted here")
	}
	output := succeed(t, slices.Concat([]string{"unshare", "-Urm", "sh", "-c", script, "sh", disk, out}, smallCampaign(disk))...)
	var stored int
	_, rest, _ := strings.Cut(output, "no space left on device\n")
	if _, err := fmt.Sscanf(rest, "vidsim: %d of 60 runs are stored", &stored); err != nil {
		t.Fatalf("%v in\n%s", err, output)
	}
	for _, want := range []string{
		"first status 1", fmt.Sprintf("with %d stored already", stored), "the finished runs are stored, and the same command will go on from them\nsecond status 1\nRunning",
	} {
		if !strings.Contains(output, want) {
			t.Errorf("there is no %q in\n%s", want, output)
		}
	}
}

func TestAnotherBinaryDoesItsOwnRuns(t *testing.T) {
	path, err := exec.LookPath("vidsim")
	must(t, err)
	program, err := os.ReadFile(path)
	must(t, err)
	other, out := filepath.Join(t.TempDir(), filepath.Base(path)), t.TempDir()
	must(t, os.WriteFile(other, append(program, 0), 0o777))
	run := []string{"run", "dumbbell", "--set", "duration=5ms", "--out", out, "--shard", "1/1"}
	succeed(t, append([]string{path}, run...)...)
	refused, _ := exec.CommandContext(t.Context(), other, run...).CombinedOutput()
	forced := succeed(t, slices.Concat([]string{other}, run, []string{"--overwrite"})...)
	if !strings.Contains(string(refused), "they differ in the vidsim binary") || !strings.Contains(forced, "Running dumbbell: 1 run\n") {
		t.Errorf("it said\n%s\nand then\n%s", refused, forced)
	}
}
