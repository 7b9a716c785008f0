package avc

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// A structure says which fields of a frame a picture covers.
type structure uint8

const (
	top structure = 1 << iota
	bottom
	wholeFrame = top | bottom
)

func (s structure) opposite() structure { return s ^ wholeFrame }

// A pictureKey is the same for all slices of a picture, and differs from the last picture's (7.4.1.2.4).
// The PPS id is left out, since the slices of a picture may differ in it.
type pictureKey struct {
	frameNum       int
	structure      structure
	reference, idr bool
	idrID          int
	orderLow       int
	orderDelta     [2]int
}

// A sliceHeader is read as far as the marking of references (7.3.3).
type sliceHeader struct {
	pictureKey
	sps             *sequenceSet
	pps             *pictureSet
	kind            coded.Type
	firstMacroblock int
	plane           int
	redundant       bool
	// active is the length of each reference list.
	active [2]int
	moves  [2][]move
	// adaptive says that operations replace the sliding window.
	adaptive    bool
	operations  []operation
	longTermIDR bool
}

// A move brings a picture to the next place of a reference list (7.3.3.1).
type move struct{ kind, value int }

// The values of modification_of_pic_nums_idc.
const (
	moveDown = iota
	moveUp
	moveLongTerm
	endOfMoves
)

// An operation is a memory management control operation (7.3.3.3).
type operation struct {
	kind int
	// picture is how far back a short-term picture lies, or the number of a long-term one.
	picture int
	index   int
}

const (
	endOfOperations = iota
	dropShortTerm
	dropLongTerm
	makeLongTerm
	limitLongTerm
	dropAll
	keepAsLongTerm
)

// resets says whether the picture starts the counting of frames and of order afresh, once it is decoded.
func (h *sliceHeader) resets() bool {
	return slices.ContainsFunc(h.operations, func(o operation) bool { return o.kind == dropAll })
}

// finalFrameNum is the frame_num by which later pictures know this one.
func (h *sliceHeader) finalFrameNum() int {
	if h.resets() {
		return 0
	}
	return h.frameNum
}

func parseSliceHeader(unit []byte, sets *parameterSets) (*sliceHeader, error) {
	r := newBitReader(unit)
	h := &sliceHeader{firstMacroblock: r.unsigned()}
	h.reference, h.idr = unit[0]&priorityBits != 0, typeOf(unit[0]) == typeIDR
	// The last two are the switching slices, SP and SI.
	h.kind = [...]coded.Type{coded.P, coded.B, coded.I, coded.P, coded.I}[r.upTo(9, "slice_type")%5]
	id := r.upTo(pictureIDs-1, "pic_parameter_set_id")
	if r.err != nil {
		return nil, r.err
	}
	if h.pps = sets.picture[id]; h.pps == nil {
		return nil, fmt.Errorf("needs picture parameter set %d, which does not come before it", id)
	}
	if h.sps = sets.sequence[h.pps.sequenceID]; h.sps == nil {
		return nil, fmt.Errorf("needs sequence parameter set %d, which does not come before it", h.pps.sequenceID)
	}
	if h.idr && (h.kind != coded.I || !h.reference) {
		return nil, errors.New("is of an IDR frame, but is not an intra-coded reference")
	}
	h.readPosition(&r)
	h.redundant = h.pps.countsRedundancy && r.unsigned() > 0
	if h.kind != coded.I {
		h.readLists(&r)
	}
	if h.reference {
		h.readMarking(&r)
	}
	return h, r.err
}

func (h *sliceHeader) readPosition(r *bitReader) {
	if h.sps.separatePlanes {
		h.plane = r.bits(2)
	}
	h.frameNum = r.bits(h.sps.frameNumBits)
	h.structure = wholeFrame
	if !h.sps.framesOnly && r.flag() {
		h.structure = top << r.bits(1)
	}
	if h.idr {
		h.idrID = r.unsigned()
	}
	switch order := &h.sps.order; {
	case order.kind == 0:
		h.orderLow = r.bits(order.lowBits)
	case order.kind == 1 && !order.noDeltas:
		h.orderDelta[0] = r.signed()
	default:
		return
	}
	if h.pps.bottomOrder && h.structure == wholeFrame {
		h.orderDelta[1] = r.signed()
	}
}

func (h *sliceHeader) readLists(r *bitReader) {
	lists, weighted := 1, h.pps.weightedP
	if h.kind == coded.B {
		lists, weighted = 2, h.pps.weightedB
		r.flag() // direct prediction
	}
	copy(h.active[:lists], h.pps.active[:])
	if r.flag() {
		for list := range lists {
			h.active[list] = 1 + r.upTo(maxActive-1, "num_ref_idx_active_minus1")
		}
	}
	for list := range lists {
		if r.flag() {
			h.moves[list] = readMoves(r, h.active[list])
		}
	}
	if weighted {
		h.skipWeights(r)
	}
}

func readMoves(r *bitReader, places int) []move {
	var moves []move
	for {
		kind := r.upTo(endOfMoves, "modification_of_pic_nums_idc")
		if kind == endOfMoves || r.err != nil {
			return moves
		}
		if len(moves) == places {
			r.fail(errors.New("reorders more references than it has"))
			return nil
		}
		moves = append(moves, move{kind, r.unsigned()})
	}
}

func (h *sliceHeader) skipWeights(r *bitReader) {
	colour := h.sps.chroma != 0
	r.skip(1)
	if colour {
		r.skip(1)
	}
	for range h.active[0] + h.active[1] {
		if r.flag() {
			r.skip(2)
		}
		if colour && r.flag() {
			r.skip(4)
		}
	}
}

func (h *sliceHeader) readMarking(r *bitReader) {
	if h.idr {
		r.flag() // no output of prior pictures
		h.longTermIDR = r.flag()
		return
	}
	// Each of 32 fields can be made long-term and dropped, and three operations name none.
	const maxOperations = 2*32 + 3
	for h.adaptive = r.flag(); h.adaptive; {
		o := operation{kind: r.upTo(keepAsLongTerm, "memory_management_control_operation")}
		switch o.kind {
		case endOfOperations:
			return
		case dropShortTerm:
			o.picture = 1 + r.unsigned()
		case dropLongTerm:
			o.picture = r.unsigned()
		case makeLongTerm:
			o.picture, o.index = 1+r.unsigned(), r.unsigned()
		case limitLongTerm, keepAsLongTerm:
			o.index = r.unsigned()
		}
		if h.operations = append(h.operations, o); len(h.operations) > maxOperations {
			r.fail(errors.New("marks more references than there can be"))
		}
	}
}
