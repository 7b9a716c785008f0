package avc

import "slices"

// absent stands for the index of a frame that a gap in frame_num implies.
const absent = -1

// A storedFrame is one that a decoder keeps for prediction.
type storedFrame struct {
	frame           int
	frameNum, order int
	// short and long are the fields that are short-term and long-term references.
	short, long structure
	longIndex   int
}

// A reference is a stored frame or one of its fields. The zero value is none.
type reference struct {
	*storedFrame
	fields structure
}

// A store follows a decoder's marking of reference pictures (8.2.5). Its frames are in decoding order.
type store struct{ frames []*storedFrame }

// frameNumWrap numbers a frame so that earlier ones are lower, though frame_num wraps around.
func (f *storedFrame) frameNumWrap(h *sliceHeader) int {
	if f.frameNum > h.frameNum {
		return f.frameNum - h.sps.maxFrameNum()
	}
	return f.frameNum
}

// pictureNumbers returns CurrPicNum and MaxPicNum.
func (h *sliceHeader) pictureNumbers() (current, limit int) {
	if h.structure == wholeFrame {
		return h.frameNum, h.sps.maxFrameNum()
	}
	return 2*h.frameNum + 1, 2 * h.sps.maxFrameNum()
}

// splitNumber undoes 8.2.4.1, by which odd numbers are fields of the current parity.
func (h *sliceHeader) splitNumber(number int) (frame int, fields structure) {
	switch {
	case h.structure == wholeFrame:
		return number, wholeFrame
	case number&1 == 1:
		return number >> 1, h.structure
	}
	return number >> 1, h.structure.opposite()
}

func (s *store) shortTerm(h *sliceHeader, number int) reference {
	wrap, fields := h.splitNumber(number)
	return s.find(fields, func(f *storedFrame) bool { return f.short&fields == fields && f.frameNumWrap(h) == wrap })
}

func (s *store) longTerm(h *sliceHeader, number int) reference {
	index, fields := h.splitNumber(number)
	return s.find(fields, func(f *storedFrame) bool { return f.long&fields == fields && f.longIndex == index })
}

func (s *store) find(fields structure, wanted func(*storedFrame) bool) reference {
	if i := slices.IndexFunc(s.frames, wanted); i >= 0 {
		return reference{s.frames[i], fields}
	}
	return reference{}
}

// mark stores a reference picture once it is decoded.
func (s *store) mark(h *sliceHeader, frame, order int) {
	if h.idr {
		s.frames = nil
	}
	current := s.find(h.structure, func(f *storedFrame) bool { return f.frame == frame && frame != absent })
	if current.storedFrame == nil {
		current = reference{&storedFrame{frame: frame, frameNum: h.finalFrameNum(), order: order}, h.structure}
		s.frames = append(s.frames, current.storedFrame)
	}
	current.order = min(current.order, order)
	for _, o := range h.operations {
		s.apply(o, h, current)
	}
	if h.longTermIDR {
		s.makeLong(current, 0)
	}
	current.short |= h.structure &^ current.long
	s.frames = slices.DeleteFunc(s.frames, func(f *storedFrame) bool { return f.short|f.long == 0 })
	s.slide(h.sps.maxReferences)
}

// slide drops the oldest short-term frames. After adaptive marking, only a damaged stream has too many.
func (s *store) slide(limit int) {
	for len(s.frames) > limit {
		oldest := max(0, slices.IndexFunc(s.frames[:len(s.frames)-1], func(f *storedFrame) bool { return f.short != 0 }))
		s.frames = slices.Delete(s.frames, oldest, oldest+1)
	}
}

func (s *store) apply(o operation, h *sliceHeader, current reference) {
	number, _ := h.pictureNumbers()
	switch o.kind {
	case dropShortTerm:
		if r := s.shortTerm(h, number-o.picture); r.storedFrame != nil {
			r.short &^= r.fields
		}
	case dropLongTerm:
		if r := s.longTerm(h, o.picture); r.storedFrame != nil {
			r.long &^= r.fields
		}
	case makeLongTerm:
		if r := s.shortTerm(h, number-o.picture); r.storedFrame != nil {
			s.makeLong(r, o.index)
		}
	case limitLongTerm:
		for _, f := range s.frames {
			if f.longIndex >= o.index {
				f.long = 0
			}
		}
	case dropAll:
		for _, f := range s.frames {
			f.short, f.long = 0, 0
		}
	case keepAsLongTerm:
		s.makeLong(current, o.index)
	}
}

// makeLong gives a picture a long-term index, which any other frame that has it loses.
func (s *store) makeLong(r reference, index int) {
	for _, f := range s.frames {
		if f != r.storedFrame && f.longIndex == index {
			f.long = 0
		}
	}
	r.short, r.long, r.longIndex = r.short&^r.fields, r.long|r.fields, index
}
