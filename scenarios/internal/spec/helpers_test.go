package spec

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/radio"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/video/region"
)

// small has 29 lines, to which tests add their own.
const small = `duration = "1s"

[nodes]
camera = "host"
viewer = "host"
edge = "router"

[classes]
gold = { dscp = "EF", price = 2 }

[links]
access = { from = "camera", to = "edge", rate = "10Mbps", delay = "1ms" }

[links.path]
from = "edge"
to = "viewer"
rate = "2Mbps"
delay = "20ms"

[flows]
"load{1..3}" = { kind = "cbr", from = "camera", to = "viewer", rate = "100kbps", size = "500B" }

[flows.call]
kind = "video"
from = "camera"
to = "viewer"
rate = "360kbps"
deadline = "200ms"

`

func set(settings ...string) Options { return Options{Set: settings} }

// edited returns small with pairs of old and new text exchanged.
func edited(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(small) }

func mustLoad(t testing.TB, text string, o Options) *Scenario {
	t.Helper()
	s, err := load(t.Context(), "t.toml", []byte(text), o)
	return keep(t, s, err)
}

func keep(t testing.TB, s *Scenario, err error) *Scenario {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	return s
}

func mistakes(t *testing.T, text string, o Options) []string {
	t.Helper()
	_, err := load(t.Context(), "t.toml", []byte(text), o)
	var input *InputError
	if !errors.As(err, &input) {
		t.Fatalf("got %v; want an InputError", err)
	}
	return strings.Split(input.Error(), "\n")
}

// expectLines wants each line to start like its pattern, in which … stands for any text.
func expectLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	same := len(got) == len(want)
	for i := 0; same && i < len(want); i++ {
		start, end, _ := strings.Cut(want[i], "…")
		same = strings.HasPrefix(got[i], start) && strings.Contains(got[i][len(start):], end)
	}
	if !same {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func flowOf[T any](t *testing.T, c Case, name string) (none T) {
	t.Helper()
	for _, flow := range c.Simulation.Flows {
		if flow.Name == name {
			return flow.Application.(T)
		}
	}
	t.Fatalf("there is no flow %q", name)
	return none
}

// lastLink returns the last link of the route between two nodes, in that direction.
func lastLink(t *testing.T, c Case, from, to string) links.Config {
	t.Helper()
	route, _, err := c.Simulation.Topology.Routes(nodes.Flow{From: from, To: to})
	if err != nil {
		t.Fatal(err)
	}
	return *route[len(route)-1].Config()
}

// writeClip makes a file of one grey frame, which its width tells from others.
func writeClip(t *testing.T, path string, width int) {
	t.Helper()
	writeFile(t, path, fmt.Sprintf("YUV4MPEG2 W%d H32 F30:1\nFRAME\n%s", width, strings.Repeat("\x80", width*48)))
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
}

// describe prints all that a scenario's results depend on.
func describe(s *Scenario) string {
	out := fmt.Sprintf("%q %q %d %d\n", s.Name, s.Description, s.Seed, s.Runs)
	for _, c := range s.Cases {
		run := c.Simulation
		out += fmt.Sprintf("%q %q %d %v %v %v %d %v\n", c.Variant, c.Point, c.Baseline, c.Match, run.Duration, run.Warmup, run.Seed, run.Classes)
		for _, flow := range run.Flows {
			if video, is := flow.Application.(call.Config); is {
				out += fmt.Sprintln(video.Size(), video.FrameRate(), pointee(video.CodingTime), pointee(video.Backlog))
				if s := video.Stream; s != nil {
					out += fmt.Sprintln(s.Len(), s.Frame(0, 1), s.Loop, s.DropFrames, s.Filter, pointee(s.Stall))
				}
				out += pointee(video.Protection) + pointee(video.Coding.RateControl) + describeRegion(video.Region) + describeRegion(video.Coding.Region)
				video.Region, video.Coding.Region, video.Coding.RateControl = nil, nil, nil
				video.Clip, video.Stream, video.Protection, video.CodingTime, video.Backlog = nil, nil, nil, nil, nil
				flow.Application = video
			}
			route, _, _ := run.Topology.Routes(flow)
			out += pointee(flow.Group)
			flow.Group = nil
			out += fmt.Sprintf("%#v\n", flow)
			for _, hop := range route {
				link := *hop.Link
				out += pointee(link.Forward.Trace) + pointee(link.Reverse.Trace)
				link.Forward.Trace, link.Reverse.Trace = nil, nil
				out += takeRadios(&link.Forward) + takeRadios(&link.Reverse)
				out += fmt.Sprintf("%#v\n", link)
			}
		}
	}
	return out
}

// takeRadios removes a link's radios and bearers, which would print as addresses, and prints their settings.
func takeRadios(config *links.Config) (out string) {
	if model, is := config.Radio.(*radio.Model); is {
		out = fmt.Sprintln(model.Settings())
	}
	out += pointee(config.Bearer)
	config.Radio, config.Bearer, config.Schedule = nil, nil, slices.Clone(config.Schedule)
	for i := range config.Schedule {
		out += takeRadios(&config.Schedule[i].Config)
	}
	return out
}

// describeRegion leaves out addresses, such as that of a mask.
func describeRegion(r *region.Region) string {
	return regexp.MustCompile(`0x[0-9a-f]+`).ReplaceAllString(pointee(r), "")
}

func pointee[T any](p *T) string {
	if p == nil {
		return "nil"
	}
	return fmt.Sprint(*p)
}

// expectRoundTrip loads the resolved file as if from an output folder.
func expectRoundTrip(t *testing.T, s *Scenario) {
	t.Helper()
	again, err := load(t.Context(), "/elsewhere/out/scenario.toml", s.Resolved, Options{})
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, s.Resolved)
	}
	keep(t, again, nil)
	if describe(again) != describe(s) || string(again.Resolved) != string(s.Resolved) {
		t.Errorf("the resolved file\n%s\nresolves to\n%s\nand gives\n%s\nwant\n%s", s.Resolved, again.Resolved, describe(again), describe(s))
	}
}

func expectEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

type lines = []string
