package stream

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
	"github.com/vidsim/vidsim/video/stream/internal/h263file"
)

// A Playback is what one receiver got of a stream. It takes all the frames
// first, and then shows them.
type Playback struct {
	// Bitstream, if set before the first Add, gets the elementary stream as the receiver rebuilds it.
	Bitstream io.Writer

	stream    *Stream
	decoder   coded.Decoder // nil unless the stream is viewable
	rebuilder rebuilder
	added     int
	span      int // one more than the highest Display
	shown     bool
}

// Shown is what the viewer sees for one frame. The pictures must not be
// changed, and hold only until the function that is given them returns.
type Shown struct {
	Display            int
	Picture, Reference *picture.Picture
	// Held says that the decoder gave no picture for this frame, so the last
	// stays, or grey before the first.
	Held bool
}

// NewPlayback returns an empty Playback. That of a stream which is not viewable
// can still write a Bitstream, but not Show.
func (s *Stream) NewPlayback() (*Playback, error) {
	p := &Playback{stream: s}
	if s.Viewable() {
		decoder, err := s.newDecoder()
		if err != nil {
			return nil, err
		}
		p.decoder = decoder
	}
	return p, nil
}

func (s *Stream) newDecoder() (coded.Decoder, error) {
	if s.Codec() == H263 {
		return h263file.NewDecoder(s.Size())
	}
	return newSpooledDecoder(s.best(), s.form)
}

// Add takes what came in time of frame n. Each frame is added once, in decoding
// order. A nil payload is missing, and a frame with none was never sent.
func (p *Playback) Add(encoding, n int, payloads [][]byte) error {
	if p.shown || n != p.added {
		return fmt.Errorf("frame %d is added out of turn", n)
	}
	v := p.stream.versions[encoding]
	frame := coded.Received{Track: v.track, Frame: n % p.stream.Len(), Display: p.stream.Frame(encoding, n).Display, Payloads: payloads}
	p.added, p.span = n+1, max(p.span, frame.Display+1)
	if p.Bitstream != nil {
		if _, err := p.Bitstream.Write(p.rebuilder.rebuild(frame)); err != nil {
			return err
		}
	}
	if p.decoder == nil {
		return nil
	}
	return named(v.name, p.decoder.Add(frame))
}

// Show calls show once for each frame added, in display order. The frames added
// must be all those up to some place in that order.
func (p *Playback) Show(ctx context.Context, show func(Shown) error) error {
	s := p.stream
	switch {
	case p.decoder == nil:
		return fmt.Errorf("%s: there are no pictures to show", s.best().name)
	case p.shown:
		return errors.New("a playback is shown only once")
	case p.span != p.added:
		return fmt.Errorf("%s: the first %d frames leave gaps in display order", s.best().name, p.added)
	}
	p.shown = true
	screen := newScreen(p.decoder, s.best().name, s.Size())
	for start := 0; start < p.added; start += s.Len() {
		if err := p.showPass(ctx, screen, start, show); err != nil {
			return err
		}
	}
	return nil
}

func (p *Playback) showPass(ctx context.Context, screen *screen, start int, show func(Shown) error) error {
	count := min(p.stream.Len(), p.added-start)
	reference, err := p.stream.reference(ctx, count)
	if err != nil {
		return err
	}
	defer reference.Close()
	for display := start; display < start+count; display++ {
		shown := Shown{Display: display}
		if shown.Picture, err = screen.next(ctx); err != nil {
			return err
		}
		if shown.Reference, err = reference.next(ctx); err != nil {
			return err
		}
		shown.Held = screen.held
		if err := show(shown); err != nil {
			return err
		}
	}
	return nil
}

// Close ends any decoding, and removes the playback's temporary file.
func (p *Playback) Close() error {
	decoder := p.decoder
	if p.decoder = nil; decoder == nil {
		return nil
	}
	return decoder.Close()
}
