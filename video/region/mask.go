package region

import (
	"sync"

	"github.com/vidsim/vidsim/video/picture"
)

// leastMarked is the darkest luma that marks a pixel of a mask.
const leastMarked = 128

// A Clip gives the frames of a mask, at the size and rate of the video that it marks.
type Clip interface {
	Read(n int, into *picture.Picture) error
}

// A Mask takes each frame's region from a clip: the macroblocks in which that has any light pixel.
type Mask struct {
	Clip     Clip
	pictures sync.Pool
}

// Find reads the mask's own frame of that number.
func (k *Mask) Find(frame int, source *picture.Picture) (Map, error) {
	marks, _ := k.pictures.Get().(*picture.Picture)
	if marks == nil {
		marks = picture.New(source.Size())
	}
	defer k.pictures.Put(marks)
	if err := k.Clip.Read(frame, marks); err != nil {
		return Map{}, err
	}
	m := newMap(source.Size())
	for y := range marks.Y.Height {
		for x, luma := range marks.Y.Row(y) {
			if luma >= leastMarked {
				*m.at(x, y) = true
			}
		}
	}
	return m, nil
}
