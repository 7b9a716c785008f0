package campaign

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
)

const reportHTML = "report.html"

func isReport(name string) bool { return name == reportHTML || strings.HasPrefix(name, "charts/") }

// writeReport creates the page and its charts, or none of them.
func (a archive) writeReport(f *folder.Folder, summary *results.Summary) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fault(cause)
		}
		if err != nil {
			f.Discard(isReport)
			err = fmt.Errorf("cannot write %s: %w", filepath.Join(a.store.Root, reportHTML), err)
		}
	}()
	return report.Write(report.Input{
		Summary: summary, Description: a.manifest.Description, Scenario: []byte(a.manifest.Scenario), Recording: a.recording,
	}, f.Create)
}

// Report makes the page and charts of a result folder again, and returns the
// page's path. With force, it replaces them even if they have been changed.
func Report(root string, force bool) (string, error) {
	if _, err := openArchive(root, store.Published); err != nil {
		return "", err
	}
	var a archive
	f, err := folder.Open(root, folder.Options{Force: force}, func(*folder.Folder) (err error) {
		a, err = openArchive(root, store.Published) // again, now that nobody can change it
		return err
	})
	if err != nil {
		return "", OptionError{fmt.Errorf("cannot write to %s: %w", root, err)}
	}
	defer f.Close()
	summary, err := a.summarise(nil)
	if err != nil {
		return "", OptionError{err}
	}
	f.Retain(func(name string) bool { return !isReport(name) })
	if err := a.writeReport(f, summary); err != nil {
		return "", err
	}
	err = f.Commit()
	if _, blocked := errors.AsType[folder.BlockedError](err); blocked {
		err = OptionError{fmt.Errorf("%w; move it, or add --overwrite", err)}
	}
	return filepath.Join(root, reportHTML), err
}
