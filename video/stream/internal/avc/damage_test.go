package avc

import (
	"bytes"
	"slices"
	"testing"
)

// spoil cuts a frame's slices short. Their headers stay, so a decoder's store of references does too.
func spoil(t *testing.T, track *Track, spoilt int) []byte {
	t.Helper()
	var stream []byte
	for frame := range track.Index().Frames {
		found, err := track.readUnits(frame)
		if err != nil {
			t.Fatal(err)
		}
		for _, unit := range found {
			if frame == spoilt && typeOf(unit[0]).hasSliceHeader() {
				unit = unit[:len(unit)/2]
			}
			stream = append(append(stream, startCode...), unit...)
		}
	}
	return stream
}

func TestDamageReachesJustTheDescendants(t *testing.T) {
	t.Parallel()
	const pictureSize = 100 * 76 * 3 / 2
	data := encode(t, "yuv420p", "bframes=3:b-pyramid=normal:ref=3:open-gop=1:keyint=12:qp=10")
	track, whole := mustOpen(t, data), decode(t, data, pictureSize)
	frames := track.Index().Frames
	// The first I frame, a P, the B frames of two levels, and the I frame of an open group.
	for _, spoilt := range []int{0, 5, 6, 7, 9} {
		pictures := decode(t, spoil(t, track, spoilt), pictureSize)
		descends := make([]bool, len(frames))
		for i, frame := range frames {
			descends[i] = i == spoilt || slices.ContainsFunc(frame.Parents, func(back int) bool { return descends[i-back] })
			if changed := !bytes.Equal(pictures[frame.Display], whole[frame.Display]); changed != descends[i] {
				t.Errorf("with frame %d spoilt, frame %d changed: %t, but descends from it: %t", spoilt, i, changed, descends[i])
			}
		}
	}
}

func TestParameterSetsMakeUpForTheFirstFrame(t *testing.T) {
	t.Parallel()
	const pictureSize = 176 * 144 * 3 / 2
	data := shared(t, "traces/h264/BA_MW_D.264")
	track := mustOpen(t, data)
	var stream []byte
	for _, set := range track.ParameterSets(1) {
		stream = append(append(stream, startCode...), set...)
	}
	stream = append(stream, rebuildAll(t, track, 1400, func(frame int) bool { return frame == 0 })...)
	const afterSecondIDR = 70
	whole, got := decode(t, data, pictureSize), decode(t, stream, pictureSize)
	if !track.Index().Frames[100-afterSecondIDR].Key || !slices.EqualFunc(whole[100-afterSecondIDR:], got[len(got)-afterSecondIDR:], bytes.Equal) {
		t.Error("the frames from the second IDR frame on are not exact")
	}
}
