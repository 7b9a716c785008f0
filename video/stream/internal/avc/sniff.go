package avc

import (
	"bytes"
	"errors"
	"fmt"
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

// notAnnexB says what a file is that Sniff refuses.
func notAnnexB(head []byte) error {
	if len(head) == 0 {
		return errors.New("it is empty")
	}
	if kind := otherKind(head); kind != "" {
		return fmt.Errorf("byte 0: it is %s, not an H.264 Annex B stream", kind)
	}
	return errors.New("byte 0: it does not start with a start code and a NAL unit of H.264, as an Annex B stream does")
}

func otherKind(head []byte) string {
	has := func(at int, mark string) bool { return bytes.HasPrefix(head[min(at, len(head)):], []byte(mark)) }
	code := len(head) - len(bytes.TrimLeft(head, "\x00"))
	opens := func(marks ...string) bool {
		return code >= 2 && slices.ContainsFunc(marks, func(mark string) bool { return has(code, "\x01"+mark) })
	}
	switch {
	case has(4, "ftyp"):
		return "an MP4 file"
	case has(0, "\x1a\x45\xdf\xa3"):
		return "a Matroska file"
	case has(0, "G") && has(188, "G"):
		return "an MPEG transport stream"
	case opens("\x40\x01", "\x42\x01", "\x46\x01", "\x4e\x01"):
		return "HEVC (H.265) video"
	// B3 also opens a group in MPEG-4, whose code for a picture, B6, is unused in the others.
	case opens("\xb3") && !bytes.Contains(head, []byte(startCode+"\xb6")):
		return "MPEG-1 or MPEG-2 video"
	case opens("\xb0", "\xb3", "\xb6", "\x00", "\x20"):
		return "MPEG-4 Part 2 video"
	case opens("\xba"):
		return "an MPEG program stream"
	}
	return ""
}
