package avc

// A Patcher makes stand-ins for reference frames that are wholly lost. Each
// copies the last reference frame, which is how ffmpeg conceals the gap itself.
//
// But ffmpeg loses count of the picture order if the gap hides an IDR frame or
// a wrap of frame_num, and then discards sound pictures as too late until the
// count has caught up. Stand-ins keep the count. They take from the lost frame
// only its numbering, which a receiver can tell from the frames around it.
type Patcher struct {
	started bool // once there is something to copy
	last    numbering
}

// A numbering is a frame's place in the counts of frames and of picture order.
type numbering struct {
	sps                 *sequenceSet
	orderDelta          int32
	frameNum, orderLow  uint16
	reference, restarts bool
}

func numberingOf(h *sliceHeader) numbering {
	if h.idr || h.resets() {
		return numbering{sps: h.sps, reference: true, restarts: true}
	}
	return numbering{sps: h.sps, orderDelta: int32(h.orderDelta[0]), frameNum: uint16(h.frameNum), orderLow: uint16(h.orderLow), reference: h.reference}
}

// Next takes each frame in decoding order, and returns the access units to decode
// in its place if it is lost. They define the picture parameter set of the highest id.
func (p *Patcher) Next(t *Track, frame int, lost bool) [][]byte {
	n, before := t.numberings[frame], p.last
	p.started = p.started || !lost
	if !n.reference {
		return nil
	}
	switch p.last = n; {
	case !lost || !p.started:
		return nil
	case !n.restarts:
		return [][]byte{n.standIn()}
	}
	// An IDR frame cannot copy, but a P frame can restart the counts too. ffmpeg orders
	// such a frame among those before it, and counts on from it. So one comes as late
	// as can be, to end the old order, and a second starts the new order at zero.
	ending, starting := n, n
	ending.frameNum, ending.orderLow = before.frameNum+1, before.orderLow+uint16(1<<n.sps.order.lowBits/2)
	starting.frameNum = 1
	return [][]byte{ending.standIn(), starting.standIn()}
}

const standInSet = pictureIDs - 1

// standIn returns a P frame whose macroblocks are all skipped (7.3.3 and 7.3.4).
func (n numbering) standIn() []byte {
	const sliceTypeP = 0
	var w bitWriter
	w.plainPictureSet(n.sps.id)
	w.unsigned(0, sliceTypeP, standInSet)
	w.bits(n.sps.frameNumBits, int(n.frameNum))
	if !n.sps.framesOnly {
		w.flags(false) // not a field
	}
	if order := &n.sps.order; order.kind == 0 {
		w.bits(order.lowBits, int(n.orderLow))
	} else if order.kind == 1 && !order.noDeltas {
		w.signed(int(n.orderDelta))
	}
	w.flags(false, false, n.restarts) // the list's length and order are the defaults; marking
	if n.restarts {
		w.unsigned(dropAll, endOfOperations)
	}
	w.signed(0) // quantizer
	w.unsigned(n.sps.macroblocks)
	w.endUnit(typeSlice, true)
	return w.stream
}

// plainPictureSet has CAVLC, one reference and no options (7.3.2.2).
func (w *bitWriter) plainPictureSet(sequenceID int) {
	w.unsigned(standInSet, sequenceID)
	w.flags(false, false)
	w.unsigned(0, 0, 0) // one slice group, and one entry in each list
	w.bits(3, 0)        // no weights
	w.signed(0, 0, 0)   // quantizers
	w.flags(false, false, false)
	w.endUnit(typePPS, true)
}
