package stream

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/vidsim/vidsim/video/internal/ffmpeg"
	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source"
)

// A referenceFile is a reference before it has been checked against the stream.
type referenceFile struct {
	open    openFilm
	size    picture.Size
	count   int
	rotated bool
	decoded bool // by ffmpeg, which is costly
}

func (s *Stream) chooseReference(ctx context.Context, name string, clip *source.Clip) (err error) {
	switch {
	case name != "":
		s.reference, err = s.openReference(ctx, name)
	case clip != nil:
		s.reference = readFilm(s.Size(), clip.Read)
	default:
		s.reference = s.keepIfSmall(s.undamaged)
	}
	return err
}

func (s *Stream) openReference(ctx context.Context, name string) (openFilm, error) {
	file, err := s.inspectReference(ctx, name)
	if err != nil {
		return nil, named(name, err)
	}
	turns := fittingTurns(file.size, s.Size(), file.rotated || s.best().rotated)
	switch {
	case len(turns) == 0:
		return nil, fmt.Errorf("%s: the reference is %v, but %s is %v", name, file.size, s.best().name, s.Size())
	case file.count != s.Len():
		return nil, fmt.Errorf("%s: the reference has %d frames, but %s has %d", name, file.count, s.best().name, s.Len())
	}
	quarters, err := s.closestTurn(ctx, file.open, turns)
	if err != nil {
		return nil, err
	}
	open := turned(file.open, quarters, s.Size())
	if quarters != 0 {
		s.warn(name, fmt.Sprintf("the reference is turned %d degrees clockwise to match %s as coded", 90*quarters, s.best().name))
	}
	if file.decoded {
		open = s.keepIfSmall(open)
	}
	return open, nil
}

func (s *Stream) inspectReference(ctx context.Context, name string) (referenceFile, error) {
	file, err := s.files.Open(name)
	if err != nil {
		return referenceFile{}, err
	}
	switch {
	case yuv.Holds(file):
	case file.IsText():
		return referenceFile{}, errors.New("it holds text, not video")
	default:
		return s.inspectCoded(ctx, name)
	}
	stored, err := yuv.Open(ctx, file, s.Size(), s.rate)
	if err != nil {
		return referenceFile{}, err
	}
	s.warn(name, stored.Warnings...)
	return s.useStored(name, stored)
}

// useStored reads uncompressed frames directly if they need no converting. If
// they do, ffmpeg converts them just as it does the stream's pictures. A file
// that states no range is taken to have the stream's.
func (s *Stream) useStored(name string, stored *yuv.File) (referenceFile, error) {
	size, wanted := stored.Format.Size, cmp.Or(s.form.Range, yuv.Limited)
	file, reader := referenceFile{size: size, count: stored.Count}, stored.Reader(size)
	has := cmp.Or(stored.Range, wanted)
	switch {
	case (has != wanted || reader.Converts()) && ffmpeg.Installed():
		file.open, file.decoded = decodeFilm(name, ffmpeg.Form{Size: size, Range: wanted, Assume: has}), true
	case has != wanted:
		return file, fmt.Errorf("its samples span the full range and the stream's do not, so converting it needs ffmpeg, but %w", ffmpeg.ErrMissing)
	default:
		file.open = readFilm(size, func(n int, into *picture.Picture) error { return named(name, reader.Read(n, into)) })
	}
	return file, nil
}

func (s *Stream) inspectCoded(ctx context.Context, name string) (referenceFile, error) {
	listing, err := ffmpeg.List(ctx, name)
	if errors.Is(err, ffmpeg.ErrMissing) {
		return referenceFile{}, fmt.Errorf("it is neither y4m nor raw I420, so reading it needs ffmpeg, but %w", err)
	} else if err != nil {
		return referenceFile{}, err
	}
	form := ffmpeg.Form{Size: listing.Size, Range: cmp.Or(s.form.Range, yuv.Limited)}
	file := referenceFile{
		open: decodeFilm(name, form), size: listing.Size, count: len(listing.Times) - listing.Hidden,
		rotated: listing.Rotated, decoded: true,
	}
	if err := yuv.CheckSize(file.size); err != nil {
		return file, err
	}
	// A packet is nearly always a frame, but only decoding can prove a mismatch.
	if file.count != s.Len() {
		file.count, err = countPictures(ctx, name)
	}
	return file, err
}

func countPictures(ctx context.Context, name string) (int, error) {
	tiny := picture.New(picture.Size{Width: picture.Block, Height: picture.Block})
	player, err := ffmpeg.PlayFile(ctx, name, ffmpeg.Form{Size: tiny.Size()})
	if err != nil {
		return 0, err
	}
	defer player.Close()
	for count := 0; ; count++ {
		if _, err := player.Next(tiny); errors.Is(err, io.EOF) {
			return count, nil
		} else if err != nil {
			return 0, err
		}
	}
}
