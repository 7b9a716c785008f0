// Package audit stands outside the simulation of a video flow. It is told what the sender, the
// network and the receiver do, decodes and scores what was shown, and explains what was missing.
// It tells them nothing in return, and so cannot change a run.
package audit

import (
	"io"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/timetable"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/evalvid"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/region"
	"github.com/vidsim/vidsim/video/stream"
)

// A Call is what an auditor knows beforehand of one receiver's flow.
type Call struct {
	timetable.Timetable
	Flow   *wire.Flow
	Frames int

	// Clip is coded live, unless Stream is set.
	Clip   Clip
	Coding video.Coding
	Stream *stream.Stream
	// Region, unless nil, is scored apart from the background.
	Region  *region.Region
	Classes []links.Class
	// Layers is how many are sent, and LayerOf returns that of one of a frame's packets.
	Layers  int
	LayerOf func(frame, encoding int, layout *framing.Layout, packet int) uint8

	// The sender DropsFrames of a stream, or Skips those of live video, and the player Stalls for a frame.
	DropsFrames, Skips, Stalls bool
	// UDPLite lets damaged packets arrive. Carried says that SCTP or TCP takes the place of UDP.
	UDPLite, Carried bool

	Record Recorders
	// Received, unless nil, is given each frame's record once it has been shown, and the units that the decoder had.
	Received func(*results.Frame, [][]byte)
}

// A Clip gives the pictures that live video is scored against.
type Clip interface {
	Size() picture.Size
	Read(n int, into *picture.Picture) error
}

// Recorders are those of package call.
type Recorders struct {
	Frame     func(results.Frame) error
	Shown     func(shown, source *picture.Picture) error
	Bitstream io.Writer
	Dump      func(evalvid.Frame) error
	Spending  func(video.Spending)
}

// record passes on a live frame that has been shown and scored.
func (c *Call) record(f *results.Frame, shown, source *picture.Picture) {
	if c.Record.Frame != nil {
		c.Flow.OK(c.Record.Frame(*f))
	}
	if c.Record.Shown != nil {
		c.Flow.OK(c.Record.Shown(shown, source))
	}
}

func one(if1 bool) int {
	if if1 {
		return 1
	}
	return 0
}
