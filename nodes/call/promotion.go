package call

import (
	"fmt"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// promotedShare returns the share of the bytes of P frames that go the way of I frames.
func (s *session) promotedShare() (float64, error) {
	if !s.Protection.PromotesAsPartitions {
		return s.Protection.Promoted, nil
	}
	if s.Memo == nil {
		return s.shareAsPartitions()
	}
	kept := &s.Memo.promotion
	kept.once.Do(func() { kept.share, kept.err = s.shareAsPartitions() })
	return kept.share, kept.err
}

// shareAsPartitions solves Connie's (4.3): with it, I frames and what is
// promoted come to as many bytes as partitions A and B of the same video.
func (s *session) shareAsPartitions() (float64, error) {
	whole, err := s.weigh(s.Coding)
	if err != nil {
		return 0, err
	}
	partitioned := s.Coding
	partitioned.Partitioned = true
	parts, err := s.weigh(partitioned)
	if err != nil {
		return 0, err
	}
	wanted := parts.ofPart[video.PartA] + parts.ofPart[video.PartB]
	if all := whole.ofPart[video.Whole]; wanted > all {
		return 0, fmt.Errorf(`promote = "partitions" cannot be met: with their headers, partitions A and B take %v, and all of this video only %v; use larger slices, or give a share`, wanted, all)
	}
	return float64(max(0, wanted-whole.intra)) / float64(max(1, whole.ofPart[video.Whole]-whole.intra)), nil
}

// A weight is the bytes of a flow's source packets, headers included.
type weight struct {
	ofPart [video.Parts]sim.Size
	intra  sim.Size
}

// weigh codes the whole flow, which must have a fixed quantizer.
func (s *session) weigh(coding video.Coding) (w weight, err error) {
	coder, err := newCamera(s, coding)
	if err != nil {
		return w, err
	}
	for frame := range s.frames {
		plan, err := coder.Plan(frame, &video.Request{Unprotected: true})
		if err != nil {
			return w, err
		}
		coder.Settle(frame)
		if frame == 0 && s.FirstFrameDelivered {
			continue
		}
		for i := range plan.Bundles {
			b := &plan.Bundles[i]
			size := plan.Size(b) + sim.Size(s.packetsFor(plan.Size(b)))*s.Header
			w.ofPart[b.Part], w.intra = w.ofPart[b.Part]+size, w.intra+size*sim.Size(one(plan.Intra))
		}
	}
	return w, nil
}
