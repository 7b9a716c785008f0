package store

import (
	"os"
	"slices"
	"time"
)

// Prune removes the runs of cases that are not in the manifest, but spares the
// most recent up to a size, so that undoing an edit costs no runs. What cannot
// be removed is left, since it does no harm.
func (s Store) Prune(m *Manifest, sparedBytes int64) {
	current := map[string]bool{}
	for _, c := range m.Cases {
		current[c.Key] = true
	}
	type stale struct {
		key     string
		changed time.Time
	}
	var others []stale
	entries, _ := os.ReadDir(s.caseFolder(""))
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && keyPattern.MatchString(entry.Name()) && !current[entry.Name()] {
			others = append(others, stale{entry.Name(), info.ModTime()})
		}
	}
	slices.SortFunc(others, func(a, b stale) int { return b.changed.Compare(a.changed) })
	for _, other := range others {
		path := s.caseFolder(other.key)
		if size := sizeOf(path); size <= sparedBytes {
			sparedBytes -= size
		} else {
			_ = os.RemoveAll(path)
		}
	}
}

func sizeOf(dir string) (size int64) {
	const block = 4096 // the least that a file takes on most disks
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			size += max(info.Size(), block)
		}
	}
	return size
}
