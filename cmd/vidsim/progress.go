package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

// progress draws a bar on a terminal, and elsewhere prints one plain line.
type progress struct {
	output  io.Writer
	name    string
	started time.Time
	stored  int // the runs that were done before
	display *mpb.Progress
	bar     *mpb.Bar
}

func (p *progress) update(done, total int) {
	if p.started.IsZero() {
		p.start(done, total)
	} else if p.bar != nil {
		p.bar.SetCurrent(int64(done - p.stored))
	}
}

func (p *progress) start(stored, total int) {
	p.started, p.stored = time.Now(), stored
	hasBar := isTerminal(p.output) && stored < total
	switch {
	case stored > 0:
		say(p.output, "", fmt.Sprintf("Running %s: %s, with %d stored already", p.name, countRuns(total-stored), stored))
	case !hasBar:
		say(p.output, "", "Running "+p.name+": "+countRuns(total))
	}
	if !hasBar {
		return
	}
	p.display = mpb.New(mpb.WithOutput(p.output), mpb.WithWidth(50))
	p.bar = p.display.AddBar(int64(total-stored), mpb.BarRemoveOnComplete(),
		mpb.PrependDecorators(decor.CountersNoUnit("%d of %d runs")),
		mpb.AppendDecorators(decor.Any(p.describeTime)))
}

func countRuns(n int) string {
	if n == 1 {
		return "1 run"
	}
	return fmt.Sprintf("%d runs", n)
}

func (p *progress) describeTime(s decor.Statistics) string {
	spent := time.Since(p.started)
	if s.Current == 0 {
		return spent.Round(time.Second).String()
	}
	left := time.Duration(float64(spent) * float64(s.Total-s.Current) / float64(s.Current))
	return fmt.Sprintf("%v, about %v left", spent.Round(time.Second), left.Round(time.Second))
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// stop clears the bar.
func (p *progress) stop() {
	if p.bar != nil {
		p.bar.Abort(true)
		p.display.Wait()
	}
}

func (p *progress) elapsed() string { return fmt.Sprintf("%.1f s", time.Since(p.started).Seconds()) }
