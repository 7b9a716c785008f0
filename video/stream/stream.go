// Package stream supplies video that is already coded, frame by frame, and
// plays what a receiver got of it: H.264, MPEG-4 Visual, vidsim's own H.263, and
// frame traces, which have no pictures.
package stream

import (
	"fmt"
	"slices"
	"sort"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/ffmpeg"
	"github.com/vidsim/vidsim/video/internal/files"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/avc"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
	"github.com/vidsim/vidsim/video/stream/internal/h263file"
)

type (
	// A Type says how a frame is predicted.
	Type = coded.Type
	// A Frame describes one coded picture.
	Frame = coded.Frame
	// A Filter asks for a frame to be made smaller without decoding it.
	Filter = coded.Filter
	// A FilterKind is a way to do that.
	FilterKind = coded.FilterKind
)

// The types of frame, and how many there are.
const (
	I     = coded.I
	P     = coded.P
	B     = coded.B
	Types = coded.Types
)

// The kinds of filter.
const (
	NoFilter        = coded.NoFilter
	Requantize      = coded.Requantize
	LowPass         = coded.LowPass
	ColourReduction = coded.ColourReduction
	Monochrome      = coded.Monochrome
)

// A Codec is the kind of a stream.
type Codec uint8

// The codecs. MPEG4 is MPEG-4 Visual (Part 2).
const (
	H264 Codec = iota
	H263
	Trace
	MPEG4
)

// String names the codec for a message, as in "H.264".
func (c Codec) String() string {
	if c > MPEG4 {
		return fmt.Sprintf("codec %d", uint8(c))
	}
	return [...]string{H264: "H.264", H263: "H.263", Trace: "a frame trace", MPEG4: "MPEG-4 Visual"}[c]
}

// minRoom is the least room for a payload that every track can work with.
const minRoom = 32

// A Stream is one video in one or more encodings, looped without end. It is
// safe for concurrent use.
type Stream struct {
	versions []*version // by rising size
	rate     picture.FrameRate
	times    []sim.Time // nil, or when each frame is sent, and then when the next pass starts
	form     ffmpeg.Form
	warnings []string
	files    files.Set

	reference  openFilm // nil unless viewable
	importance cached[[][]Importance]
}

// A version is one encoding.
type version struct {
	name    string
	codec   Codec
	track   coded.Track
	frames  []Frame
	rate    picture.FrameRate // zero if the file states none
	rotated bool
}

func (v *version) bytes() (total sim.Size) {
	for _, frame := range v.frames {
		total += frame.Size
	}
	return total
}

// whole returns a frame as it arrives when nothing is lost.
func (v *version) whole(frame int) (coded.Received, error) {
	payloads, err := v.track.Payloads(frame, 60000)
	return coded.Received{Track: v.track, Frame: frame, Display: v.frames[frame].Display, Payloads: payloads}, err
}

// feed gives a decoder some frames undamaged.
func (v *version) feed(decoder coded.Decoder, from, to int) error {
	for n := from; n < to; n++ {
		frame, err := v.whole(n)
		if err == nil {
			err = decoder.Add(frame)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Stream) best() *version { return s.versions[len(s.versions)-1] }

// Codec returns the kind of all the encodings.
func (s *Stream) Codec() Codec { return s.best().codec }

// Size returns the size of the pictures as coded, which is zero for a trace.
func (s *Stream) Size() picture.Size { return s.best().track.Index().Size }

// FrameRate returns the rate at which frames are shown.
func (s *Stream) FrameRate() picture.FrameRate { return s.rate }

// Warnings returns what a user should know. Each names its file.
func (s *Stream) Warnings() []string { return slices.Clone(s.warnings) }

func (s *Stream) warn(name string, texts ...string) {
	for _, text := range texts {
		s.warnings = append(s.warnings, name+": "+text)
	}
}

// Len returns the number of frames in one pass.
func (s *Stream) Len() int { return len(s.best().frames) }

// Encodings returns how many there are. They are numbered by rising total size.
func (s *Stream) Encodings() int { return len(s.versions) }

// Viewable reports whether there are pictures to show and to score.
func (s *Stream) Viewable() bool { return s.reference != nil }

// Frame describes frame n in decoding order. Display keeps counting when the
// stream loops. The caller must not change its Parents.
func (s *Stream) Frame(encoding, n int) Frame {
	frame := s.versions[encoding].frames[n%s.Len()]
	frame.Display += n - n%s.Len()
	return frame
}

// Start returns when frame n is sent.
func (s *Stream) Start(n int) sim.Time {
	if s.times == nil {
		return s.rate.Start(n)
	}
	return sim.Time(n/s.Len())*s.times[s.Len()] + s.times[n%s.Len()]
}

// Count returns how many frames start before span has passed.
func (s *Stream) Count(span sim.Time) int {
	if s.times == nil || span <= 0 {
		return s.rate.Count(span)
	}
	pass := s.times[s.Len()]
	return int(span/pass)*s.Len() + sort.Search(s.Len(), func(n int) bool { return s.times[n] >= span%pass })
}

// Switchable reports whether frame n is a key frame in every encoding.
func (s *Stream) Switchable(n int) bool {
	return !slices.ContainsFunc(s.versions, func(v *version) bool { return !v.frames[n%s.Len()].Key })
}

// Payloads cuts frame n into RTP payloads of at most room bytes, which must be
// at least 32. Only H.263 can be filtered.
func (s *Stream) Payloads(encoding, n, room int, filter Filter) (payloads [][]byte, err error) {
	v, frame := s.versions[encoding], n%s.Len()
	filterable, ok := v.track.(*h263file.Track)
	switch {
	case room < minRoom:
		err = fmt.Errorf("a payload needs room for %d bytes, not %d", minRoom, room)
	case filter.Kind == NoFilter:
		payloads, err = v.track.Payloads(frame, room)
	case ok:
		payloads, err = filterable.Filtered(frame, room, filter)
	default:
		err = fmt.Errorf("only vidsim's own H.263 can be filtered, and this is %v", v.codec)
	}
	return payloads, named(v.name, err)
}

// HoldsVideo reports whether a frame's picture needs one of its payloads. H.264's
// parameter sets are known beforehand, and its other headers change no picture.
func (s *Stream) HoldsVideo(payload []byte) bool { return s.Codec() != H264 || avc.HoldsVideo(payload) }

// ParameterSets returns the H.264 parameter sets of the first frame, or nil for other codecs.
func (s *Stream) ParameterSets(encoding int) [][]byte {
	if track, ok := s.versions[encoding].track.(*avc.Track); ok {
		return track.ParameterSets(0)
	}
	return nil
}

// Close releases the stream's files and removes temporary ones.
func (s *Stream) Close() error { return s.files.Close() }

// named puts a file's name before an error, if there is one.
func named(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", name, err)
}
