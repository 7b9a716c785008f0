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
