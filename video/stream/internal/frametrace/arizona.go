package frametrace

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// A sizeColumn is in bits, unless the heading says bytes.
type sizeColumn struct {
	index int
	bytes bool
	// ragged counts the sizes that are not whole bytes.
	ragged int
}

var bytesHeading = regexp.MustCompile(`(?i)(size|length)\s*(\[|\(|in\s)\s*bytes?\b`)

func newSizeColumn(text string, index int) *sizeColumn {
	first, _ := firstRow(text)
	return &sizeColumn{index: index, bytes: bytesHeading.MatchString(text[:first.offset])}
}

func (c *sizeColumn) read(r *row) sim.Size {
	if c.bytes {
		return sim.Size(r.whole(c.index, "size in bytes", 1, maxFrameSize))
	}
	bits := r.whole(c.index, "size in bits", 1, 8*maxFrameSize)
	if bits%8 != 0 {
		c.ragged++
	}
	return sim.Size(divideUp(bits, 8))
}

func (c *sizeColumn) check(t *Track) {
	if c.ragged > 0 {
		t.warnf("its sizes are read as bits, though %d of them are not whole bytes; if they are bytes, start it with the line \"# Size [byte]\"", c.ragged)
	}
}

// readVerbose reads rows of display number, milliseconds, type and size, and ignores the qualities after them.
func readVerbose(text string) (*Track, error) {
	var entries []entry
	sizes := newSizeColumn(text, 3)
	err := eachRow(text, func(r *row) {
		e := entry{line: r.line, shown: r.whole(0, "frame number", 0, maxNumber), seconds: r.decimal(1, "time", 1000*maxSeconds) / 1000}
		e.kind, e.idr = r.frameType(2)
		e.size = sizes.read(r)
		entries = append(entries, e)
	})
	if err != nil {
		return nil, err
	}
	if slices.IsSortedFunc(entries, func(a, b entry) int { return cmp.Compare(a.shown, b.shown) }) {
		entries = inCodingOrder(entries)
	}
	t := &Track{}
	displayed, err := t.setFrames(entries)
	if err != nil {
		return nil, err
	}
	sizes.check(t)
	t.warnOfGap(entries, displayed)
	if t.index.FrameRate = steadyRate(entries, displayed); t.index.FrameRate.Frames == 0 && len(entries) > 1 {
		t.warnf("its times are ignored, since they are not milliseconds at a steady frame rate")
	}
	return t, nil
}

func (t *Track) warnOfGap(entries []entry, displayed []int) {
	for i := 1; i < len(displayed); i++ {
		if before, e := entries[displayed[i-1]], entries[displayed[i]]; e.shown != before.shown+1 {
			t.warnf("line %d: there is no frame %d, so frame %d is shown straight after frame %d", e.line, before.shown+1, e.shown, before.shown)
			return
		}
	}
}

// readTerse reads rows of size and PSNR in display order.
func readTerse(text, pattern string) (*Track, error) {
	kinds, err := parsePattern(pattern)
	if err != nil {
		return nil, err
	}
	// Reading the PSNR keeps other tables of two columns from passing for a trace.
	const maxPSNR = 200
	var entries []entry
	sizes := newSizeColumn(text, 0)
	err = eachRow(text, func(r *row) {
		entries = append(entries, entry{line: r.line, kind: kinds[len(entries)%len(kinds)], size: sizes.read(r), shown: len(entries)})
		if !isLossless(r.columns[1]) {
			r.decimal(1, "PSNR", maxPSNR)
		}
	})
	if err != nil {
		return nil, err
	}
	t := &Track{}
	if _, err := t.setFrames(inCodingOrder(entries)); err != nil {
		return nil, err
	}
	sizes.check(t)
	t.warnOfMisfit(entries)
	return t, nil
}

func parsePattern(pattern string) ([]coded.Type, error) {
	var kinds []coded.Type
	letters := strings.ToUpper(strings.Join(strings.Fields(pattern), ""))
	for _, letter := range letters {
		kind := strings.IndexRune("IPB", letter)
		if kind < 0 {
			return nil, fmt.Errorf("the key `pattern` has %q, but may have only I, P and B", letter)
		}
		kinds = append(kinds, coded.Type(kind))
	}
	switch {
	case len(kinds) == 0:
		return nil, errors.New("it is a terse trace, which has no frame types; give them in display order with the key `pattern`, such as \"IBBPBBPBBPBB\"")
	case !strings.HasPrefix(strings.TrimLeft(letters, "B"), "I"):
		return nil, errors.New("the key `pattern` must have an I, and no P before it")
	}
	return kinds, nil
}

// warnOfMisfit notices many wrong patterns, since an I frame is mostly the largest of its group.
func (t *Track) warnOfMisfit(displayed []entry) {
	groups, beaten := 0, 0
	var intra sim.Size
	for _, e := range displayed {
		if e.kind == coded.I {
			groups, intra = groups+1, e.size
		} else if intra > 0 && e.size > intra {
			beaten, intra = beaten+1, 0
		}
	}
	if 3*beaten > groups {
		t.warnf("the key `pattern` may be wrong: %d of its %d I frames are smaller than another frame of their group", beaten, groups)
	}
}
