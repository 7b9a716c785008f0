package h263file

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

var (
	qcif = picture.Size{Width: 176, Height: 144}
	fps  = picture.FrameRate{Frames: 30, Seconds: 1}
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type memoryClip struct {
	pictures []*picture.Picture
	rate     picture.FrameRate
}

func (c memoryClip) Size() picture.Size           { return c.pictures[0].Size() }
func (c memoryClip) FrameRate() picture.FrameRate { return c.rate }

func (c memoryClip) Read(n int, p *picture.Picture) error {
	if n >= len(c.pictures) {
		return errors.New("the clip has ended")
	}
	p.CopyFrom(c.pictures[n])
	return nil
}

// sliding returns a coloured texture that moves.
func sliding(size picture.Size, frames int) (pictures []*picture.Picture) {
	for n := range frames {
		p := picture.New(size)
		for i, plane := range p.Planes() {
			for y := range plane.Height {
				for x := range plane.Width {
					u, v := x+n*(y/16%3), y+n/2+9*i
					plane.Row(y)[x] = uint8(70 + (u*u/7+v*v/5)%90 + (x*y+n*n)%11)
				}
			}
		}
		p.Pad()
		pictures = append(pictures, p)
	}
	return pictures
}

func foreman(t testing.TB, frames int) []*picture.Picture {
	t.Helper()
	return videotest.SplitRaw(t, qcif, videotest.FFmpeg(t, nil, "-i", simtest.Clip(t, "foreman", qcif.String()), "-frames:v", strconv.Itoa(frames), "-f", "rawvideo"))
}

func ffmpegDecode(t testing.TB, stream []byte) []*picture.Picture {
	t.Helper()
	return videotest.SplitRaw(t, qcif, videotest.FFmpeg(t, stream, "-f", "h263", "-r", "30", "-i", "-", "-fps_mode", "passthrough", "-f", "rawvideo"))
}

func ffmpegEncode(t testing.TB, options ...string) []byte {
	t.Helper()
	input := []string{"-f", "lavfi", "-i", "testsrc2=size=176x144:rate=25", "-frames:v", "20", "-threads", "1"}
	return videotest.FFmpeg(t, nil, slices.Concat(input, options, []string{"-f", "h263"})...)
}

func encode(t testing.TB, pictures []*picture.Picture, rate sim.Rate, keyInterval int) []byte {
	t.Helper()
	var stream bytes.Buffer
	check(t, Encode(t.Context(), &stream, memoryClip{pictures, fps}, Settings{Rate: rate, Frames: len(pictures), KeyInterval: keyInterval}))
	return stream.Bytes()
}

func open(t testing.TB, stream []byte) *Track {
	t.Helper()
	track, err := Open(bytes.NewReader(stream))
	check(t, err)
	return track
}

// send returns each frame's payloads, filtered to a share of its size.
func send(t testing.TB, track *Track, room int, kind coded.FilterKind, share float64) (frames [][][]byte) {
	t.Helper()
	for n, frame := range track.Index().Frames {
		payloads, err := track.Filtered(n, room, coded.Filter{Kind: kind, Target: sim.Size(share * float64(frame.Size))})
		check(t, err)
		frames = append(frames, payloads)
	}
	return frames
}

func join(frames [][][]byte) (stream []byte) {
	for _, payloads := range frames {
		stream = Rebuild(stream, payloads)
	}
	return stream
}

// receive returns each frame's picture, or nil if it gave none.
func receive(t testing.TB, size picture.Size, frames [][][]byte) []*picture.Picture {
	t.Helper()
	d, err := NewDecoder(size)
	check(t, err)
	defer d.Close()
	for n, payloads := range frames {
		check(t, d.Add(coded.Received{Frame: n, Display: n, Payloads: payloads}))
	}
	pictures := make([]*picture.Picture, len(frames))
	for {
		n, p, err := d.Next(t.Context())
		if errors.Is(err, io.EOF) {
			return pictures
		}
		check(t, err)
		pictures[n] = videotest.Clone(p)
	}
}

// decodeWhole decodes a stream in which nothing may need concealing.
func decodeWhole(t testing.TB, stream []byte) (pictures []*picture.Picture) {
	t.Helper()
	var d *h263.Decoder
	var parser h263.Parser
	for scanner := h263.NewScanner(bytes.NewReader(stream)); scanner.Scan(); {
		header, _, err := parser.Parse(scanner.Bytes())
		if err != nil {
			t.Fatalf("picture %d: %v", len(pictures), err)
		}
		if d == nil {
			layout, err := h263.NewLayout(header.Size)
			check(t, err)
			d = h263.NewDecoder(layout)
		}
		pictures = append(pictures, videotest.Clone(d.DecodeSegments(scanner.Bytes())))
	}
	return pictures
}
