package stream

import (
	"context"
	"errors"
	"io"

	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// A screen is a film of a decoder's pictures, in which each stays until there is another.
type screen struct {
	coded.Decoder
	name     string
	display  int
	current  *picture.Picture
	held     bool
	upcoming numbered
	ended    bool
}

func newScreen(decoder coded.Decoder, name string, size picture.Size) *screen {
	return &screen{Decoder: decoder, name: name, display: -1, current: picture.New(size), upcoming: numbered{display: -1}}
}

func (s *screen) next(ctx context.Context) (_ *picture.Picture, err error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if s.display++; !s.ended && s.upcoming.display < s.display {
		s.upcoming.display, s.upcoming.picture, err = s.Next(ctx)
		if s.ended = errors.Is(err, io.EOF); err != nil && !s.ended {
			return nil, named(s.name, err)
		}
	}
	if s.held = s.ended || s.upcoming.display != s.display; !s.held {
		s.current.CopyFrom(s.upcoming.picture)
	}
	return s.current, nil
}
