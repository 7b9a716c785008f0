package observe_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

func TestPlayerOutlinesTheRegion(t *testing.T) {
	const stream = `duration = "300ms"
nodes = { a = "host", b = "host" }
links.path = { from = "a", to = "b", rate = "1Mbps", delay = "1ms" }
[flows.film]
kind = "stream"
from = "a"
to = "b"
size = "64x48"
encode = { codec = "h263", rate = "100kbps" }
roi.rectangles = [{ x = 32, y = 16, width = 32, height = 16 }]
`
	// This gives how many pixels are yellow, and the first and the last of them.
	const yellow = `{
		const copy = new OffscreenCanvas(64, 48).getContext("2d");
		copy.drawImage(` + firstScreen + `.querySelector("canvas"), 0, 0);
		const data = copy.getImageData(0, 0, 64, 48).data;
		const found = [...Array(64 * 48).keys()].filter(i => data.slice(4 * i, 4 * i + 3).join() == "255,230,0");
		[found.length, found[0] ?? 0, found.at(-1) ?? 0] }`
	path := filepath.Join(t.TempDir(), "film.toml")
	must(0, os.WriteFile(path, []byte(stream), 0o600))
	p := openTab(t, filepath.Join(run(t, path, scenarios.RunOptions{}), "report.html"), 1280, 900)
	p.scrub(3)
	if got, want := evaluate[[3]int](p, yellow), [3]int{32*16 - 30*14, 16*64 + 32, 31*64 + 63}; got != want {
		t.Errorf("the outline is %v, want %v", got, want)
	}
	evaluate[bool](p, `document.querySelector(".outlined").click(); true`)
	if got := evaluate[[3]int](p, yellow); got[0] > 0 || len(p.heard()) > 0 {
		t.Errorf("turned off, it leaves %v, and the browser says %q", got, p.heard())
	}
}
