//go:build linux || darwin

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source"
)

const mostDumbbellMiB = 50e6 / (1 << 20)

// BenchmarkPeer sets whole processes side by side, on one core.
func BenchmarkPeer(b *testing.B) {
	binary := buildCommand(b)
	b.Run("ns-2", func(b *testing.B) {
		need(b, "ns", "ns2")
		raceOnDumbbells(b, binary, 1.5, func(senders string) []string {
			return []string{"ns", filepath.Join("testdata", "peers", "dumbbell.tcl"), senders, "60", "Splay", "lean"}
		})
	})
	b.Run("ns-3", func(b *testing.B) {
		program := buildNS3(b)
		scheduler := map[string]string{"50": "Heap", "500": "Map"}
		raceOnDumbbells(b, binary, 20, func(senders string) []string { return []string{program, senders, "60", scheduler[senders], "nix"} })
	})
	b.Run("x264", func(b *testing.B) { raceX264(b, binary) })
	b.Run("ffmpeg", func(b *testing.B) { raceFFmpeg(b, binary) })
}

func need(b *testing.B, program, packages string) {
	if _, err := exec.LookPath(program); err != nil {
		b.Fatalf("%s is not on the PATH. On Debian: apt-get install %s", program, packages)
	}
}

func buildNS3(b *testing.B) string {
	const packages = "g++ libns3-dev libgsl-dev libsqlite3-dev"
	need(b, "g++", packages)
	program := filepath.Join(b.TempDir(), "dumbbell")
	args := []string{"-O2", "-std=c++17", filepath.Join("testdata", "peers", "dumbbell.cc"), "-o", program}
	for _, module := range []string{"core", "network", "internet", "point-to-point", "traffic-control", "nix-vector-routing"} {
		args = append(args, "-lns3-"+module)
	}
	if output, err := exec.Command("g++", args...).CombinedOutput(); err != nil {
		b.Fatalf("cannot build against ns-3. On Debian: apt-get install %s\n%s", packages, output)
	}
	return program
}

// A race holds what two commands used, in turn, so that both met the same machine.
type race struct{ ours, theirs []usage }

func runRace(b *testing.B, ours, theirs func() usage) (r race) {
	repeats, err := strconv.Atoi(setting("REPEATS", "3"))
	if err != nil || repeats < 1 {
		b.Fatalf("REPEATS is %q, and must be a whole number from 1", setting("REPEATS", ""))
	}
	for range repeats {
		r.ours, r.theirs = append(r.ours, ours()), append(r.theirs, theirs())
	}
	return r
}

func wall(u usage) float64      { return u.wall.Seconds() }
func processor(u usage) float64 { return u.processor.Seconds() }
func peak(u usage) float64      { return u.peakMiB }

func median(all []usage, of func(usage) float64) float64 {
	values := make([]float64, len(all))
	for i, u := range all {
		values[i] = of(u)
	}
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// ratio is their median over ours.
func (r race) ratio(of func(usage) float64) float64 { return median(r.theirs, of) / median(r.ours, of) }

type counts struct{ sent, received, dropped int }

// hops counts three links for a packet that crosses the dumbbell, and one for a packet dropped.
func (c counts) hops() float64 { return float64(3*c.received + c.dropped) }

func runDumbbell(b *testing.B, binary, scenario string) (usage, counts) {
	out := b.TempDir()
	used := measureOn(b, 1, binary, "run", scenario, "--out", out)
	var summary struct {
		Cases []struct {
			Flows map[string]map[string]struct{ Mean float64 }
		}
	}
	text, err := os.ReadFile(filepath.Join(out, "summary.json"))
	if err == nil {
		err = json.Unmarshal(text, &summary)
	}
	if err != nil {
		b.Fatal(err)
	}
	var c counts
	for _, flow := range summary.Cases[0].Flows {
		c.sent += int(flow["sent"].Mean)
		c.received += int(flow["on_time"].Mean)
		c.dropped += int(flow["dropped_queue"].Mean)
	}
	return used, c
}

func raceOnDumbbells(b *testing.B, binary string, target float64, peer func(senders string) []string) {
	for _, senders := range []int{50, 500} {
		b.Run(fmt.Sprintf("%d-senders", senders), func(b *testing.B) {
			scenario := writeDumbbell(b, senders)
			var ours counts
			r := runRace(b, func() (used usage) {
				used, ours = runDumbbell(b, binary, scenario)
				return used
			}, func() usage {
				used := measureOn(b, 1, peer(strconv.Itoa(senders))...)
				if want := fmt.Sprintf("sent=%d received=%d dropped=%d ", ours.sent, ours.received, ours.dropped); !strings.Contains(used.output, want) {
					b.Fatalf("vidsim counted %s, but its peer said %s", want, used.output)
				}
				return used
			})
			b.ReportMetric(r.ratio(wall), "times-as-fast")
			b.ReportMetric(r.ratio(processor), "times-by-cpu")
			b.ReportMetric(median(r.ours, wall), "vidsim-s")
			b.ReportMetric(median(r.theirs, wall), "peer-s")
			b.ReportMetric(ours.hops(), "hops-in-both")
			if r.ratio(wall) < target {
				b.Errorf("the target is %v times as fast, but it was %.2f (%.2f by processor time)", target, r.ratio(wall), r.ratio(processor))
			}
		})
	}
}

// writeClip writes QCIF frames at 30 a second, looping a clip that is too short.
func writeClip(b *testing.B, name string, frames int) string {
	size, rate := picture.Size{Width: 176, Height: 144}, picture.FrameRate{Frames: 30, Seconds: 1}
	clip, err := source.Open(b.Context(), source.Spec{Name: name, Size: size, FrameRate: rate})
	must(b, err)
	defer clip.Close()
	file, err := os.Create(filepath.Join(b.TempDir(), "clip.y4m"))
	must(b, err)
	writer, frame := source.NewWriter(file, size, rate), picture.New(size)
	for n := range frames {
		must(b, clip.Read(n%demoFrames, frame))
		must(b, writer.Write(frame))
	}
	must(b, file.Close())
	return file.Name()
}

const demoFrames = 300

// raceX264 gives both the same frames, enough of them that neither starting nor the report counts for much.
func raceX264(b *testing.B, binary string) {
	const runs = 20
	need(b, "x264", "x264")
	clip := writeClip(b, setting("CLIP", "builtin:talk"), runs*demoFrames)
	parts := regexp.MustCompile(`(?m)^\[\[variants\]\]`).Split(exampleText(b, "diffserv-vs-best-effort"), -1)
	variant := slices.IndexFunc(parts, func(part string) bool { return strings.Contains(part, "name = \"diffserv\"\n") })
	if variant < 1 {
		b.Fatal("the demo has no diffserv variant")
	}
	scenario := writeScenario(b, parts[0]+"[[variants]]"+parts[variant])
	r := runRace(b, func() usage {
		return measureOn(b, 1, binary, "run", scenario, "--out", b.TempDir(), "--video", clip, "--jobs", "1", "--runs", strconv.Itoa(runs), "--set", "duration=10s")
	}, func() usage {
		used := measureOn(b, 1, "x264", "--threads", "1", "--preset", "medium", "--tune", "zerolatency", "--bitrate", "280", "--slices", "9",
			"--no-progress", "-o", filepath.Join(b.TempDir(), "clip.264"), clip)
		if !strings.Contains(used.output, fmt.Sprintf("encoded %d frames", runs*demoFrames)) {
			b.Fatalf("x264 did not encode every frame:\n%s", used.output)
		}
		return used
	})
	b.ReportMetric(r.ratio(wall), "times-as-fast")
	b.ReportMetric(r.ratio(processor), "times-by-cpu")
	b.ReportMetric(runs*demoFrames/median(r.ours, wall), "vidsim-frames/s")
	b.ReportMetric(runs*demoFrames/median(r.theirs, wall), "peer-frames/s")
	if r.ratio(wall) < 0.5 {
		b.Errorf("the target is half of x264's frame rate, but it was %.2f (%.2f by processor time)", r.ratio(wall), r.ratio(processor))
	}
}
