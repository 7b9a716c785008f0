package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

// A step is a command that a page shows, or text that it adds to a file.
type step struct{ command, file, text string }

var (
	blockOrCode = regexp.MustCompile("(?m)^```(.*)\n((?s:.*?))^```$|^    (.*)$|`([^`]+)`")
	wholeLine   = regexp.MustCompile(`(?m)^(parallel )?vidsim [a-z-].*`)
	// In running text a command may be part of a line for some other shell.
	withinSpan = regexp.MustCompile(`(?:^|\()(vidsim [a-z-][^)\\]*)`)
)

func (p page) steps() (steps []step) {
	text := strings.NewReplacer("\\\n", "", "go run ./cmd/vidsim", "vidsim", "bin/vidsim ", "vidsim ").Replace(p.text)
	for _, found := range blockOrCode.FindAllStringSubmatch(text, -1) {
		info, block, indented, span := found[1], found[2], found[3], found[4]
		if file, named := strings.CutPrefix(info, "toml file="); named {
			steps = append(steps, step{file: file, text: block})
		} else if inner := withinSpan.FindStringSubmatch(strings.ReplaceAll(span, "\n", " ")); inner != nil {
			steps = append(steps, step{command: inner[1]})
		} else if info != "text" {
			for _, line := range wholeLine.FindAllString(block+indented, -1) {
				steps = append(steps, step{command: line})
			}
		}
	}
	return steps
}

// briefSettings cut a scenario down to a few frames at the first point of its sweep.
// They are of a plain clip, since painting a built-in one's scenery takes longer than such a run.
func briefSettings(t *testing.T, text []byte, clip string) []string {
	t.Helper()
	var file struct {
		Flows map[string]struct {
			Kind, Start, Stagger string
			Encode               *struct{}
		}
		Sweep map[string][]any
	}
	if err := toml.Unmarshal(text, &file); err != nil {
		t.Fatal(err)
	}
	settings := []string{"duration=130ms", "warmup=0s"}
	for name, flow := range file.Flows {
		if flow.Kind == "video" || flow.Encode != nil {
			settings = append(settings, "flows."+name+".source="+clip)
		}
		if flow.Encode != nil {
			settings = append(settings, "flows."+name+".encode.gop=2")
		}
		if flow.Start != "" {
			settings = append(settings, "flows."+name+".start=0s")
		}
		if flow.Stagger != "" {
			settings = append(settings, "flows."+name+".stagger=50us")
		}
	}
	for path, values := range file.Sweep {
		settings = append(settings, fmt.Sprint(path, "=", values[0]))
	}
	return settings
}

func skipWithoutFFmpeg(t *testing.T, scenario []byte) {
	t.Helper()
	if bytes.Contains(scenario, []byte("b_frames")) { // which only H.264 has
		simtest.Tool(t, "ffmpeg")
	}
}

// A reader follows one page in a folder of their own.
type reader struct {
	*testing.T
	folder string
}

func (r reader) scenario(name string) []byte {
	for _, example := range scenarios.Examples() {
		if example.Name == name {
			return example.Text
		}
	}
	text, err := os.ReadFile(filepath.Join(r.folder, name))
	if err != nil {
		r.Fatal(err)
	}
	return text
}

var (
	// A synopsis has words such as DIR for arguments, or lacks those that it needs.
	synopsis      = regexp.MustCompile(`^vidsim ([a-z]+) \[?[A-Z]{3}|^vidsim (run|check|compare|report|merge|submit)$`)
	runsScenario  = regexp.MustCompile(`vidsim run (\S+)`)
	choosesOutput = regexp.MustCompile(` --(out|keep|json|shard)\b`)
	setsLength    = regexp.MustCompile(` --runs \d+| --set duration=\S+`)
)

// brief returns a command that is as like the one shown as a quick test allows.
func (r reader) brief(command string) string {
	if rest, submits := strings.CutPrefix(command, "vidsim submit "); submits {
		r.Log("a real submission needs a cluster, and is left to make test-slurm")
		return "vidsim submit --dry-run " + rest
	}
	found := runsScenario.FindStringSubmatch(command)
	if found == nil {
		return command
	}
	text := r.scenario(found[1])
	skipWithoutFFmpeg(r.T, text)
	r.provide("flicker.y4m")
	flags := " --runs 1 --set '" + strings.Join(briefSettings(r.T, text, "flicker.y4m"), "' --set '") + "'"
	if !strings.HasSuffix(found[1], ".toml") && !choosesOutput.MatchString(command) {
		flags += " --shard 1/1" // which does every run, but saves drawing a report that no later step reads
	}
	return strings.Replace(setsLength.ReplaceAllString(command, ""), found[0], found[0]+flags, 1)
}

// inTurn stands in for GNU parallel, in the one form "parallel COMMAND ::: VALUES".
const inTurn = `parallel() {
	local words=()
	while [ "$1" != ::: ]; do words+=("$1"); shift; done; shift
	for value; do "${words[@]//\{\}/$value}" || return; done
}
`

func (r reader) run(command string) {
	if found := synopsis.FindStringSubmatch(command); found != nil {
		if execute(r.Context(), []string{"help", found[1] + found[2]}, io.Discard, io.Discard) != exitDone {
			r.Errorf("%s names no command", command)
		}
		return
	}
	shell := exec.CommandContext(r.Context(), "bash", "-o", "pipefail", "-c", inTurn+r.brief(command))
	shell.Dir = r.folder
	output, err := shell.CombinedOutput()
	want := exitDone
	if strings.HasSuffix(command, "# a mistake") {
		want = exitBadInput
	}
	if shell.ProcessState.ExitCode() != want {
		r.Errorf("%s\nended with %v, want status %d:\n%s", command, err, want, output)
	}
}

func (r reader) add(name string, text []byte) {
	path := filepath.Join(r.folder, name)
	before, _ := os.ReadFile(path) // none, for a new file
	if err := os.WriteFile(path, append(before, text...), 0o644); err != nil {
		r.Fatal(err)
	}
}

var inputName = regexp.MustCompile(`\b(mine\.toml|part\d|\w+\.y4m|[\w-]+\.up|scenarios/\S+)`)

// provide makes the files that a command takes the reader to have.
func (r reader) provide(command string) {
	for _, name := range inputName.FindAllString(command, -1) {
		if _, err := os.Stat(filepath.Join(r.folder, name)); err == nil {
			continue
		}
		switch {
		case name == "mine.toml":
			r.add(name, r.scenario("diffserv-vs-best-effort"))
		case strings.HasPrefix(name, "part"):
			r.run("vidsim run mine.toml --shard " + name[len("part"):] + "/3 --out " + name)
		case strings.HasSuffix(name, ".y4m"):
			r.add(name, flicker())
		case strings.HasSuffix(name, ".up"):
			r.add(name, []byte("4\n9\n9\n20\n"))
		default:
			if err := os.MkdirAll(filepath.Join(r.folder, filepath.Dir(name)), 0o755); err != nil {
				r.Fatal(err)
			}
			r.add(name, []byte(readPage(r.T, name).text))
		}
	}
}

// flicker is a y4m clip of six QCIF frames. Its texture stays while its stripes
// brighten and dim, so that P frames are predicted but have a residual too.
func flicker() []byte {
	const width, height = 176, 144
	clip := fmt.Appendf(nil, "YUV4MPEG2 W%d H%d F30:1 Cmono\n", width, height)
	for frame := range 6 {
		clip = append(clip, "FRAME\n"...)
		for pixel := range width * height {
			x, y := pixel%width, pixel/width
			clip = append(clip, byte(40+x*y%97+(x/4+frame)%2*16))
		}
	}
	return clip
}

// The blocks of TOML that name no file are run by TestReferenceExamplesRun, beside their decoders.
func TestManualCommandsRun(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the commands are written for a Unix shell")
	}
	simtest.Tool(t, "bash")
	for _, p := range manualPages(t) {
		folder, steps := t.TempDir(), p.steps()
		if len(steps) == 0 && strings.Contains(p.text, "vidsim run") {
			t.Errorf("found no commands in %s", p.name)
		}
		for i, s := range steps {
			t.Run(fmt.Sprint(filepath.Base(p.name), "/", i+1), func(t *testing.T) {
				r := reader{t, folder}
				if s.file != "" {
					r.add(s.file, []byte(s.text))
					return
				}
				r.provide(s.command)
				r.run(s.command)
			})
		}
	}
}
