package avc

import (
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// The writer makes streams that libx264 cannot, whose pictures show their own
// reference lists. A slice is one row. Its first macroblock is flat, at twice
// the frame's index plus the line's parity. The next copy the left edge of each
// entry of list 0, and then of list 1.
const (
	listPlaces  = 8
	rowBlocks   = 1 + 2*listPlaces
	writtenWide = 16 * rowBlocks
	writtenHigh = 32
)

type writer struct{ bitWriter }

// writeSets gives 25 frames a second, and room for a decoder to reorder them.
func (w *writer) writeSets(s *sequenceSet, steps []int) {
	w.bits(24, 77<<16|40)
	w.unsigned(0, s.frameNumBits-4, s.order.kind)
	switch s.order.kind {
	case 0:
		w.unsigned(s.order.lowBits - 4)
	case 1:
		w.flags(false)
		w.signed(s.order.nonReference, s.order.topToBottom)
		w.unsigned(len(steps))
		w.signed(steps...)
	}
	w.unsigned(s.maxReferences)
	w.flags(s.gapsAllowed)
	w.unsigned(rowBlocks-1, 0)
	w.flags(false, false, true, false, true, false, false, false, false, true)
	w.bits(32, 1)
	w.bits(32, 50)
	w.flags(true, false, false, false, true, true)
	w.unsigned(0, 0, 15, 15, 4, 8)
	w.endUnit(typeSPS, true)

	w.unsigned(0, 0)
	w.flags(false, true)
	w.unsigned(0, 0, 0)
	w.bits(3, 0)
	w.signed(0, 0, 0)
	w.flags(true, false, false)
	w.endUnit(typePPS, true)
}

func (w *writer) writeSlice(h *sliceHeader, frame int) {
	w.unsigned(h.firstMacroblock, [...]int{coded.P: 0, coded.B: 1, coded.I: 2}[h.kind], 0)
	w.writePosition(h)
	w.writeLists(h)
	w.writeMarking(h)
	w.unsigned(0, 1) // no change of quantizer, and no deblocking
	w.writeRow(h, frame)
	w.endUnit([...]unitType{typeSlice, typeIDR}[number(h.idr)], h.reference)
}

func (w *writer) writePosition(h *sliceHeader) {
	w.bits(h.sps.frameNumBits, h.frameNum)
	if w.flags(h.structure != wholeFrame); h.structure != wholeFrame {
		w.flags(h.structure == bottom)
	}
	if h.idr {
		w.unsigned(h.idrID)
	}
	switch h.sps.order.kind {
	case 0:
		w.bits(h.sps.order.lowBits, h.orderLow)
	case 1:
		w.signed(h.orderDelta[0])
	}
	if h.sps.order.kind != 2 && h.structure == wholeFrame {
		w.signed(h.orderDelta[1])
	}
}

func (w *writer) writeLists(h *sliceHeader) {
	if h.kind == coded.I {
		return
	}
	lists := int(h.kind)
	w.bits(lists, 3) // spatial direct prediction for B, and lengths that override the PPS
	for _, length := range h.active[:lists] {
		w.unsigned(length - 1)
	}
	for _, moves := range h.moves[:lists] {
		if w.flags(moves != nil); moves != nil {
			for _, m := range moves {
				w.unsigned(m.kind, m.value)
			}
			w.unsigned(3)
		}
	}
}

func (w *writer) writeMarking(h *sliceHeader) {
	switch {
	case h.idr:
		w.flags(false, h.longTermIDR)
	case h.reference && h.operations == nil:
		w.flags(false)
	case h.reference:
		w.flags(true)
		for _, o := range h.operations {
			w.unsigned(o.kind)
			w.unsigned([][]int{1: {o.picture - 1}, 2: {o.picture}, 3: {o.picture - 1, o.index}, 4: {o.index}, 5: nil, 6: {o.index}}[o.kind]...)
		}
		w.unsigned(0)
	}
}

func (w *writer) writeRow(h *sliceHeader, frame int) {
	w.writeFlat(h, frame)
	for block := range rowBlocks - 1 {
		if h.kind == coded.I {
			w.unsigned(3, 0, 0) // DC prediction from the left
			// With no coefficients, the code depends on whether the block to the left was flat.
			if block == 0 {
				w.bits(6, 3)
			} else {
				w.flags(true)
			}
			continue
		}
		list := number(h.kind == coded.B && block >= listPlaces)
		w.unsigned(0, number(h.kind == coded.B)+list)
		switch entry := min(block%listPlaces, h.active[list]-1); {
		case h.active[list] == 2:
			w.flags(entry == 0)
		case h.active[list] > 2:
			w.unsigned(entry)
		}
		// Each list's first vector points far to the left, and the rest follow it.
		w.signed(-4*writtenWide*number(block == list*listPlaces), 0)
		w.unsigned(0)
	}
}

func (w *writer) writeFlat(h *sliceHeader, frame int) {
	if h.kind != coded.I {
		w.unsigned(0)
	}
	w.unsigned([...]int{coded.I: 25, coded.P: 30, coded.B: 48}[h.kind])
	w.bits(-w.used&7, 0)
	for sample := range 384 {
		parity := sample / 16 % 2
		if h.structure != wholeFrame {
			parity = number(h.structure == bottom)
		}
		w.body, w.used = append(w.body, byte(2*frame+parity)), w.used+8
	}
}
