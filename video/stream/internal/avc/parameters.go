package avc

import (
	"bytes"
	"sort"
)

// parameterSets holds those in force while a stream is read, by id.
type parameterSets struct {
	sequence [sequenceIDs]*sequenceSet
	picture  [pictureIDs]*pictureSet
}

// A setHistory holds every version of every parameter set. A repeat is no new version.
type setHistory struct {
	// versions has those of the SPS ids, and then those of the PPS ids.
	versions [sequenceIDs + pictureIDs][]setVersion
	// changes are the frames from which some version holds, in order.
	changes []int
}

type setVersion struct {
	from int
	unit []byte
}

func (h *setHistory) record(slot int, unit []byte, from int) {
	versions := h.versions[slot]
	if last := len(versions) - 1; last >= 0 {
		if bytes.Equal(versions[last].unit, unit) {
			return
		}
		if versions[last].from == from {
			versions = versions[:last]
		}
	}
	h.versions[slot] = append(versions, setVersion{from, bytes.Clone(unit)})
	if len(h.changes) == 0 || h.changes[len(h.changes)-1] != from {
		h.changes = append(h.changes, from)
	}
}

// ParameterSets returns every SPS and then every PPS that is defined at a frame's
// first slice, as NAL units without start codes. They must not be changed.
func (t *Track) ParameterSets(frame int) [][]byte {
	var sets [][]byte
	for _, versions := range &t.sets.versions {
		if known := sort.Search(len(versions), func(i int) bool { return versions[i].from > frame }); known > 0 {
			sets = append(sets, versions[known-1].unit)
		}
	}
	return sets
}

// Generation counts from 1, and rises at each frame whose ParameterSets are new.
func (t *Track) Generation(frame int) int { return sort.SearchInts(t.sets.changes, frame+1) }
