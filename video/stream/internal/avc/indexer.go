package avc

import (
	"errors"
	"fmt"
	"io"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
)

const (
	maxFrames = 5_000_000
	// Above maxFrameRate, what a stream states is the unit of its time stamps.
	maxFrameRate = 500
	none         = -1
)

// An indexer cuts a stream into frames (7.4.1.2.3) and checks that they make one video.
type indexer struct {
	track     *Track
	sets      parameterSets
	sequencer sequencer
	rate      picture.FrameRate
	warned    map[string]bool

	// opening is the offset of the first unit since the last slice that would open
	// an access unit, and undecided is the size from there on. The next slice
	// shows which frame they are part of.
	opening   int64
	undecided sim.Size
	delimited bool
	// skipped counts the slices before the first IDR frame.
	skipped int
	// sliceCount is that of the current frame, and usualSlices that of all before it, or zero if they differ.
	sliceCount, usualSlices int
	end                     int64
}

func (t *Track) buildIndex(size int64) error {
	x := &indexer{track: t, opening: none, end: size, warned: map[string]bool{}}
	x.sequencer.patterns = map[string][]int{}
	if err := scanUnits(io.NewSectionReader(t.data, 0, size), x.add); err != nil {
		return err
	}
	return x.finish()
}

// warn reports the first place at which each kind of thing is found.
func (x *indexer) warn(offset int64, format string, values ...any) {
	if !x.warned[format] {
		x.warned[format] = true
		x.track.index.Warnings = append(x.track.index.Warnings, fmt.Sprintf("byte %d: %s", offset, fmt.Sprintf(format, values...)))
	}
}

func (x *indexer) add(unit located) error {
	err := x.read(unit)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, errCutOff) && unit.last && len(x.sequencer.frames) > 0:
		x.warn(unit.offset, "%v by the end of the file, and is left out", err)
		x.end = unit.offset
		return nil
	}
	return fmt.Errorf("byte %d: %w", unit.offset, err)
}

func (x *indexer) read(unit located) error {
	kind := typeOf(unit.data[0])
	switch {
	case unit.data[0]&forbiddenBit != 0:
		return errors.New("a NAL unit has its forbidden bit set, so the stream is damaged or is not H.264")
	case kind.unspecified():
		x.warn(unit.offset, "NAL units of type %d mean nothing in H.264 and cannot go in RTP, so they are left out", kind)
		return nil
	case kind.hasSliceHeader():
		return x.readSlice(unit)
	case kind == typeSPS || kind == typePPS:
		if err := x.readParameterSet(unit.data); err != nil {
			return err
		}
	case kind == typeDelimiter:
		x.delimited = true
	case kind == typeLayerSlice || kind == typeDepthSlice:
		x.warn(unit.offset, "it has further layers or views (SVC or MVC), which are sent as part of the base layer's frames")
	}
	if x.opening == none && kind.opensAccessUnit() {
		x.opening = unit.offset
	}
	x.undecided += sim.Size(len(unit.data))
	if x.opening == none {
		x.settle()
	}
	return nil
}

// settle gives the undecided units to the current frame.
func (x *indexer) settle() {
	if frames := x.sequencer.frames; len(frames) > 0 {
		frames[len(frames)-1].Size += x.undecided
	}
	x.opening, x.undecided, x.delimited = none, 0, false
}

func (x *indexer) readParameterSet(unit []byte) error {
	nextFrame := len(x.sequencer.frames)
	if typeOf(unit[0]) == typeSPS {
		set, err := parseSequenceSet(unit)
		if err != nil {
			return fmt.Errorf("a sequence parameter set %w", err)
		}
		x.sets.sequence[set.id] = set
		x.track.sets.record(set.id, unit, nextFrame)
		return nil
	}
	set, err := parsePictureSet(unit)
	if err != nil {
		return fmt.Errorf("a picture parameter set %w", err)
	}
	x.sets.picture[set.id] = set
	x.track.sets.record(sequenceIDs+set.id, unit, nextFrame)
	return nil
}

func (x *indexer) readSlice(unit located) error {
	defer x.settle()
	if len(x.sequencer.frames) == 0 && typeOf(unit.data[0]) != typeIDR {
		x.skipped++
		return nil
	}
	h, err := parseSliceHeader(unit.data, &x.sets)
	if err != nil {
		return fmt.Errorf("a slice %w", err)
	}
	if h.pps.sliceGroups > 1 || typeOf(unit.data[0]) == typePartitionA {
		x.warn(unit.offset, "it uses slice groups (FMO) or data partitioning, which ffmpeg does not decode")
	}
	x.undecided += sim.Size(len(unit.data))
	if h.redundant {
		return nil
	}
	if x.delimited || !x.sequencer.continues(h) {
		if err := x.startPicture(h, x.startOf(unit)); err != nil {
			return err
		}
	}
	x.sliceCount++
	x.sequencer.addSlice(h)
	return nil
}

// startOf returns where the access unit starts if this slice is its first.
func (x *indexer) startOf(slice located) int64 {
	if x.opening != none {
		return x.opening
	}
	return slice.offset
}

func (x *indexer) startPicture(h *sliceHeader, offset int64) error {
	frame := len(x.sequencer.frames)
	if x.sequencer.awaitsField() && !x.sequencer.completes(h) {
		x.warn(offset, "frame %d has only one field, and counts as a whole frame", frame-1)
	}
	if missing := x.sequencer.startPicture(h); missing > 0 && !h.sps.gapsAllowed {
		x.warn(offset, "reference frames are missing before frame %d (frame_num skips %d), so the stream is damaged already", frame, missing)
	}
	if x.sequencer.secondField {
		return nil
	}
	if frame == maxFrames {
		return fmt.Errorf("it has more frames than the limit of %d", maxFrames)
	}
	if frame == 1 {
		x.usualSlices = x.sliceCount
	} else if x.sliceCount != x.usualSlices {
		x.usualSlices = 0
	}
	x.sliceCount = 0
	x.track.offsets, x.track.numberings = append(x.track.offsets, offset), append(x.track.numberings, numberingOf(h))
	return x.checkFormat(h.sps, frame, offset)
}

func (x *indexer) checkFormat(sps *sequenceSet, frame int, offset int64) error {
	switch index := &x.track.index; {
	case frame == 0:
		index.Size, index.FrameRate, x.rate = sps.size, sps.rate, sps.rate
		if sps.rate.Frames > maxFrameRate*sps.rate.Seconds {
			index.FrameRate = picture.FrameRate{}
			x.warn(offset, "its stated rate of %v is taken to be a clock's, not a frame rate", sps.rate)
		}
	case sps.size != index.Size:
		return fmt.Errorf("the picture size changes from %v to %v at frame %d", index.Size, sps.size, frame)
	case sps.rate != x.rate:
		x.warn(offset, "the stated frame rate changes at frame %d, which is ignored", frame)
	}
	return nil
}

func (x *indexer) finish() error {
	switch {
	case len(x.sequencer.frames) > 0:
	case x.skipped > 0:
		return fmt.Errorf("byte %d: it ends without an IDR frame, at which decoding could start; encode it again", x.end)
	default:
		return fmt.Errorf("byte %d: it ends without a frame", x.end)
	}
	if x.skipped > 0 {
		x.warn(x.track.offsets[0], "the first IDR frame is here, and the %d slices before it are left out", x.skipped)
	}
	x.checkEnd()
	x.settle()
	x.track.offsets = append(x.track.offsets, x.end)
	x.track.index.Frames = x.sequencer.finish()
	return nil
}

// checkEnd looks for signs of a cut. One within a slice's macroblocks shows only to a decoder.
func (x *indexer) checkEnd() {
	last := len(x.sequencer.frames) - 1
	switch {
	case x.opening != none:
		x.warn(x.opening, "it ends with the headers of a frame that never comes, so it may be cut off")
	case x.sequencer.awaitsField():
		x.warn(x.track.offsets[last], "the last frame has only one field, so the stream may be cut off")
	case x.sliceCount < x.usualSlices && last > 1:
		x.warn(x.track.offsets[last], "the last frame has %d slices and all others %d, so the stream may be cut off", x.sliceCount, x.usualSlices)
	}
}
