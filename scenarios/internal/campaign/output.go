package campaign

import (
	"errors"
	"fmt"
	"io"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
)

const (
	summaryJSON = "summary.json"
	summaryCSV  = "summary.csv"
	runsCSV     = "runs.csv"

	// sparedBytes bounds the runs of earlier campaigns that stay stored.
	sparedBytes = 256 << 20
)

// resultNames are the files that every campaign writes.
var resultNames = []string{folder.ScenarioName, summaryJSON, summaryCSV, runsCSV, reportHTML}

// gather takes all the campaign's stored runs as those of its results, and has
// their kept files go among them. That includes the files of runs beyond its
// number, so that asking for fewer runs loses nothing.
func (o *output) gather() (archive, error) {
	numbers := make([]store.Numbers, len(o.manifest.Cases))
	for i := range numbers {
		err := o.each(i, func(number int, record *store.Extras) error {
			if number <= o.manifest.Runs {
				numbers[i].Add(number)
			}
			for file, sum := range record.Files {
				if file == store.Recording {
					continue
				}
				if place := o.locate(i, number, file, sum); place != "" {
					o.Adopt(o.keptName(i, number, file), place, sum)
				}
			}
			return nil
		})
		if err != nil {
			return archive{}, err
		}
	}
	return o.including(numbers), nil
}

// publish writes the result files. It returns the summary even if they cannot be written.
func (o *output) publish(a archive, warn func(string)) (*results.Summary, error) {
	var summary *results.Summary
	err := o.write(runsCSV, func(w io.Writer) (err error) {
		runs := results.NewRunWriter(w, a.manifest.Blanks())
		summary, err = a.summarise(func(caseIndex, number int, run *results.Run) {
			_ = runs.Write(caseIndex, number, run) // the writer keeps its error for Flush
		})
		return errors.Join(err, runs.Flush())
	})
	if err == nil {
		err = o.writeSummary(a, summary)
	}
	if err != nil {
		return summary, o.cannotPublish(err)
	}
	// The numbers are worth having even without the page.
	reportErr := a.writeReport(o.Folder, summary)
	if err := o.Commit(); err != nil {
		return summary, o.cannotPublish(err)
	}
	o.store.Prune(o.manifest, sparedBytes)
	if o.replaces != "" {
		warn(fmt.Sprintf("these results replace others in %s (%s)", o.store.Root, o.replaces))
	}
	if strangers := o.Strangers(keptFolder); len(strangers) > 0 {
		warn(fmt.Sprintf("not from this run, and left as found: %s%s", strangers[0], andMore(len(strangers)-1)))
	}
	return summary, reportErr
}

func (o *output) cannotPublish(err error) error {
	return fmt.Errorf("%w\nthe finished runs are stored, and the same command will go on from them", cannotWrite(o.store.Root, err))
}

func (o *output) writeSummary(a archive, summary *results.Summary) error {
	manifest, err := a.manifest.Encode()
	if err != nil {
		return err
	}
	for name, write := range map[string]func(io.Writer) error{
		store.Published: writing(manifest), folder.ScenarioName: writing([]byte(a.manifest.Scenario)),
		summaryCSV: summary.WriteCSV, summaryJSON: summary.WriteJSON,
	} {
		if err := o.write(name, write); err != nil {
			return err
		}
	}
	return summary.WriteDeadlines(o.Create)
}

func writing(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

func (o *output) write(name string, write func(io.Writer) error) error {
	file, err := o.Create(name)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}
