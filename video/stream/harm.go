package stream

import (
	"context"
	"slices"

	"github.com/vidsim/vidsim/video/picture"
)

// Harm is measured by playing the stream several times. Damage ends at the next
// key frame, so each pass loses one frame from every group of pictures. Key
// frames take two passes, odd and even, because concealing one needs the group
// before it intact. A frame with no descendants takes none: losing it only holds
// the picture before.

const (
	// maxTrials is the most frames of a group, besides its first, whose loss is tried.
	maxTrials = 28
	// batchFrames bounds the frames that one decoder is given, unless one pass has more.
	batchFrames = 50000

	// The passes, in order. The first frame is lost first, while the screen is still grey.
	evenKeysPass, cleanPass, oddKeysPass, firstTrialPass = 0, 1, 2, 3
	noPass                                               = -1
)

// A survey measures the harm of each frame of one encoding.
type survey struct {
	stream   *Stream
	encoding int
	frames   []Frame
	family   lineage
	groups   []run
	groupOf  []int // by display
	lostIn   []int // the pass in which each frame is lost

	errors [][]float64 // summed, by pass and group
	// By display: the error that holding the picture before would add, and how far apart the two are.
	freezing, change []float64
	previous         *picture.Picture
}

func (s *Stream) measureHarm(ctx context.Context, encoding int, family lineage) ([]float64, error) {
	v := &survey{
		stream: s, encoding: encoding, frames: s.versions[encoding].frames, family: family,
		freezing: make([]float64, s.Len()), change: make([]float64, s.Len()), previous: picture.New(s.Size()),
	}
	v.plan()
	batch := max(1, batchFrames/s.Len())
	if !v.frames[0].Key {
		batch = 1 // damage would run on from one pass into the next
	}
	for first := 0; first < len(v.errors); first += batch {
		if err := v.play(ctx, first, min(batch, len(v.errors)-first)); err != nil {
			return nil, err
		}
	}
	return v.harms(), nil
}

func (v *survey) plan() {
	v.groupOf, v.lostIn = make([]int, len(v.frames)), slices.Repeat([]int{noPass}, len(v.frames))
	for n, frame := range v.frames {
		if n == 0 || frame.Key {
			v.groups = append(v.groups, run{from: n})
		}
		v.groups[len(v.groups)-1].to, v.groupOf[frame.Display] = n+1, len(v.groups)-1
	}
	for g, group := range v.groups {
		if v.family.reach(group.from) > 1 {
			v.lostIn[group.from] = [2]int{evenKeysPass, oddKeysPass}[g%2]
		}
		parents := v.parentsIn(group)
		trials := min(len(parents), maxTrials)
		for trial := range trials {
			v.lostIn[parents[trial*(len(parents)-1)/max(1, trials-1)]] = firstTrialPass + trial
		}
	}
	v.errors = make([][]float64, max(cleanPass, slices.Max(v.lostIn))+1)
	for pass := range v.errors {
		v.errors[pass] = make([]float64, len(v.groups))
	}
}

// parentsIn returns the frames of a group that have descendants, but for its first.
func (v *survey) parentsIn(group run) (parents []int) {
	for n := group.from + 1; n < group.to; n++ {
		if v.family.reach(n) > 1 {
			parents = append(parents, n)
		}
	}
	return parents
}

func (v *survey) play(ctx context.Context, first, passes int) error {
	playback, err := v.stream.NewPlayback()
	if err != nil {
		return err
	}
	defer playback.Close()
	version, length := v.stream.versions[v.encoding], len(v.frames)
	for n := range passes * length {
		frame, err := version.whole(n % length)
		if err != nil {
			return named(version.name, err)
		}
		if v.lostIn[n%length] == first+n/length {
			clear(frame.Payloads)
		}
		if err := playback.Add(v.encoding, n, frame.Payloads); err != nil {
			return err
		}
	}
	return playback.Show(ctx, func(shown Shown) error {
		v.record(first+shown.Display/length, shown.Display%length, shown)
		return nil
	})
}

func (v *survey) record(pass, display int, shown Shown) {
	mse := picture.MSE(shown.Picture, shown.Reference)
	v.errors[pass][v.groupOf[display]] += mse
	if pass == cleanPass {
		v.freezing[display] = picture.MSE(v.previous, shown.Reference) - mse
		v.change[display] = picture.MSE(v.previous, shown.Picture)
		v.previous.CopyFrom(shown.Picture)
	}
}

func (v *survey) harms() []float64 {
	harms := make([]float64, len(v.frames))
	for n, frame := range v.frames {
		if pass, group := v.lostIn[n], v.groupOf[frame.Display]; pass != noPass {
			harms[n] = max(0, v.errors[pass][group]-v.errors[cleanPass][group])
		} else {
			harms[n] = max(0, v.freezing[frame.Display])
		}
	}
	for _, group := range v.groups {
		parents := v.parentsIn(group)
		tried := slices.DeleteFunc(slices.Clone(parents), func(n int) bool { return v.lostIn[n] == noPass })
		for _, n := range parents {
			if v.lostIn[n] == noPass {
				harms[n] = v.estimate(n, tried, harms)
			}
		}
	}
	return harms
}

// estimate is for a frame of a long group whose loss was not tried. It scales
// the frame's exposure as the nearest trials on either side scaled theirs, and
// prefers trials of its own type.
func (v *survey) estimate(n int, tried []int, harms []float64) float64 {
	alike := slices.DeleteFunc(slices.Clone(tried), func(m int) bool { return v.frames[m].Type != v.frames[n].Type })
	if len(alike) == 0 {
		alike = tried
	}
	after, _ := slices.BinarySearch(alike, n)
	var harm, exposure float64
	for _, m := range alike[max(0, after-1):min(len(alike), after+1)] {
		closeness := 1 / float64(max(m-n, n-m))
		harm, exposure = harm+closeness*harms[m], exposure+closeness*v.exposure(m)
	}
	return v.exposure(n) * harm / exposure
}

// exposure is the harm of a frame if what it changes were wrong in it and in all its descendants.
func (v *survey) exposure(n int) float64 {
	return (v.change[v.frames[n].Display] + minGain) * float64(v.family.reach(n))
}
