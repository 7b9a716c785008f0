package avc

// An orderCounter gives each picture its picture order count (8.2.1).
type orderCounter struct {
	// high and low are the parts of the last reference picture's count, for kind 0.
	high, low int
	// frameNum is the last picture's, and wrapped is FrameNumOffset, for kinds 1 and 2.
	frameNum, wrapped int
}

// next returns the count of a picture, which for a frame is the lower of its fields'.
func (c *orderCounter) next(h *sliceHeader) int {
	if h.idr {
		*c = orderCounter{}
	}
	if h.frameNum < c.frameNum {
		c.wrapped += h.sps.maxFrameNum()
	}
	c.frameNum = h.frameNum
	first, toBottom := 0, h.orderDelta[1]
	switch syntax := &h.sps.order; syntax.kind {
	case 0:
		first = c.stated(h)
	case 1:
		first = syntax.expected(c.wrapped+h.frameNum, h.reference) + h.orderDelta[0]
		toBottom += syntax.topToBottom
	case 2:
		if first = 2 * (c.wrapped + h.frameNum); !h.reference {
			first--
		}
	}
	count := first
	if h.structure == bottom || h.structure == wholeFrame && toBottom < 0 {
		count += toBottom
	}
	if h.resets() {
		*c = orderCounter{}
		if h.structure == wholeFrame {
			c.low = first - count
		}
	}
	return count
}

// stated restores the high bits of a count whose low bits the slice gives.
func (c *orderCounter) stated(h *sliceHeader) int {
	period, high := 1<<h.sps.order.lowBits, c.high
	if step := h.orderLow - c.low; step <= -period/2 {
		high += period
	} else if step > period/2 {
		high -= period
	}
	if h.reference {
		c.high, c.low = high, h.orderLow
	}
	return high + h.orderLow
}

// expected is the count that the cycle of kind 1 predicts.
func (o *orderSyntax) expected(frame int, reference bool) int {
	count := 0
	if !reference {
		frame, count = frame-1, o.nonReference
	}
	if length := len(o.cycle); length > 0 && frame > 0 {
		count += (frame-1)/length*o.cycle[length-1] + o.cycle[(frame-1)%length]
	}
	return count
}
