package campaign

import (
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
	"github.com/vidsim/vidsim/sim"
)

const keptFolder = "runs"

// An archive reads the stored runs of one campaign.
type archive struct {
	store    store.Store
	manifest *store.Manifest
}

// openArchive reads the first of the named manifests that the folder has.
func openArchive(root string, names ...string) (archive, error) {
	s := store.Store{Root: root}
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return archive{}, OptionError{fmt.Errorf("there is no folder %s", root)}
	}
	for _, name := range names {
		if m, err := s.Manifest(name); err != nil {
			return archive{}, OptionError{err}
		} else if m != nil {
			return archive{s, m}, nil
		}
	}
	if planned, _ := s.Manifest(store.Planned); planned != nil {
		return archive{}, OptionError{fmt.Errorf("%s holds no finished results; repeat the command that started them, or merge its shards", root)}
	}
	return archive{}, OptionError{fmt.Errorf("%s holds no stored runs; name an output folder, whole with its hidden %s", root, folder.Private)}
}

func (a archive) id(caseIndex, number int) store.ID {
	return store.ID{Key: a.manifest.Cases[caseIndex].Key, Number: number}
}

func (a archive) keptName(caseIndex, number int, file string) string {
	return path.Join(keptFolder, a.manifest.Cases[caseIndex].Folder, fmt.Sprint(number), file)
}

// locate returns the path of a run's file, in the store or among the results.
// It is empty if the file is gone or has been changed.
func (a archive) locate(caseIndex, number int, file, sum string) string {
	for _, place := range []string{
		a.store.FilePath(a.id(caseIndex, number), file),
		filepath.Join(a.store.Root, filepath.FromSlash(a.keptName(caseIndex, number, file))),
	} {
		if sum != "" && folder.Intact(place, sum) {
			return place
		}
	}
	return ""
}

// each calls visit with every sound stored run of a case, in order, even beyond the campaign's number.
func (a archive) each(caseIndex int, visit func(number int, extras *store.Extras) error) error {
	numbers, err := a.store.Numbers(a.manifest.Cases[caseIndex].Key)
	if err != nil {
		return err
	}
	for number := range numbers.All() {
		if extras, err := a.store.Peek(a.id(caseIndex, number)); err == nil {
			if err := visit(number, extras); err != nil {
				return err
			}
		}
	}
	return nil
}

// included returns one of the runs that the results are made of, or nil if it is not one.
func (a archive) included(caseIndex, number int) (*results.Run, error) {
	c := &a.manifest.Cases[caseIndex]
	if !c.Included.Has(number) {
		return nil, nil
	}
	record, err := a.store.Load(a.id(caseIndex, number))
	if err != nil {
		return nil, fmt.Errorf("case %q, run %d: %w", c.Label(), number, err)
	}
	return &record.Run, nil
}

// summarise folds the included runs in order of their number, and shows each to visit.
func (a archive) summarise(visit func(caseIndex, number int, run *results.Run)) (_ *results.Summary, err error) {
	cases, last := a.manifest.Cases, 0
	for _, c := range cases {
		last = max(last, c.Included.Last())
	}
	tally := results.NewTally(a.manifest.Name, a.manifest.Blanks())
	round := make([]*results.Run, len(cases))
	for number := 1; number <= last; number++ {
		for i := range cases {
			if round[i], err = a.included(i, number); err != nil {
				return nil, err
			}
			if round[i] != nil && visit != nil {
				visit(i, number, round[i])
			}
		}
		tally.Add(round)
	}
	return tally.Summary(), nil
}

// recording returns what the first run of a case recorded for the report, or nil.
func (a archive) recording(caseIndex int) ([]byte, error) {
	if !a.manifest.Cases[caseIndex].Included.Has(1) {
		return nil, nil
	}
	record, err := a.store.Peek(a.id(caseIndex, 1))
	if err != nil || record.Files[store.Recording] == "" {
		return nil, err
	}
	place := a.locate(caseIndex, 1, store.Recording, record.Files[store.Recording])
	if place == "" {
		return nil, errors.New(a.store.FilePath(a.id(caseIndex, 1), store.Recording) + " is missing or damaged")
	}
	return os.ReadFile(place)
}

// including returns the archive with other runs as those of the results.
func (a archive) including(numbers []store.Numbers) archive {
	m := *a.manifest
	m.Cases = slices.Clone(m.Cases)
	for i := range m.Cases {
		m.Cases[i].Included = numbers[i]
	}
	return archive{a.store, &m}
}

func (a archive) times(caseIndex int) (duration, warmup sim.Time) {
	c := &a.manifest.Cases[caseIndex]
	return c.Duration, c.Warmup
}

func (a archive) countPlanned() int { return len(a.manifest.Cases) * a.manifest.Runs }

func (a archive) countIncluded() (count int) {
	for _, c := range a.manifest.Cases {
		count += c.Included.Count()
	}
	return count
}
