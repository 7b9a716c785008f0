package avc

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/vidsim/vidsim/video/picture"
)

const (
	sequenceIDs = 32
	// maxMacroblocks along either side is that of level 6.2 (A.3.1).
	maxMacroblocks = 1055
)

// The values of profile_idc. The high ones state their chroma format.
var (
	plainProfiles = []int{66, 77, 88}
	highProfiles  = []int{44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 144, 244}
)

// A sequenceSet is what an index needs of a sequence parameter set (7.3.2.1.1).
type sequenceSet struct {
	id int
	// chroma is ChromaArrayType: 0 for none or separate planes, then 4:2:0, 4:2:2 and 4:4:4.
	chroma         int
	separatePlanes bool
	frameNumBits   int
	order          orderSyntax
	maxReferences  int
	gapsAllowed    bool
	framesOnly     bool
	macroblocks    int
	size           picture.Size
	rate           picture.FrameRate
}

// An orderSyntax says how slices give their picture order count.
type orderSyntax struct {
	kind int
	// For kind 0.
	lowBits int
	// For kind 1. Cycle holds the running sums of offset_for_ref_frame.
	noDeltas                  bool
	nonReference, topToBottom int
	cycle                     []int
}

func (s *sequenceSet) maxFrameNum() int { return 1 << s.frameNumBits }

func parseSequenceSet(unit []byte) (*sequenceSet, error) {
	r := newBitReader(unit)
	profile := r.bits(8)
	r.bits(16) // constraints and level
	s := &sequenceSet{id: r.upTo(sequenceIDs-1, "seq_parameter_set_id"), chroma: 1}
	if slices.Contains(highProfiles, profile) {
		s.readSampleFormat(&r)
	}
	s.frameNumBits = 4 + r.upTo(12, "log2_max_frame_num_minus4")
	s.order = readOrderSyntax(&r)
	s.maxReferences = max(1, r.upTo(16, "max_num_ref_frames"))
	s.gapsAllowed = r.flag()
	s.readSize(&r)
	if r.flag() {
		s.rate = readFrameRate(&r)
	}
	return s, r.err
}

func (s *sequenceSet) readSampleFormat(r *bitReader) {
	matrices := 8
	if s.chroma = r.upTo(3, "chroma_format_idc"); s.chroma == 3 {
		matrices = 12
		if s.separatePlanes = r.flag(); s.separatePlanes {
			s.chroma = 0
		}
	}
	r.skip(2) // bit depths
	r.flag()  // transform bypass
	if !r.flag() {
		return
	}
	for matrix := range matrices {
		if r.flag() {
			skipScalingList(r, matrix)
		}
	}
}

func skipScalingList(r *bitReader, matrix int) {
	entries := 16
	if matrix >= 6 {
		entries = 64
	}
	// A scale of zero ends the list.
	for scale := 8; entries > 0 && scale != 0; entries-- {
		scale = (scale + r.signed()) & 255
	}
}

func readOrderSyntax(r *bitReader) orderSyntax {
	o := orderSyntax{kind: r.upTo(2, "pic_order_cnt_type")}
	switch o.kind {
	case 0:
		o.lowBits = 4 + r.upTo(12, "log2_max_pic_order_cnt_lsb_minus4")
	case 1:
		o.noDeltas, o.nonReference, o.topToBottom = r.flag(), r.signed(), r.signed()
		sum := 0
		for range r.upTo(255, "num_ref_frames_in_pic_order_cnt_cycle") {
			sum += r.signed()
			o.cycle = append(o.cycle, sum)
		}
	}
	return o
}

func (s *sequenceSet) readSize(r *bitReader) {
	width := 16 * (1 + r.upTo(maxMacroblocks-1, "pic_width_in_mbs_minus1"))
	height := 16 * (1 + r.upTo(maxMacroblocks-1, "pic_height_in_map_units_minus1"))
	cropX, cropY := [...]int{1, 2, 2, 1}[s.chroma], [...]int{1, 2, 1, 1}[s.chroma]
	if s.framesOnly = r.flag(); !s.framesOnly {
		r.flag() // MBAFF, which shows only below the slice header
		height, cropY = 2*height, 2*cropY
	}
	s.macroblocks = width * height / (16 * 16)
	r.flag() // direct inference
	if r.flag() {
		width -= cropX * (r.unsigned() + r.unsigned())
		height -= cropY * (r.unsigned() + r.unsigned())
	}
	if width <= 0 || height <= 0 {
		r.fail(errors.New("crops the whole picture away"))
	}
	s.size = picture.Size{Width: width, Height: height}
}

// readFrameRate reads the video usability information (E.1.1) as far as its timing.
func readFrameRate(r *bitReader) picture.FrameRate {
	const explicitAspect = 255
	if r.flag() && r.bits(8) == explicitAspect {
		r.bits(32)
	}
	if r.flag() {
		r.flag() // overscan
	}
	if r.flag() {
		r.bits(4) // video format and range
		if r.flag() {
			r.bits(24) // colour description
		}
	}
	if r.flag() {
		r.skip(2) // chroma location
	}
	if !r.flag() {
		return picture.FrameRate{}
	}
	tick, scale := r.bits(32), r.bits(32)
	if tick == 0 || scale == 0 {
		return picture.FrameRate{}
	}
	// A tick is the time of a field, even in progressive video.
	rate := big.NewRat(int64(scale), 2*int64(tick))
	frames, seconds := rate.Num().Int64(), rate.Denom().Int64()
	for max(frames, seconds) > math.MaxInt32 {
		frames, seconds = (frames+1)/2, (seconds+1)/2
	}
	return picture.FrameRate{Frames: int(frames), Seconds: int(seconds)}
}
