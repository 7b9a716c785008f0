package avc

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// lists returns the reference picture lists of a slice (8.2.4), whose picture has the given order count.
func (s *store) lists(h *sliceHeader, order int) [2][]reference {
	if h.kind == coded.I {
		return [2][]reference{}
	}
	lists := s.initialLists(h, order)
	for i, list := range lists {
		lists[i] = s.modify(list[:min(len(list), h.active[i])], h, i)
	}
	return lists
}

func shortFields(f *storedFrame) structure { return f.short }
func longFields(f *storedFrame) structure  { return f.long }

func (s *store) initialLists(h *sliceHeader, order int) [2][]reference {
	byIndex := s.sorted(longFields, func(f *storedFrame) int { return f.longIndex })
	long := pictures(byIndex, longFields, h.structure)
	list := func(short []*storedFrame) []reference {
		return append(pictures(short, shortFields, h.structure), long...)
	}
	if h.kind == coded.P {
		return [2][]reference{list(s.sorted(shortFields, func(f *storedFrame) int { return -f.frameNumWrap(h) }))}
	}
	short := s.sorted(shortFields, func(f *storedFrame) int { return f.order })
	if h.sps.order.kind == 0 {
		// Nothing says where such frames would be shown.
		short = slices.DeleteFunc(short, func(f *storedFrame) bool { return f.frame == absent })
	}
	earlier := 0
	for earlier < len(short) && short[earlier].order <= order {
		earlier++
	}
	past, future := short[:earlier], short[earlier:]
	slices.Reverse(past)
	forward, backward := list(short), list(slices.Concat(future, past))
	if len(backward) > 1 && slices.Equal(forward, backward) {
		backward[0], backward[1] = backward[1], backward[0]
	}
	return [2][]reference{forward, backward}
}

// sorted returns the frames that have a marked field, by rising key.
func (s *store) sorted(marked func(*storedFrame) structure, key func(*storedFrame) int) []*storedFrame {
	var frames []*storedFrame
	for _, f := range s.frames {
		if marked(f) != 0 {
			frames = append(frames, f)
		}
	}
	slices.SortStableFunc(frames, func(a, b *storedFrame) int { return cmp.Compare(key(a), key(b)) })
	return frames
}

// pictures returns the wholly marked frames or, for a field, the marked fields
// in alternating parity, starting with its own (8.2.4.2.5).
func pictures(frames []*storedFrame, marked func(*storedFrame) structure, current structure) []reference {
	having := func(fields structure) []reference {
		found := make([]reference, 0, len(frames))
		for _, f := range frames {
			if marked(f)&fields == fields {
				found = append(found, reference{f, fields})
			}
		}
		return found
	}
	same := having(current)
	if current == wholeFrame {
		return same
	}
	var list []reference
	other := having(current.opposite())
	for len(same) > 0 && len(other) > 0 {
		list, same, other = append(list, same[0], other[0]), same[1:], other[1:]
	}
	return slices.Concat(list, same, other)
}

// modify applies a slice's moves to one of its lists (8.2.4.3).
func (s *store) modify(list []reference, h *sliceHeader, which int) []reference {
	current, limit := h.pictureNumbers()
	number := current
	for place, m := range h.moves[which] {
		var moved reference
		if m.kind == moveLongTerm {
			moved = s.longTerm(h, m.value)
		} else {
			step := m.value + 1
			if m.kind == moveDown {
				step = -step
			}
			// The limit is a power of two, and numbers above the current one have wrapped around.
			number = current - (current-number-step)&(limit-1)
			moved = s.shortTerm(h, number)
		}
		rest := slices.DeleteFunc(list[place:], func(r reference) bool { return r == moved })
		list = slices.Insert(list[:place+len(rest)], place, moved)
		list = list[:min(len(list), h.active[which])]
	}
	return list
}
