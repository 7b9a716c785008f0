package audit

import (
	"errors"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream"
)

// A film is what some receivers have all had of a stored stream.
type film struct {
	playback *stream.Playback
	// viewings are those that it has stayed true to until the last frame.
	viewings []*viewing
	shown    bool
}

type (
	films      = sharing[*film, struct{}]
	filmViewer = viewer[*film, struct{}]
)

// shareFilms has the lead's flow close the playbacks.
func shareFilms(lead *Call) *films {
	var all []*stream.Playback
	lead.Flow.Close = func() (err error) {
		for _, playback := range all {
			err = errors.Join(err, playback.Close())
		}
		return err
	}
	return &films{
		fresh: func() (*film, error) {
			playback, err := lead.Stream.NewPlayback()
			if err == nil {
				all = append(all, playback)
			}
			return &film{playback: playback}, err
		},
		decode: func(f *film, frame received) error { return f.playback.Add(frame.encoding, frame.number, frame.units) },
		judge:  func(*film, int) (none struct{}, _ error) { return none, nil },
	}
}

// newRebuilder returns a playback that only writes the receiver's bitstream, or nil if that is not kept.
func newRebuilder(s *Call) (*stream.Playback, error) {
	if s.Record.Bitstream == nil {
		return nil, nil
	}
	playback, err := s.Stream.NewPlayback()
	if err != nil {
		return nil, err
	}
	playback.Bitstream = s.Record.Bitstream
	return playback, playback.Close() // which ends only its decoding
}

// play adds a frame to the receiver's film.
func (v *viewing) play(frame received) error {
	if _, err := v.viewer.take(frame); err != nil {
		return err
	}
	if frame.number == v.Frames-1 {
		v.film = *v.viewer.decoder
		v.film.viewings = append(v.film.viewings, v)
	}
	if v.rebuilder == nil {
		return nil
	}
	return v.rebuilder.Add(frame.encoding, frame.number, frame.units)
}

// show decodes and scores the film, once for all its viewings.
func (f *film) show(s *Call) error {
	if f == nil || f.shown {
		return nil
	}
	f.shown = true
	var comparer picture.Comparer
	err := f.playback.Show(s.Flow.Context, func(shown stream.Shown) error {
		var scores results.Frame
		score(&scores, &comparer, shown.Reference, shown.Picture)
		for _, v := range f.viewings {
			if err := v.see(shown, &scores); err != nil {
				return err
			}
		}
		return nil
	})
	return errors.Join(err, f.playback.Close())
}
