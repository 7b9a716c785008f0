package campaign

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
)

// MergeOptions are those of scenarios.MergeOptions, which describes them.
type MergeOptions struct {
	Out       string
	Overwrite Overwrite
	Partial   bool
	Warn      func(message string)
}

// DefaultOut returns the output folder of a scenario that is given none.
func DefaultOut(name string) string { return filepath.Join("out", FileName(name)) }

// Merge makes results of the runs stored in some folders, and returns them with
// the folder that they are in.
func Merge(ctx context.Context, roots []string, o MergeOptions) (_ *results.Summary, out string, _ error) {
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	sources, err := openShards(roots)
	if err != nil {
		return nil, "", err
	}
	m := sources[0].manifest
	switch {
	case o.Out != "":
	case len(roots) == 1:
		o.Out = roots[0]
	default:
		o.Out, o.Overwrite = DefaultOut(m.Name), max(o.Overwrite, OverwriteResults)
	}
	target, err := claim{root: o.Out, manifest: m, overwrite: o.Overwrite}.open()
	if err != nil {
		return nil, "", err
	}
	defer target.close()
	summary, err := target.merge(ctx, sources, o)
	return summary, o.Out, err
}

// openShards gives every source the manifest that asks for most runs, or names those that do not fit it.
func openShards(roots []string) (sources []archive, err error) {
	if len(roots) == 0 {
		return nil, OptionError{errors.New("there is no folder to merge")}
	}
	var fullest archive
	for _, root := range roots {
		source, err := openArchive(root, store.Planned, store.Published)
		if err != nil {
			return nil, err
		}
		if sources = append(sources, source); fullest.manifest == nil || source.countPlanned() > fullest.countPlanned() {
			fullest = source
		}
	}
	fullest = fullest.including(make([]store.Numbers, len(fullest.manifest.Cases)))
	var mismatches []error
	for i, source := range sources {
		if !covers(fullest.manifest, source.manifest) {
			mismatches = append(mismatches, describeMismatch(source, fullest))
		}
		sources[i].manifest = fullest.manifest
	}
	if len(mismatches) > 0 {
		return nil, OptionError{errors.Join(mismatches...)}
	}
	return sources, nil
}

func describeMismatch(odd, reference archive) error {
	isStray, strays := lackedBy(reference.manifest), make([]store.Numbers, len(odd.manifest.Cases))
	for i, c := range odd.manifest.Cases {
		if isStray(c) {
			strays[i], _ = odd.store.Numbers(c.Key) // without them, the error only says less
		}
	}
	return fmt.Errorf("%s does not match %s: %s%s", odd.store.Root, reference.store.Root,
		chiefDifference(odd.manifest, reference.manifest), listRuns("mismatched", odd.manifest, strays))
}

// listRuns has a line for each case that has any, each after a line break.
func listRuns(state string, m *store.Manifest, byCase []store.Numbers) string {
	var lines strings.Builder
	for i, numbers := range byCase {
		if len(numbers) > 0 {
			fmt.Fprintf(&lines, "\n  %s: case %q, %v", state, m.Cases[i].Label(), numbers)
		}
	}
	return lines.String()
}

func (o *output) merge(ctx context.Context, sources []archive, options MergeOptions) (*results.Summary, error) {
	for _, source := range sources {
		if err := o.take(ctx, source); ctx.Err() != nil {
			return nil, interruption{"interrupted; no results were written", ctx.Err()}
		} else if err != nil {
			return nil, err
		}
	}
	gathered, err := o.gather()
	if err != nil {
		return nil, err
	}
	if gaps := gathered.describeGaps(); gaps != "" {
		if !options.Partial || gathered.countIncluded() == 0 {
			return nil, errors.New(gaps + "\nno results were written; run the shards that are missing, or add --partial to do without them")
		}
		options.Warn(gaps)
	}
	summary, err := o.publish(gathered, options.Warn)
	if summary != nil {
		warnOf(summary, o.times, options.Warn)
	}
	return summary, err
}

func (a archive) describeGaps() string {
	m := a.manifest
	total := a.countPlanned()
	if a.countIncluded() == total {
		return ""
	}
	missing := make([]store.Numbers, len(m.Cases))
	for i, c := range m.Cases {
		for number := 1; number <= m.Runs; number++ {
			if !c.Included.Has(number) {
				missing[i].Add(number)
			}
		}
	}
	return fmt.Sprintf("only %d of %d runs are there%s", a.countIncluded(), total, listRuns("missing", m, missing))
}

// take copies in the runs of another folder. Where both have a run, they must agree.
func (o *output) take(ctx context.Context, source archive) error {
	if sameFolder(source.store.Root, o.store.Root) {
		return nil
	}
	disputed := make([]store.Numbers, len(o.manifest.Cases))
	for i := range disputed {
		err := source.each(i, func(number int, _ *store.Extras) error {
			record, err := source.store.Load(o.id(i, number))
			if err != nil {
				return err
			}
			held, err := o.store.Load(o.id(i, number))
			if err != nil {
				held = &store.Record{Run: record.Run}
			} else if !sameNumbers(held.Run, record.Run) {
				disputed[i].Add(number)
				return nil
			}
			return cmp.Or(ctx.Err(), o.copyRun(source, i, number, record, *held))
		})
		if err != nil {
			return fmt.Errorf("cannot copy runs from %s to %s: %w", source.store.Root, o.store.Root, err)
		}
	}
	if lines := listRuns("mismatched", o.manifest, disputed); lines != "" {
		return OptionError{fmt.Errorf("%s has other numbers for some runs than %s has by now; they may come from another kind of processor%s",
			source.store.Root, o.store.Root, lines)}
	}
	return nil
}

func sameFolder(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// sameNumbers compares as stored, where NaN equals NaN.
func sameNumbers(a, b results.Run) bool {
	first, firstErr := json.Marshal(a)
	second, secondErr := json.Marshal(b)
	return firstErr == nil && secondErr == nil && bytes.Equal(first, second)
}

// copyRun stores held, with whatever more the source's record of the same run has.
func (o *output) copyRun(source archive, caseIndex, number int, record *store.Record, held store.Record) error {
	draft := o.store.Begin(o.id(caseIndex, number))
	defer draft.Discard()
	for file, sum := range record.Files {
		if o.locate(caseIndex, number, file, held.Files[file]) != "" {
			continue
		}
		if place := source.locate(caseIndex, number, file, sum); place != "" {
			if err := copyFile(draft, file, place); err != nil {
				return err
			}
		}
	}
	if held.Spending == nil {
		held.Spending = record.Spending
	}
	return draft.Save(held)
}

func copyFile(draft *store.Draft, name, path string) error {
	from, err := os.Open(path)
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := draft.Create(name)
	if err == nil {
		_, err = io.Copy(to, from)
	}
	return err
}
