// Package coded is what all kinds of stored stream have in common.
package coded

import (
	"context"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
)

// A Type says how a frame is predicted. A frame of several slices has the last of these that any slice has.
type Type uint8

// The types, and how many there are.
const (
	I Type = iota
	P
	B
	Types
)

// String returns the type's letter.
func (t Type) String() string { return "IPB"[t : t+1] }

// A Frame describes one coded picture.
type Frame struct {
	Type Type
	// Key says that this frame and all after it, in decoding order, need none before it.
	Key bool
	// Display is its place in display order, from zero.
	Display int
	// Size is that of its coded video, without packet headers, or H.264's start codes.
	Size sim.Size
	// Parents are the earlier frames that it may be predicted from, each as how
	// far back it lies in decoding order. A parent's own ancestors may be left out.
	Parents []int
}

// An Index describes a whole track.
type Index struct {
	// Size is zero for a trace, and FrameRate if the file states none.
	Size      picture.Size
	FrameRate picture.FrameRate
	// Frames are in decoding order. There is at least one.
	Frames []Frame
	// Times, unless nil, says when each frame is sent. They start at zero, and never fall.
	Times []sim.Time
	// Warnings are what a user should know about the file.
	Warnings []string
}

// A Track is one encoding of a video. It is safe for concurrent use, as long as its file stays open.
type Track interface {
	Index() *Index
	// Payloads cuts a frame into RTP payloads of 1 to room bytes. Room is at least 32.
	Payloads(frame, room int) ([][]byte, error)
}

// A Received frame is what came of it in time.
type Received struct {
	Track Track
	// Frame is its index in the track. Display keeps counting when a track is looped.
	Frame, Display int
	// Payloads has an entry for each that was sent, which is nil if it is missing.
	Payloads [][]byte
}

// A Decoder takes all frames in decoding order, and then gives their pictures.
type Decoder interface {
	Add(frame Received) error
	// Next returns the next picture, with a higher Display than the last, or
	// io.EOF. Frames that gave none are passed over. It holds until the next call.
	Next(ctx context.Context) (display int, p *picture.Picture, err error)
	Close() error
}

// A FilterKind is a way to make a coded frame smaller without decoding it.
type FilterKind uint8

const (
	// NoFilter leaves it as it is.
	NoFilter FilterKind = iota
	// Requantize raises its quantizers.
	Requantize
	// LowPass drops its high frequencies.
	LowPass
	// ColourReduction drops those of its colour alone.
	ColourReduction
	// Monochrome drops all colour, whatever the target.
	Monochrome
)

// A Filter asks for the least change that brings a frame down to Target, or else the greatest.
type Filter struct {
	Kind   FilterKind
	Target sim.Size
}
