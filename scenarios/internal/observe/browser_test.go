package observe_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/vidsim/vidsim/scenarios"
)

const (
	scrubber    = `document.querySelector("[type=range]")`
	firstScreen = `document.querySelector(".received")`
	shownChart  = `[...document.querySelectorAll(".player svg")].find(svg => svg.checkVisibility())`
	// cursorFrame is the point of the first PSNR line that the cursor stands on.
	cursorFrame = `{
		const svg = ` + shownChart + `, cursor = svg.querySelector(".cursor").getBBox().x;
		const xs = svg.querySelector("[data-series='0']").getAttribute("d").slice(1).split(" ").filter((_, i) => i % 2 == 0);
		xs.findIndex(x => Math.abs(x - cursor) < 0.5) }`
)

func TestReportInABrowser(t *testing.T) {
	out := run(t, hostile, scenarios.RunOptions{Keep: []string{"frames", "video"}})
	p := openTab(t, filepath.Join(out, "report.html"), 1280, 900)
	kept := func(ending string) []byte {
		return must(os.ReadFile(must(filepath.Glob(filepath.Join(out, "runs/plain/1/*"+ending)))[0]))
	}
	// Reading the page's own canvas again and again would draw a warning.
	evaluate[bool](p, `function pixels(width) {
		const copy = new OffscreenCanvas(64, 48).getContext("2d");
		copy.drawImage(`+firstScreen+`.querySelector("canvas"), 0, 0);
		return [...copy.getImageData(0, 0, width, 48).data] }; true`)
	checkNames(p)
	checkScrubber(p, must(csv.NewReader(bytes.NewReader(kept(".frames.csv"))).ReadAll()))
	checkPicture(p, kept(".y4m"))
	checkPlaying(p)
	checkPicker(p)
	for _, width := range []int64{1280, 800, 360} {
		checkLayout(p, width)
	}
	checkWiderFont(p)
	if heard := p.heard(); len(heard) > 0 {
		t.Errorf("the browser complained: %q", heard)
	}

	// The checks above would hear of a fault.
	evaluate[bool](p, `console.error("x"); true`)
	p.do(chromedp.Navigate("file://" + filepath.ToSlash(filepath.Join(out, "charts", "topology.svg"))))
	if heard := strings.Join(p.heard(), "\n"); !strings.Contains(heard, "console.error") || !strings.Contains(heard, "request for") {
		t.Errorf("after an error and a request, it heard %q", heard)
	}
}

func checkNames(p *tab) {
	text := evaluate[string](p, `document.documentElement.textContent`)
	for _, name := range []string{
		`</title><img src=x onerror=alert(1)> – vidsim`, `</p><script>alert(2)</script> {{.Title}} &lt;`,
		`"><iframe src=x>`, `../../$(x) 'y'`, `</script><u>flow`,
	} {
		if !strings.Contains(text, name) {
			p.t.Errorf("the page lacks the text %s", name)
		}
	}
	drawn := evaluate[[]string](p, `[...document.querySelectorAll("svg text")].map(e => e.textContent)`)
	for _, name := range []string{`<svg onload=alert(3)>`, `]]><!--`, `<i>class`, `</text><b>link`, `"><iframe src=x>`} {
		if !slices.Contains(drawn, name) {
			p.t.Errorf("no chart has the text %s", name)
		}
	}
	if made := evaluate[int](p, `document.querySelectorAll("img, iframe, i, u, svg b, [onload], [onerror], script:nth-of-type(3), main script").length`); made > 0 {
		p.t.Errorf("names made %d elements", made)
	}
}

// checkScrubber compares the page with FLOW.frames.csv.
func checkScrubber(p *tab, rows [][]string) {
	const redEdges = `[8, 24, 40].filter(y => pixels(1).slice(4 * y, 4 * y + 3).join() == "232,17,45").length`
	column := func(frame int, name string) float64 {
		return must(strconv.ParseFloat(rows[1+frame][slices.Index(rows[0], name)], 64))
	}
	damaged := 0
	for frame := 1; frame < len(rows)-1; frame += 3 {
		p.scrub(frame)
		caption, marks := evaluate[string](p, firstScreen+`.querySelector("output").value`), evaluate[int](p, redEdges)
		var psnr float64
		var lost int
		_, _ = fmt.Sscanf(caption, "%f dB · %d", &psnr, &lost) // the count is absent if no row was lost
		if !(math.Abs(psnr-column(frame, "psnr_db")) <= 0.0051) || marks != lost || (lost > 0) != (column(frame, "missing_packets") > 0) {
			p.t.Errorf("frame %d has the caption %q and %d marks, but its record is %v", frame, caption, marks, rows[1+frame])
		}
		if at := evaluate[int](p, cursorFrame); at != frame {
			p.t.Errorf("at frame %d, the chart's cursor is on frame %d", frame, at)
		}
		damaged += min(lost, 1)
	}
	if damaged == 0 {
		p.t.Error("no frame lost a row, so the marks went untested")
	}
}

// checkPicture finds which frame of FLOW.y4m the canvas is most like.
func checkPicture(p *tab, y4m []byte) {
	const frame, pixels = 23, 64 * 48
	p.do(chromedp.Click(chromedp.CSS(".controls [type=checkbox]")))
	p.scrub(frame)
	rgba := evaluate[[]float64](p, `pixels(64)`)
	var distances []float64
	for _, shown := range bytes.Split(y4m, []byte("FRAME\n"))[1:] {
		sum := 0.0
		for i, luma := range shown[:pixels] {
			sum += math.Abs(16 + (0.299*rgba[4*i]+0.587*rgba[4*i+1]+0.114*rgba[4*i+2])*219/255 - float64(luma))
		}
		distances = append(distances, sum/pixels)
	}
	if distances[frame] > 3 || distances[frame] > slices.Min(distances) {
		p.t.Errorf("the canvas should show frame %d, but its distance from each is %.1f", frame, distances)
	}
}

func checkPlaying(p *tab) {
	const source = `document.querySelector(".screen canvas").toDataURL()`
	p.scrub(0)
	first := evaluate[string](p, source)
	p.do(chromedp.Click(chromedp.CSS(".controls button")))
	p.await(scrubber + `.valueAsNumber >= 5 && ` + source + ` != ` + strconv.Quote(first))

	// A click in the middle of the chart stops it there.
	middle := evaluate[[2]float64](p, `{
		const svg = `+shownChart+`; svg.scrollIntoView({block: "center"});
		const box = svg.querySelector("[data-series='0']").getBoundingClientRect(); [box.x + box.width / 2, box.y + box.height / 2] }`)
	p.do(chromedp.MouseClickXY(middle[0], middle[1]))
	if at, button := evaluate[int](p, scrubber+`.valueAsNumber`), evaluate[string](p, `document.querySelector("button").textContent`); at != 22 || button != "Play" {
		p.t.Errorf("after a click on frame 22, it is at %d and offers to %s", at, button)
	}
}

func checkPicker(p *tab) {
	const inView = `["#video .received b", "#queues figcaption", "#sender figcaption", "[data-series='3']"].map(
		selector => [...document.querySelectorAll(selector)].some(e => e.checkVisibility() && (e.dataset.series || e.textContent == "fourth")))`
	before := evaluate[[]bool](p, inView)
	p.do(chromedp.Click(chromedp.CSS(`#picker [value="3"]`)))
	if after := evaluate[[]bool](p, inView); slices.Contains(before, true) || slices.Contains(after, false) {
		p.t.Errorf("the fourth case was in view in %v, and once picked in %v", before, after)
	}
}

func checkLayout(p *tab, width int64) {
	p.do(chromedp.EmulateViewport(width, 900))
	p.await(`document.documentElement.scrollWidth <= innerWidth`)
	sizes := evaluate[[]float64](p, `[...document.querySelectorAll("figure:has(svg):not([hidden])")].map(figure => {
		const drawings = [...figure.querySelectorAll("svg")].filter(svg => svg.checkVisibility());
		return drawings.length == 1 ? 8 * drawings[0].getScreenCTM().a : 0 })`)
	if slices.Min(sizes) < 9 || slices.Max(sizes) > 16 {
		p.t.Errorf("at a width of %d, the charts' letters have these sizes in pixels: %.1f", width, sizes)
	}
}

// checkWiderFont stands for a machine that lacks the charts' font. A number cut short would still look right.
func checkWiderFont(p *tab) {
	beyond := evaluate[[]string](p, `[...document.querySelectorAll("svg text")].filter(text => {
		text.style.cssText = "font-family: monospace; letter-spacing: 2px";
		return text.getBoundingClientRect().right > text.ownerSVGElement.getBoundingClientRect().right + 1
	}).map(text => text.textContent)`)
	if len(beyond) > 0 {
		p.t.Errorf("in a wider font, these run off their charts: %q", beyond)
	}
}
