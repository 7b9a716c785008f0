package audit

import (
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

// A projector is a decoder of live video, and its last picture.
type projector struct {
	*video.Decoder
	picture *picture.Picture
}

// shareProjectors compares each picture with its source, if the frame is wanted.
func shareProjectors[V any](s *Call, wanted func(frame int) bool, compare func(p *projector, source *picture.Picture, frame int) V) *sharing[*projector, V] {
	source := picture.New(s.Clip.Size())
	return &sharing[*projector, V]{
		fresh: func() (*projector, error) {
			decoder, err := video.NewDecoder(s.Clip.Size(), s.Coding)
			return &projector{Decoder: decoder}, err
		},
		decode: func(p *projector, frame received) error {
			p.picture = p.Decode(frame.units)
			return nil
		},
		judge: func(p *projector, frame int) (verdict V, err error) {
			if !wanted(frame) {
				return verdict, nil
			}
			if err := s.Clip.Read(frame, source); err != nil {
				return verdict, err
			}
			return compare(p, source, frame), nil
		},
	}
}

// A showing is a scored frame. All receivers show a frame at the same instant, for which its pictures hold.
type showing struct {
	scores          results.Frame
	picture, source *picture.Picture
	// basePSNR is set only if there are layers.
	basePSNR float64
}

func shareShown(s *Call) *sharing[*projector, showing] {
	var comparer picture.Comparer
	return shareProjectors(s, func(int) bool { return true }, func(p *projector, source *picture.Picture, _ int) showing {
		shown := showing{scores: results.Frame{ConcealedGOBs: p.Concealed()}, picture: p.picture, source: source}
		score(&shown.scores, &comparer, source, p.picture)
		if s.Coding.Layered() {
			shown.basePSNR = picture.PSNR(picture.MSE(source, p.Base()))
		}
		return shown
	})
}

// shareReviewed gives the MSE of measured frames.
func shareReviewed(s *Call) *sharing[*projector, float64] {
	return shareProjectors(s, s.Measured, func(p *projector, source *picture.Picture, _ int) float64 {
		return picture.MSE(source, p.picture)
	})
}
