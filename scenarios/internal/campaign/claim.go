package campaign

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"

	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
)

// Overwrite says what may be replaced in an output folder.
type Overwrite int

// The levels of Overwrite, which package scenarios describes.
const (
	OverwriteNothing Overwrite = iota
	OverwriteResults
	OverwriteFiles
)

// An output is a folder that this process holds for one campaign.
type output struct {
	*folder.Folder
	archive
	// replaces says how the folder's earlier campaign differs, if it has another.
	replaces string
}

// A claim is a request for an output folder.
type claim struct {
	root      string
	manifest  *store.Manifest
	overwrite Overwrite
	shared    bool
	inputs    []string
	kept      iter.Seq[string] // the names of the kept files to come, or nil
}

var errOtherResults = errors.New("it holds other results")

// open holds the folder and records the campaign in it, or refuses.
func (c claim) open() (*output, error) {
	o := &output{archive: archive{manifest: c.manifest}}
	options := folder.Options{Shared: c.shared, Force: c.overwrite == OverwriteFiles, Inputs: c.inputsAtRisk()}
	_, err := folder.Open(c.root, options, func(f *folder.Folder) error {
		o.Folder, o.store = f, store.Store{Root: c.root, Scratch: f.Scratch}
		if err := c.admit(o); err != nil {
			return err
		}
		return o.store.Plan(c.manifest)
	})
	if err != nil {
		return nil, OptionError{cannotWrite(c.root, err)}
	}
	return o, nil
}

func cannotWrite(root string, err error) error {
	advice := ""
	if _, blocked := errors.AsType[folder.BlockedError](err); blocked || errors.Is(err, errOtherResults) {
		advice = "; choose another folder with --out, or add --overwrite"
	}
	return fmt.Errorf("cannot write results to %s: %w%s", root, err, advice)
}

func (c claim) admit(o *output) error {
	if o.InCompany {
		if planned, err := o.store.Manifest(store.Planned); err != nil || planned == nil {
			return errors.Join(folder.ErrBusy, err)
		} else if !sameCases(planned, c.manifest) {
			return fmt.Errorf("%w, for another campaign: %s", folder.ErrBusy, chiefDifference(planned, c.manifest))
		}
	} else if o.replaces = o.otherResults(); o.replaces != "" && c.overwrite == OverwriteNothing {
		return fmt.Errorf("%w (%s)", errOtherResults, o.replaces)
	}
	if err := o.CheckFree(slices.Values(resultNames)); err != nil || c.kept == nil {
		return err
	}
	return o.CheckFree(c.kept)
}

// otherResults says why what the folder holds is no part of this campaign. It
// is empty if there is nothing to lose.
func (o *output) otherResults() string {
	planned, err := o.store.Manifest(store.Planned)
	switch {
	case err != nil:
		return err.Error()
	case planned != nil && covers(o.manifest, planned):
		return "" // whatever came before was given up when that was started
	case planned != nil && o.hasRunsOf(planned):
		return chiefDifference(planned, o.manifest)
	case !o.HoldsResults():
		return ""
	}
	published, _ := o.store.Manifest(store.Published)
	switch {
	case published == nil:
		return "nothing says how they were made"
	case covers(o.manifest, published):
		return ""
	}
	return chiefDifference(published, o.manifest)
}

func (o *output) hasRunsOf(m *store.Manifest) bool {
	return slices.ContainsFunc(m.Cases, func(c store.Case) bool {
		numbers, err := o.store.Numbers(c.Key)
		return err != nil || len(numbers) > 0
	})
}

// inputsAtRisk leaves out the folder's own scenario.toml if the new one is the
// same, so that results can be made again in place.
func (c claim) inputsAtRisk() []string {
	stored := filepath.Join(c.root, folder.ScenarioName)
	storedInfo, err := os.Stat(stored)
	if err != nil || !storedInfo.Mode().IsRegular() {
		return c.inputs
	}
	if text, _ := os.ReadFile(stored); !bytes.Equal(text, []byte(c.manifest.Scenario)) {
		return c.inputs
	}
	return slices.DeleteFunc(slices.Clone(c.inputs), func(input string) bool {
		info, err := os.Stat(input)
		return err == nil && os.SameFile(info, storedInfo)
	})
}

// close ignores errors: after a commit there is nothing left to lose, and
// before one, nothing that is not stored.
func (o *output) close() { _ = o.Close() }
