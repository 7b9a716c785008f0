package stream

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/vidsim/vidsim/video/internal/ffmpeg"
	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
)

// maxKeptBytes is the most that a decoded reference may take in memory.
const maxKeptBytes = 48 << 20

// A film gives the pictures of one pass in display order. Each holds until the next.
type film interface {
	next(ctx context.Context) (*picture.Picture, error)
	Close() error
}

// An openFilm starts a film of which at most count pictures will be read.
type openFilm func(ctx context.Context, count int) (film, error)

// An indexedFilm has pictures that can be had in any order.
type indexedFilm struct {
	at   func(n int) (*picture.Picture, error)
	read int
}

func (f *indexedFilm) next(context.Context) (*picture.Picture, error) {
	f.read++
	return f.at(f.read - 1)
}

func (*indexedFilm) Close() error { return nil }

func readFilm(size picture.Size, read func(n int, into *picture.Picture) error) openFilm {
	return func(context.Context, int) (film, error) {
		p := picture.New(size)
		return &indexedFilm{at: func(n int) (*picture.Picture, error) { return p, read(n, p) }}, nil
	}
}

// undamaged is the film of the largest encoding when nothing is lost.
func (s *Stream) undamaged(_ context.Context, count int) (film, error) {
	decoder, err := s.newDecoder()
	if err != nil {
		return nil, err
	}
	best := s.best()
	end := len(best.frames)
	for best.frames[end-1].Display >= count {
		end--
	}
	if err := best.feed(decoder, 0, end); err != nil {
		return nil, errors.Join(named(best.name, err), decoder.Close())
	}
	return newScreen(decoder, best.name, s.Size()), nil
}

// A decodedFilm is a file that ffmpeg is reading.
type decodedFilm struct {
	name    string
	player  *ffmpeg.Player
	picture *picture.Picture
	read    int
}

func decodeFilm(name string, form ffmpeg.Form) openFilm {
	return func(ctx context.Context, _ int) (film, error) {
		player, err := ffmpeg.PlayFile(ctx, name, form)
		if err != nil {
			return nil, named(name, err)
		}
		return &decodedFilm{name: name, player: player, picture: picture.New(form.Size)}, nil
	}
}

func (f *decodedFilm) next(context.Context) (*picture.Picture, error) {
	_, err := f.player.Next(f.picture)
	if errors.Is(err, io.EOF) {
		err = fmt.Errorf("the reference ends after %d frames, before the stream does", f.read)
	}
	f.read++
	return f.picture, named(f.name, err)
}

func (f *decodedFilm) Close() error {
	f.player.Close()
	return nil
}

// keepIfSmall saves decoding a short film again for every pass and every run.
func (s *Stream) keepIfSmall(open openFilm) openFilm {
	if int64(s.Len())*yuv.I420(s.Size()).FrameBytes() > maxKeptBytes {
		return open
	}
	var kept cached[[]*picture.Picture]
	return func(ctx context.Context, _ int) (film, error) {
		pictures, err := kept.get(func() ([]*picture.Picture, error) { return collect(ctx, open, s.Len()) })
		return &indexedFilm{at: func(n int) (*picture.Picture, error) { return pictures[n], nil }}, err
	}
}

func collect(ctx context.Context, open openFilm, count int) ([]*picture.Picture, error) {
	f, err := open(ctx, count)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	pictures := make([]*picture.Picture, count)
	for n := range pictures {
		p, err := f.next(ctx)
		if err != nil {
			return nil, err
		}
		pictures[n] = picture.New(p.Size())
		pictures[n].CopyFrom(p)
	}
	return pictures, nil
}
