package campaign

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
)

const (
	summaryJSON = "summary.json"
	summaryCSV  = "summary.csv"
	runsCSV     = "runs.csv"
)

// openOutput claims the output folder, and starts runs.csv.
func (c *campaign) openOutput(cases []results.Case) (err error) {
	if c.out, err = folder.Open(c.Out, c.plannedFiles, c.inputsAtRisk()); err != nil {
		return fmt.Errorf("cannot write results to %s: %w; choose another folder with --out", c.Out, err)
	}
	if c.runsFile, err = c.out.Create(runsCSV); err != nil {
		return errors.Join(err, c.out.Close())
	}
	c.runs = results.NewRunWriter(c.runsFile, cases)
	return nil
}

func (c *campaign) plannedFiles(yield func(string) bool) {
	for _, name := range []string{folder.ScenarioName, summaryJSON, summaryCSV, runsCSV} {
		if !yield(name) {
			return
		}
	}
	for i, files := range c.kept {
		for _, file := range files {
			for run := range c.scenario.Runs {
				if !yield(path.Join(c.runFolder(i, run+1), file.name)) {
					return
				}
			}
		}
	}
}

// inputsAtRisk leaves out the folder's own scenario.toml if the new one is the
// same, so that results can be made again in place.
func (c *campaign) inputsAtRisk() []string {
	stored := filepath.Join(c.Out, folder.ScenarioName)
	text, err := os.ReadFile(stored)
	if err != nil || !bytes.Equal(text, c.scenario.Resolved) {
		return c.Inputs
	}
	storedInfo, _ := os.Stat(stored)
	return slices.DeleteFunc(slices.Clone(c.Inputs), func(input string) bool {
		info, err := os.Stat(input)
		return err == nil && os.SameFile(info, storedInfo)
	})
}

func (c *campaign) closeOutput() {
	// After a commit there is nothing left to lose, and before one, nothing worth keeping.
	_, _ = c.runsFile.Close(), c.out.Close()
}

func (c *campaign) writeOutput(summary *results.Summary) error {
	if err := finishFile(c.runsFile, c.runs.Flush()); err != nil {
		return err
	}
	writeScenario := func(w io.Writer) error {
		_, err := w.Write(c.scenario.Resolved)
		return err
	}
	for _, file := range []struct {
		name  string
		write func(io.Writer) error
	}{{folder.ScenarioName, writeScenario}, {summaryCSV, summary.WriteCSV}, {summaryJSON, summary.WriteJSON}} {
		created, err := c.out.Create(file.name)
		if err != nil {
			return err
		}
		if err := finishFile(created, file.write(created)); err != nil {
			return err
		}
	}
	if err := c.out.Commit(); err != nil {
		return err
	}
	if strangers := c.out.Strangers(keptFolder); len(strangers) > 0 {
		c.Warn(fmt.Sprintf("not from this run, and left as found: %s%s", strangers[0], andMore(len(strangers)-1)))
	}
	return nil
}

func finishFile(file *os.File, writing error) error {
	if writing == nil {
		writing = file.Sync()
	}
	return errors.Join(writing, file.Close())
}

func andMore(n int) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more)", n)
}
