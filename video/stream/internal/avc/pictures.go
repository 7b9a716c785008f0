package avc

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// A sequencer works out, from slice headers, which frames there are, what they
// are predicted from, and the order in which they are shown.
type sequencer struct {
	frames []coded.Frame
	places []place
	period int

	counter orderCounter
	store   store
	// lastReference is PrevRefFrameNum.
	lastReference int

	// first is the first slice of the current picture, and order is its count.
	first       *sliceHeader
	order       int
	secondField bool
	parents     []int
	// patterns lets frames share their Parents, of which a stream has few different ones.
	patterns map[string][]int
}

// A place in display order is an order count, within a period that starts when counts are reset.
type place struct{ period, order int }

// continues says whether a slice is of the current picture.
func (s *sequencer) continues(h *sliceHeader) bool {
	if s.first == nil || h.pictureKey != s.first.pictureKey {
		return false
	}
	// Streams that are joined end to end can repeat a key, but no picture repeats a macroblock.
	return h.firstMacroblock != s.first.firstMacroblock || h.plane != s.first.plane
}

func (s *sequencer) awaitsField() bool {
	return s.first != nil && s.first.structure != wholeFrame && !s.secondField
}

// completes says whether a new picture is the second field of the current frame.
func (s *sequencer) completes(h *sliceHeader) bool {
	return s.awaitsField() && h.structure == s.first.structure.opposite() &&
		h.frameNum == s.first.finalFrameNum() && h.reference == s.first.reference && !h.idr && !h.resets()
}

// startPicture returns how many reference frames are missing before it.
func (s *sequencer) startPicture(h *sliceHeader) (missing int) {
	s.secondField = s.completes(h)
	s.endPicture()
	if !s.secondField {
		s.endFrame()
		missing = s.fillGap(h)
	}
	s.first, s.order = h, s.counter.next(h)
	if s.secondField {
		last := &s.places[len(s.places)-1]
		last.order = min(last.order, s.order)
		return 0
	}
	if h.idr || h.resets() {
		s.period++
	}
	s.frames = append(s.frames, coded.Frame{Key: h.idr})
	s.places = append(s.places, place{s.period, s.finalOrder()})
	return missing
}

// finalOrder is the count by which later pictures know the current one.
func (s *sequencer) finalOrder() int {
	if s.first.resets() {
		return 0
	}
	return s.order
}

// fillGap stores the frames that a jump in frame_num implies (8.2.5.2), and returns how many it implies.
func (s *sequencer) fillGap(h *sliceHeader) int {
	if h.idr || h.frameNum == s.lastReference {
		return 0
	}
	mask := h.sps.maxFrameNum() - 1
	missing := (h.frameNum - s.lastReference - 1) & mask
	// Any before these would slide out again.
	for back := min(missing, h.sps.maxReferences); back > 0; back-- {
		implied := &sliceHeader{sps: h.sps}
		implied.pictureKey = pictureKey{frameNum: (h.frameNum - back) & mask, structure: wholeFrame, reference: true}
		order := 0
		if h.sps.order.kind != 0 {
			order = s.counter.next(implied)
		}
		s.store.mark(implied, absent, order)
		s.lastReference = implied.frameNum
	}
	return missing
}

func (s *sequencer) addSlice(h *sliceHeader) {
	current := len(s.frames) - 1
	// The second field of an I frame is often predicted from the first, which does not make it a P frame.
	if !s.secondField || h.kind == coded.B {
		s.frames[current].Type = max(s.frames[current].Type, h.kind)
	}
	for _, list := range s.store.lists(h, s.order) {
		for _, r := range list {
			if r.storedFrame != nil && r.frame != absent && r.frame != current && !slices.Contains(s.parents, current-r.frame) {
				s.parents = append(s.parents, current-r.frame)
			}
		}
	}
}

func (s *sequencer) endPicture() {
	if s.first != nil && s.first.reference {
		s.store.mark(s.first, len(s.frames)-1, s.finalOrder())
		s.lastReference = s.first.finalFrameNum()
	}
}

func (s *sequencer) endFrame() {
	if len(s.parents) == 0 {
		return
	}
	slices.Sort(s.parents)
	key := make([]byte, 0, 64)
	for _, back := range s.parents {
		key = binary.AppendUvarint(key, uint64(back))
	}
	shared, known := s.patterns[string(key)]
	if !known {
		shared = slices.Clip(slices.Clone(s.parents))
		s.patterns[string(key)] = shared
	}
	s.frames[len(s.frames)-1].Parents, s.parents = shared, s.parents[:0]
}

// finish returns the frames, with their places in display order.
func (s *sequencer) finish() []coded.Frame {
	s.endFrame()
	shown := make([]int, len(s.frames))
	for i := range shown {
		shown[i] = i
	}
	slices.SortStableFunc(shown, func(a, b int) int {
		return cmp.Or(cmp.Compare(s.places[a].period, s.places[b].period), cmp.Compare(s.places[a].order, s.places[b].order))
	})
	for display, frame := range shown {
		s.frames[frame].Display = display
	}
	return s.frames
}
