package stream

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/vidsim/vidsim/video/internal/ffmpeg"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// maxWaiting is how many pictures may overtake one before it is too late to show. After
// damage, ffmpeg may mix new pictures in with those that it still holds, which are at most 16.
const maxWaiting = 34

// A spooledDecoder keeps frames in a file, and runs ffmpeg once it has them all.
type spooledDecoder struct {
	version   *version // any that is added will do
	form      ffmpeg.Form
	spool     *ffmpeg.Spool
	rebuilder rebuilder
	player    *ffmpeg.Player

	added   []int        // the Display of each frame with any data; sorted once playing
	next    int          // the first of added that may still come
	end     int          // the number of the closing frame
	patched map[int]bool // lost frames that have stand-ins, which are not shown
	waiting []numbered
	last    *picture.Picture
	spare   []*picture.Picture
	ended   bool
}

type numbered struct {
	display int
	picture *picture.Picture
}

func newSpooledDecoder(v *version, form ffmpeg.Form) (*spooledDecoder, error) {
	spool, err := ffmpeg.NewSpool(ffmpegCodecs[v.codec])
	if err != nil {
		return nil, err
	}
	return &spooledDecoder{version: v, form: form, spool: spool, patched: map[int]bool{}}, nil
}

func (d *spooledDecoder) Add(frame coded.Received) error {
	d.end = max(d.end, frame.Display+1)
	unit := d.rebuilder.rebuild(frame)
	for _, standIn := range d.rebuilder.standIns(frame, len(unit) == 0) {
		d.patched[frame.Display] = true
		if err := d.spool.Add(frame.Display, standIn); err != nil {
			return err
		}
	}
	if len(unit) == 0 {
		return nil
	}
	d.added = append(d.added, frame.Display)
	return d.spool.Add(frame.Display, unit)
}

// start closes the spool with a sound frame that is not shown. So ffmpeg must
// give a picture however much was lost, and its failure is never taken for loss.
func (d *spooledDecoder) start(ctx context.Context) error {
	closing, err := d.version.whole(max(0, slices.IndexFunc(d.version.frames, func(f Frame) bool { return f.Type == I })))
	if err != nil {
		return err
	}
	if err := d.spool.Add(d.end, d.rebuilder.rebuild(closing)); err != nil {
		return err
	}
	slices.Sort(d.added)
	if d.player, err = d.spool.Play(ctx, d.form); err != nil {
		return err
	}
	if d.player.Header.Format.Size == (picture.Size{}) {
		return fmt.Errorf("ffmpeg gave no pictures: %s", cmp.Or(d.player.Complaint(), "it gave no reason"))
	}
	return nil
}

func (d *spooledDecoder) Next(ctx context.Context) (int, *picture.Picture, error) {
	if d.player == nil {
		if err := d.start(ctx); err != nil {
			return 0, nil, err
		}
	}
	if d.last != nil {
		d.spare, d.last = append(d.spare, d.last), nil
	}
	// A picture may still be replaced until a later one has come.
	for !d.ended && len(d.waiting) <= maxWaiting && (len(d.waiting) < 2 || d.waiting[0].display != d.added[d.next]) {
		if err := d.read(); err != nil {
			return 0, nil, err
		}
	}
	if len(d.waiting) == 0 {
		return 0, nil, io.EOF
	}
	first := d.waiting[0]
	d.waiting, d.last = slices.Delete(d.waiting, 0, 1), first.picture
	d.next, _ = slices.BinarySearch(d.added, first.display+1)
	return first.display, first.picture, nil
}

// read puts ffmpeg's next picture in its place among those waiting.
func (d *spooledDecoder) read() error {
	if len(d.spare) == 0 {
		d.spare = append(d.spare, picture.New(d.player.Header.Format.Size))
	}
	into := d.spare[len(d.spare)-1]
	display, err := d.player.Next(into)
	if d.ended = errors.Is(err, io.EOF); d.ended {
		return nil
	} else if err != nil || display == d.end || d.patched[display] {
		return err
	}
	place, known := slices.BinarySearch(d.added, display)
	if !known {
		return fmt.Errorf("ffmpeg gave a picture for frame %d, which it was not given", display)
	}
	at, repeated := slices.BinarySearchFunc(d.waiting, display, func(n numbered, display int) int { return n.display - display })
	switch {
	case repeated: // the first was the MPEG-4 decoder's stand-in for a lost first frame
		d.waiting[at].picture, d.spare[len(d.spare)-1] = into, d.waiting[at].picture
	case place >= d.next:
		d.waiting, d.spare = slices.Insert(d.waiting, at, numbered{display, into}), d.spare[:len(d.spare)-1]
	}
	return nil
}

func (d *spooledDecoder) Close() error {
	if d.player != nil {
		d.player.Close()
	}
	return d.spool.Close()
}
