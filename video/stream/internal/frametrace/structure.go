package frametrace

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// An entry is a frame as a trace gives it. An anchor is an I or P frame.
type entry struct {
	line int
	kind coded.Type
	idr  bool
	size sim.Size
	// shown rises with display order.
	shown   int
	seconds float64
}

// inCodingOrder moves each anchor ahead of the B frames that are shown just before it.
func inCodingOrder(displayed []entry) []entry {
	ordered := make([]entry, 0, len(displayed))
	waiting := 0
	for i, e := range displayed {
		switch {
		case e.kind == coded.B:
			continue
		case e.idr && len(ordered) > 0:
			ordered = append(ordered, displayed[waiting:i+1]...)
		default:
			ordered = append(append(ordered, e), displayed[waiting:i]...)
		}
		waiting = i + 1
	}
	return append(ordered, displayed[waiting:]...)
}

// inferDisplay shows each anchor after the B frames that follow it in coding order.
func inferDisplay(entries []entry) {
	anchor := 0
	for i, e := range entries {
		if e.kind == coded.B {
			entries[i].shown = i - 1
		} else {
			anchor = i
		}
		entries[anchor].shown = i
	}
}

// setFrames takes entries in coding order, and returns their indices in display order.
func (t *Track) setFrames(entries []entry) ([]int, error) {
	if first := entries[0]; first.kind != coded.I {
		return nil, fmt.Errorf("line %d: the first frame to be coded is a %v frame, but decoding needs an I frame to start", first.line, first.kind)
	}
	displayed := make([]int, len(entries))
	for i := range displayed {
		displayed[i] = i
	}
	slices.SortStableFunc(displayed, func(a, b int) int { return cmp.Compare(entries[a].shown, entries[b].shown) })
	t.index.Frames = make([]coded.Frame, len(entries))
	for display, i := range displayed {
		e := entries[i]
		if before := entries[displayed[max(0, display-1)]]; display > 0 && before.shown == e.shown {
			return nil, fmt.Errorf("line %d: this frame is shown at the same place as that of line %d", e.line, before.line)
		}
		t.index.Frames[i] = coded.Frame{Type: e.kind, Display: display, Size: e.size}
	}
	if err := t.link(entries, displayed); err != nil {
		return nil, err
	}
	markKeys(t.index.Frames)
	return displayed, nil
}

// link predicts a P frame from the anchor shown before it, and a B frame from those on both sides.
func (t *Track) link(entries []entry, displayed []int) error {
	frames := t.index.Frames
	previous, waiting := -1, 0
	for display, i := range displayed {
		if entries[i].kind != coded.I && previous >= 0 {
			if previous > i {
				return fmt.Errorf("line %d: this frame comes before that of line %d, from which it is predicted", entries[i].line, entries[previous].line)
			}
			frames[i].Parents = []int{i - previous}
		}
		if entries[i].kind == coded.B {
			continue
		}
		for _, b := range displayed[waiting:display] {
			// A B frame that is coded before the next anchor closes its group.
			if b > i && entries[i].idr {
				frames[b].Parents = []int{b - i}
			} else if b > i {
				frames[b].Parents = append([]int{b - i}, frames[b].Parents...)
			}
		}
		previous, waiting = i, display+1
	}
	for i := 1; i < len(frames); i++ {
		if frames[i].Type != coded.I && frames[i].Parents == nil {
			return fmt.Errorf("line %d: this frame is shown before any that it could be predicted from", entries[i].line)
		}
	}
	t.warnOfHierarchy(entries)
	return nil
}

func (t *Track) warnOfHierarchy(entries []entry) {
	for i := 1; i < len(entries); i++ {
		if before, e := entries[i-1], entries[i]; before.kind == coded.B && e.kind == coded.B && e.shown < before.shown {
			t.warnf("line %d: the B frames seem to be hierarchical, but are taken to depend on I and P frames alone, so too many may count as decodable", e.line)
			return
		}
	}
}

// markKeys leaves out the I frames of open groups, whose B frames need the group before.
func markKeys(frames []coded.Frame) {
	needed := len(frames)
	for i, frame := range slices.Backward(frames) {
		for _, back := range frame.Parents {
			needed = min(needed, i-back)
		}
		frames[i].Key = frame.Type == coded.I && needed >= i
	}
}
