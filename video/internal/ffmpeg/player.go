package ffmpeg

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
)

// patience is how long a picture's number may lag, though ffmpeg prints it first.
const patience = time.Minute

// A Form says how pictures are wanted. They are never turned or retimed.
type Form struct {
	Size  picture.Size // zero: the video's own
	Range yuv.Range    // zero: the video's own
	// Assume is the range of a video that states none; zero means limited.
	Assume yuv.Range
}

var rangeNames = map[yuv.Range]string{yuv.Limited: "tv", yuv.Full: "pc"}

// filters convert in the same way on every processor.
func (f Form) filters() string {
	scale := scaleFilter(f.Size) + ":flags=bicubic+accurate_rnd+bitexact"
	if f.Assume != 0 {
		scale += ":in_range=" + rangeNames[f.Assume]
	}
	if f.Range == 0 {
		return scale + ",format=yuv420p|yuvj420p"
	}
	return scale + ":out_range=" + rangeNames[f.Range] + ",format=yuv420p"
}

// A Player reads pictures from a running ffmpeg, which decodes with one thread
// so that concealment is the same every time.
type Player struct {
	// Header describes the pictures. It is zero if there are none.
	Header yuv.Header

	ctx     context.Context
	process *y4mProcess
	ended   error // io.EOF after a clean end

	said    complaints
	lock    sync.Mutex
	numbers []int
	arrived chan struct{}
}

// Play decodes the frames of a spool, concealing what is missing.
func (s *Spool) Play(ctx context.Context, form Form) (*Player, error) {
	input := []string{
		"-flags2", "+showall", // also pictures before the first key frame
		"-strict", "1", // wait as long as the standard allows before showing a picture, so that none is dropped as too late
		"-fflags", "+noparse+nofillin", "-probesize", "32", "-copyts",
		"-protocol_whitelist", "pipe", "-c:v", flvCodecs[s.codec].decoder, "-f", "flv", "-i", "pipe:0", "-max_error_rate", "1",
	}
	return play(ctx, input, s.contents, form)
}

// PlayFile decodes the first video of a file. Its pictures' numbers mean nothing.
func PlayFile(ctx context.Context, path string, form Form) (*Player, error) {
	input, err := fileInput(path)
	if err != nil {
		return nil, err
	}
	return play(ctx, input, func() (io.Reader, error) { return nil, nil }, form)
}

func play(ctx context.Context, input []string, stdin func() (io.Reader, error), form Form) (*Player, error) {
	const threads = "1"
	input = slices.Concat([]string{"-threads", threads, "-filter_threads", threads, "-noautorotate"}, input, []string{"-threads", threads})
	return withTimingOption(func(option string) (*Player, error) {
		contents, err := stdin()
		if err != nil {
			return nil, err
		}
		return startPlayer(ctx, slices.Concat(input, y4mOutput(printFilters+","+form.filters()+",settb=1,setpts=N", option)), contents)
	})
}

func startPlayer(ctx context.Context, arguments []string, stdin io.Reader) (_ *Player, err error) {
	p := &Player{ctx: ctx, arrived: make(chan struct{}, 1)}
	if p.process, err = startY4M(ctx, arguments, stdin, func(line string) { sortMessage(line, p.addNumber, &p.said) }); err != nil {
		return nil, err
	}
	if p.Header, err = p.process.readHeader(); errors.Is(err, io.EOF) {
		err = p.wait()
	}
	if err != nil && !errors.Is(err, io.EOF) {
		p.Close()
		return nil, err
	}
	return p, nil
}

func (p *Player) addNumber(stamp string) {
	number, err := strconv.Atoi(stamp)
	if err != nil {
		number = -1
	}
	p.lock.Lock()
	p.numbers = append(p.numbers, number)
	p.lock.Unlock()
	select {
	case p.arrived <- struct{}{}:
	default:
	}
}

// Next fills the visible part of a picture of the header's size, and returns
// its number, which is negative if it has none. After the last comes io.EOF.
func (p *Player) Next(into *picture.Picture) (number int, err error) {
	if p.ended != nil {
		return 0, p.ended
	}
	if into.Size() != p.Header.Format.Size {
		return 0, fmt.Errorf("ffmpeg gives pictures of %v, not %v", p.Header.Format.Size, into.Size())
	}
	if p.process.skipMarker() != nil {
		return 0, p.wait()
	}
	if yuv.ReadI420(inOrder{p.process.output}, 0, into) != nil {
		if errors.Is(p.wait(), io.EOF) {
			p.ended = errors.New("ffmpeg stopped in the middle of a picture")
		}
		return 0, p.ended
	}
	return p.nextNumber()
}

// inOrder serves reads whose offsets follow on from each other.
type inOrder struct{ io.Reader }

func (r inOrder) ReadAt(into []byte, _ int64) (int, error) { return io.ReadFull(r.Reader, into) }

func (p *Player) nextNumber() (int, error) {
	for {
		p.lock.Lock()
		waiting := p.numbers
		p.numbers = waiting[min(1, len(waiting)):]
		p.lock.Unlock()
		if len(waiting) > 0 {
			return waiting[0], nil
		}
		select {
		case <-p.arrived:
		case <-p.ctx.Done():
			return 0, p.ctx.Err()
		case <-time.After(patience):
			return 0, errors.New("ffmpeg gave a picture without saying which it is")
		}
	}
}

func (p *Player) wait() error {
	p.ended = io.EOF
	if err := p.process.wait(); err != nil {
		p.ended = p.said.failure(p.ctx, err)
	}
	return p.ended
}

// Complaint returns the last things that ffmpeg said. It may be called once Next has failed.
func (p *Player) Complaint() string { return p.said.String() }

// Close ends ffmpeg if it is still running.
func (p *Player) Close() {
	if p.ended == nil {
		p.process.stop()
		_ = p.wait()
	}
}
