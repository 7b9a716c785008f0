package campaign

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/evalvid"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source"
	"github.com/vidsim/vidsim/video/stream"
)

// A keepKind is one word of --keep. It has files for each run, for each video
// flow or for each node at an end of a flow, and the function of that sort, which
// makes the run write to them and may return what flushes them.
type keepKind struct {
	word string
	// endings returns those of its files, or none if a video flow has none. The others pass nil.
	endings func(*call.Config) []string
	// needs names the flows that have any.
	needs    string
	forRun   func(io.Writer, *nodes.Simulation) (flush func() error)
	forVideo func([]io.Writer, *call.Config) (flush func() error)
	forNode  func(w io.Writer, s *nodes.Simulation, node string)
}

const withPictures = "video flow, nor a stream with pictures"

var keepKinds = []keepKind{
	{word: "frames", endings: always(".frames.csv"), needs: "video or stream flow", forVideo: keepFrames},
	{word: "packets", endings: always("packets.csv"), forRun: func(w io.Writer, s *nodes.Simulation) func() error {
		packets := results.NewPacketWriter(w)
		s.RecordPacket = packets.Write
		return packets.Flush
	}},
	{word: "video", endings: videoEnding, needs: withPictures, forVideo: func(w []io.Writer, c *call.Config) func() error {
		film := source.NewWriter(w[0], c.Size(), c.FrameRate())
		c.Record.Shown = func(shown, _ *picture.Picture) error { return film.Write(shown) }
		return nil
	}},
	{word: "bitstream", endings: bitstreamEnding, needs: withPictures, forVideo: func(w []io.Writer, c *call.Config) func() error {
		c.Record.Bitstream = w[0]
		return nil
	}},
	{word: "pcap", endings: always(".pcap"), forNode: func(w io.Writer, s *nodes.Simulation, node string) {
		if s.Captures == nil {
			s.Captures = map[string]io.Writer{}
		}
		s.Captures[node] = w
	}},
	{word: "evalvid", endings: dumpEndings, needs: "stream flow", forVideo: func(w []io.Writer, c *call.Config) func() error {
		dumps := evalvid.NewWriter(w[0], w[1], w[2])
		c.Record.Dump = dumps.Frame
		return dumps.Flush
	}},
}

func keepFrames(w []io.Writer, c *call.Config) (flush func() error) {
	columns := []results.FrameColumns{results.LiveColumns}
	if c.Stream != nil {
		columns[0] = results.StreamColumns
	}
	if c.Region != nil {
		columns = append(columns, results.RegionColumns)
	}
	if c.Skips() {
		columns = append(columns, results.SkippingColumns)
	}
	frames := results.NewFrameWriter(w[0], columns...)
	c.Record.Frame = frames.Write
	return frames.Flush
}

func always(ending string) func(*call.Config) []string {
	return func(*call.Config) []string { return []string{ending} }
}

func videoEnding(c *call.Config) []string {
	if !c.Viewable() {
		return nil
	}
	return []string{".y4m"}
}

func bitstreamEnding(c *call.Config) []string {
	switch {
	case !c.Viewable() || c.TwoDescriptions:
		return nil
	case c.Stream != nil && c.Stream.Codec() == stream.H264:
		return []string{".h264"}
	case c.Stream != nil && c.Stream.Codec() == stream.MPEG4:
		return []string{".m4v"}
	}
	return []string{".h263"}
}

func dumpEndings(c *call.Config) []string {
	if c.Stream == nil {
		return nil
	}
	return []string{".sd", ".rd", ".st"}
}

// KeepWords returns the words of --keep.
func KeepWords() (words []string) {
	for _, kind := range keepKinds {
		words = append(words, kind.word)
	}
	return words
}

func parseKeep(words []string) (kinds []keepKind, err error) {
	wanted := map[string]bool{}
	for _, word := range words {
		folded := strings.ToLower(strings.TrimSpace(word))
		if wanted[folded] = true; !slices.Contains(KeepWords(), folded) {
			return nil, fmt.Errorf("cannot keep %.60q%s", word, document.Advise(word, KeepWords()))
		}
	}
	for _, kind := range keepKinds {
		if wanted[kind.word] {
			kinds = append(kinds, kind)
		}
	}
	return kinds, nil
}
