package avc

import (
	"bytes"
	"slices"
)

// Sniff says whether a file's first bytes look like H.264 in Annex B form.
func Sniff(head []byte) bool {
	code := bytes.Index(head, []byte(startCode))
	if code < 0 || len(trimZeros(head[:code])) > 0 {
		return false
	}
	// Damage further on is for Open to name.
	const enough = 3
	seen := 0
	for unit := range units(head) {
		if !plausible(unit, seen == 0) {
			return false
		}
		if seen++; seen == enough || typeOf(unit[0]) == typeSPS && len(unit) > 1 {
			break
		}
	}
	return seen > 0
}

// plausible applies the rules of 7.4.1 for a unit's header, which other codecs' start codes break.
func plausible(unit []byte, first bool) bool {
	if unit[0]&forbiddenBit != 0 {
		return false
	}
	reference := unit[0]&priorityBits != 0
	switch kind := typeOf(unit[0]); kind {
	case typeSlice:
		return true
	case typeSPS:
		return reference && (len(unit) < 2 || slices.Contains(plainProfiles, int(unit[1])) || slices.Contains(highProfiles, int(unit[1])))
	case typeIDR, typePPS:
		return reference
	case typeSEI, typeDelimiter, typeFiller:
		return !reference
	default:
		return !first && !kind.unspecified()
	}
}
