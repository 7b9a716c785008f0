package stream

import (
	"context"
	"slices"

	"github.com/vidsim/vidsim/video/picture"
)

// Pictures are scored as they were coded. Where either file has rotation
// metadata, the other may have been made from it turned or not, and only the
// pictures can tell: the reference takes the turn that matches best.

// turnTrial is how many frames are compared, enough to get past a fade from black.
const turnTrial = 90

// fittingTurns returns the numbers of quarter turns that bring one size to another.
func fittingTurns(from, to picture.Size, mayTurn bool) (turns []int) {
	for quarters := range 4 {
		if from == to && (mayTurn || quarters == 0) {
			turns = append(turns, quarters)
		}
		from.Width, from.Height = from.Height, from.Width
	}
	return turns
}

func (s *Stream) closestTurn(ctx context.Context, open openFilm, turns []int) (int, error) {
	if len(turns) == 1 {
		return turns[0], nil
	}
	count := min(turnTrial, s.Len())
	decoded, err := s.undamaged(ctx, count)
	if err != nil {
		return 0, err
	}
	defer decoded.Close()
	reference, err := open(ctx, count)
	if err != nil {
		return 0, err
	}
	defer reference.Close()
	differences, scratch := make([]float64, len(turns)), picture.New(s.Size())
	for range count {
		coded, err := decoded.next(ctx)
		if err != nil {
			return 0, err
		}
		original, err := reference.next(ctx)
		if err != nil {
			return 0, err
		}
		for i, quarters := range turns {
			turn(scratch, original, quarters)
			differences[i] += picture.MSE(coded, scratch)
		}
	}
	return turns[slices.Index(differences, slices.Min(differences))], nil
}

type turnedFilm struct {
	film
	quarters int
	picture  *picture.Picture
}

// turned returns a film that is turned clockwise, and then has the given size.
func turned(open openFilm, quarters int, size picture.Size) openFilm {
	if quarters == 0 {
		return open
	}
	return func(ctx context.Context, count int) (film, error) {
		f, err := open(ctx, count)
		return &turnedFilm{film: f, quarters: quarters, picture: picture.New(size)}, err
	}
}

func (f *turnedFilm) next(ctx context.Context) (*picture.Picture, error) {
	p, err := f.film.next(ctx)
	if err == nil {
		turn(f.picture, p, f.quarters)
	}
	return f.picture, err
}

func turn(into, from *picture.Picture, quarters int) {
	for i, plane := range into.Planes() {
		source := from.Planes()[i]
		right, bottom := source.Width-1, (source.Height-1)*source.Stride
		// Where the new top left corner was, and the steps along its row and down its column.
		walk := [4]struct{ corner, along, down int }{
			{0, 1, source.Stride}, {bottom, -source.Stride, 1}, {bottom + right, -1, -source.Stride}, {right, source.Stride, -1},
		}[quarters]
		for y := range plane.Height {
			row := plane.Row(y)
			for x := range row {
				row[x] = source.Pixels[walk.corner+y*walk.down+x*walk.along]
			}
		}
	}
}
