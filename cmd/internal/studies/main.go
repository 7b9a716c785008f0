// Studies measures the validation figures of the manual, and writes them into
// its pages. Run it with make studies; docs/studies.md describes it.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"
)

// partsFolder and pageNames are relative to the module's root. The parts are
// not embedded, since a changed program would do all its stored runs again.
const partsFolder = "cmd/internal/studies/parts"

var pageNames = []string{"docs/validation.md", "docs/codec.md", "README.md"}

// A bench is where and how studies are done.
type bench struct {
	root, clipFolder, out, goCommand string
	jobs                             int
	log                              io.Writer
}

func main() {
	b := bench{root: ".", out: filepath.Join("out", "studies"), log: os.Stderr}
	flag.StringVar(&b.clipFolder, "clips", "", "the folder of clips")
	flag.StringVar(&b.goCommand, "go", "go", "the go command")
	flag.IntVar(&b.jobs, "jobs", 0, "runs at once; 0 is one for each core")
	pattern := flag.String("study", "", "a regular expression that picks studies by name")
	flag.Parse()
	if flag.NArg() > 0 {
		fmt.Fprintf(os.Stderr, "studies: unexpected argument %q\n", flag.Arg(0))
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // so that a second signal ends the process at once
	if err := b.regenerate(ctx, *pattern); err != nil {
		fmt.Fprintln(os.Stderr, "studies:", err)
		os.Exit(1)
	}
}

// regenerate does the studies whose names match, and names those that failed.
func (b bench) regenerate(ctx context.Context, pattern string) error {
	studies, err := readStudies(filepath.Join(b.root, partsFolder))
	if err != nil {
		return err
	}
	pages := pagesIn(b.root)
	if err := pages.check(studies); err != nil {
		return err
	}
	if studies, err = pick(studies, pattern); err != nil {
		return err
	}
	return b.doAll(ctx, studies, b.prepareClips(ctx, studies), pages)
}

func pick(studies []study, pattern string) ([]study, error) {
	wanted, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("STUDY: %w", err)
	}
	var names []string
	for _, s := range studies {
		names = append(names, s.Name)
	}
	picked := slices.DeleteFunc(slices.Clone(studies), func(s study) bool { return !wanted.MatchString(s.Name) })
	if len(picked) == 0 {
		return nil, fmt.Errorf("no study matches %q; there are %s", pattern, strings.Join(names, ", "))
	}
	return picked, nil
}

func (b bench) doAll(ctx context.Context, studies []study, clips clipFiles, pages pages) error {
	var failed []string
	began := time.Now()
	for i, s := range studies {
		fmt.Fprintf(b.log, "%s: started, %d of %d\n", s.Name, i+1, len(studies))
		start := time.Now()
		switch err := b.do(ctx, s, clips, pages); {
		case ctx.Err() != nil:
			return fmt.Errorf("interrupted in %s; the same command goes on from the stored runs", s.Name)
		case err != nil:
			failed = append(failed, s.Name)
			fmt.Fprintf(b.log, "%s: FAILED after %v: %v\n", s.Name, since(start), err)
		default:
			fmt.Fprintf(b.log, "%s: done in %v\n", s.Name, since(start))
		}
	}
	fmt.Fprintf(b.log, "All took %v. The results are in %s.\n", since(began), b.out)
	if failed != nil {
		return errors.New("these failed, and their figures are as they were: " + strings.Join(failed, ", "))
	}
	return nil
}

func since(start time.Time) time.Duration { return time.Since(start).Round(time.Second) }

// do writes all of a study's figures, or none.
func (b bench) do(ctx context.Context, s study, clips clipFiles, pages pages) error {
	if missing := clips.lacking(s); missing != nil {
		return fmt.Errorf("it needs %s", strings.Join(missing, ", "))
	}
	var m measurements
	for _, c := range s.campaigns() {
		done, err := b.runCampaign(ctx, s.Name, c, clips[c.clip])
		if err != nil {
			return fmt.Errorf("%s: %w", c.folderName(), err)
		}
		m.campaigns = append(m.campaigns, done)
	}
	for _, t := range s.Tests {
		lines, err := b.runTests(ctx, t, clips)
		if err != nil {
			return err
		}
		m.logged = append(m.logged, lines...)
	}
	figures, err := s.render(&m)
	if err != nil {
		return err
	}
	return pages.rewrite(figures)
}
