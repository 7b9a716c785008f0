package observe_test

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

var screenshot = flag.Bool("screenshot", false, "run the demo, and make docs/report.png again")

func TestScreenshot(t *testing.T) {
	if !*screenshot {
		t.Skip("it only makes docs/report.png, when given -screenshot")
	}
	const target, mostBytes, position = "../../../docs/report.png", 300_000, 19
	p := openTab(t, filepath.Join(run(t, "diffserv-vs-best-effort", scenarios.RunOptions{}), "report.html"), 1100, 600)
	p.scrub(position)
	// It keeps the head of the comparison and the player, so as to fit a screen.
	evaluate[bool](p, `document.querySelectorAll("section:not(#comparison, #video), #comparison .block:nth-child(n+4), #video .note, footer").forEach(e => e.remove()); true`)
	full := filepath.Join(t.TempDir(), "full.png")
	must(0, os.WriteFile(full, get(p, chromedp.FullScreenshot(100)), 0o600))
	const fewerColours = "split[a][b];[a]palettegen=reserve_transparent=0[p];[b][p]paletteuse=dither=none"
	if output, err := exec.Command(simtest.Tool(t, "ffmpeg"), "-v", "error", "-y", "-i", full, "-vf", fewerColours, target).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	if size := must(os.Stat(target)).Size(); size > mostBytes {
		t.Errorf("it has %d bytes", size)
	}
}
