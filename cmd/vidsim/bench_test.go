//go:build linux || darwin

package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/vidsim/vidsim/scenarios"
)

// Peak memory wanders with the timing of garbage collection, but not by this factor.
const mostGrowth = 1.5

// buildCommand returns vidsim's path. The program that measures commands goes on the PATH.
func buildCommand(b *testing.B) string {
	folder := b.TempDir()
	if output, err := exec.Command("go", "build", "-o", folder, ".", "./testdata/usage").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	b.Setenv("PATH", folder+string(os.PathListSeparator)+os.Getenv("PATH"))
	return filepath.Join(folder, "vidsim")
}

// usage has the processor time too, which shows when a busy machine has stretched the wall time.
type usage struct {
	wall, processor time.Duration
	peakMiB         float64
	output          string
}

func (u usage) String() string {
	return fmt.Sprintf("%v (%v of processor time) and %.1f MiB", u.wall, u.processor, u.peakMiB)
}

// firstCore returns one on which this process may run.
var firstCore = sync.OnceValues(func() (string, bool) {
	answer, err := exec.Command("taskset", "-cp", strconv.Itoa(os.Getpid())).Output()
	found := regexp.MustCompile(`: (\d+)`).FindSubmatch(answer)
	if err != nil || found == nil {
		return "", false
	}
	return string(found[1]), true
})

// setting returns what the Makefile passes on from one of its variables.
func setting(name, otherwise string) string {
	return cmp.Or(os.Getenv("VIDSIM_BENCH_"+name), otherwise)
}

func writeScenario(b *testing.B, text string) string {
	path := filepath.Join(b.TempDir(), "scenario.toml")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		b.Fatal(err)
	}
	return path
}

func exampleText(b *testing.B, name string) string {
	for _, example := range scenarios.Examples() {
		if example.Name == name {
			return string(example.Text)
		}
	}
	b.Fatalf("there is no example %q", name)
	return ""
}

// measure runs a scenario on two cores in a process of its own.
func measure(b *testing.B, binary string, args ...string) usage {
	return measureOn(b, 2, slices.Concat([]string{binary, "run", "--out", b.TempDir()}, args)...)
}

// measureOn runs any program. One that has a single core is pinned to it, where taskset allows.
func measureOn(b *testing.B, cores int, words ...string) usage {
	if core, ok := firstCore(); ok && cores == 1 {
		words = slices.Concat([]string{"taskset", "-c", core}, words)
	}
	var output strings.Builder
	command := exec.Command("usage", words...)
	command.Env, command.Stderr = append(command.Environ(), "GOMAXPROCS="+strconv.Itoa(cores)), &output
	line, err := command.Output()
	used := usage{output: output.String()}
	if err == nil {
		_, err = fmt.Sscan(string(line), &used.wall, &used.processor, &used.peakMiB)
	}
	if err != nil {
		b.Fatalf("%v\n%s", err, used.output)
	}
	used.peakMiB /= 1024
	b.ReportMetric(0, "ns/op")
	return used
}

func BenchmarkDemo(b *testing.B) {
	binary := buildCommand(b)
	for b.Loop() {
		used := measure(b, binary, "diffserv-vs-best-effort")
		b.ReportMetric(used.wall.Seconds(), "wall-s")
		b.ReportMetric(used.processor.Seconds(), "cpu-s")
		b.ReportMetric(used.peakMiB, "peak-MiB")
		if used.wall >= time.Minute {
			b.Errorf("the target is under a minute, but the demo took %v", used)
		}
	}
}

func BenchmarkMemoryAtTenTimes(b *testing.B) {
	binary := buildCommand(b)
	for _, c := range []struct {
		name        string
		args        []string
		short, long string
	}{
		{"dumbbell-duration", []string{"dumbbell", "--set"}, "duration=60s", "duration=600s"},
		{"video-duration", []string{"diffserv-vs-best-effort", "--runs", "1", "--jobs", "1", "--set"}, "duration=10s", "duration=100s"},
		{"dumbbell-runs", []string{"dumbbell", "--set", "duration=10ms", "--runs"}, "100", "1000"},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				short := measure(b, binary, append(c.args, c.short)...)
				long := measure(b, binary, append(c.args, c.long)...)
				b.ReportMetric(short.peakMiB, "MiB-1x")
				b.ReportMetric(long.peakMiB, "MiB-10x")
				b.ReportMetric(short.wall.Seconds(), "s-1x")
				b.ReportMetric(long.wall.Seconds(), "s-10x")
				if long.peakMiB > mostGrowth*short.peakMiB {
					b.Errorf("peak memory grew from %.1f to %.1f MiB", short.peakMiB, long.peakMiB)
				}
			}
		})
	}
}

func BenchmarkMemoryOfTenThousandRuns(b *testing.B) {
	binary := buildCommand(b)
	for b.Loop() {
		few := measure(b, binary, "dumbbell", "--set", "duration=10ms", "--runs", "100")
		many := measure(b, binary, "dumbbell", "--set", "duration=10ms", "--runs", "10000")
		b.ReportMetric(few.peakMiB, "MiB-100")
		b.ReportMetric(many.peakMiB, "MiB-10000")
		b.ReportMetric(many.processor.Seconds(), "cpu-s-10000")
		if many.peakMiB > 2*few.peakMiB {
			b.Errorf("peak memory grew from %.1f to %.1f MiB", few.peakMiB, many.peakMiB)
		}
	}
}
