package campaign

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
	"github.com/vidsim/vidsim/scenarios/internal/observe"
	"github.com/vidsim/vidsim/video/source"
)

// A keepKind is one word of --keep. It has a file for each run, for each video
// flow or for each node at an end of a flow, and the function of that sort, which
// makes the run write to the file and may return what flushes it.
type keepKind struct {
	word, fileEnding string
	forRun           func(io.Writer, *nodes.Simulation) (flush func() error)
	forVideo         func(io.Writer, *call.Config) (flush func() error)
	forNode          func(w io.Writer, s *nodes.Simulation, node string)
}

var keepKinds = []keepKind{
	{word: "frames", fileEnding: ".frames.csv", forVideo: func(w io.Writer, c *call.Config) func() error {
		frames := results.NewFrameWriter(w)
		c.Record.Frame = frames.Write
		return frames.Flush
	}},
	{word: "packets", fileEnding: "packets.csv", forRun: func(w io.Writer, s *nodes.Simulation) func() error {
		packets := results.NewPacketWriter(w)
		s.RecordPacket = packets.Write
		return packets.Flush
	}},
	{word: "video", fileEnding: ".y4m", forVideo: func(w io.Writer, c *call.Config) func() error {
		c.Record.Shown = source.NewWriter(w, c.Clip.Size(), c.Clip.FrameRate()).Write
		return nil
	}},
	{word: "bitstream", fileEnding: ".h263", forVideo: func(w io.Writer, c *call.Config) func() error {
		c.Record.Bitstream = w
		return nil
	}},
	{word: "pcap", fileEnding: ".pcap", forNode: func(w io.Writer, s *nodes.Simulation, node string) {
		if s.Captures == nil {
			s.Captures = map[string]io.Writer{}
		}
		s.Captures[node] = w
	}},
}

func parseKeep(words []string) (kinds []keepKind, err error) {
	var known []string
	for _, kind := range keepKinds {
		known = append(known, kind.word)
		if slices.Contains(words, kind.word) {
			kinds = append(kinds, kind)
		}
	}
	for _, word := range words {
		if !slices.Contains(known, word) {
			return nil, fmt.Errorf("cannot keep %q; choose from %s", word, strings.Join(known, ", "))
		}
	}
	return kinds, nil
}

// A keptFile is a file that each run of a case leaves.
type keptFile struct {
	keepKind
	name string
	flow int    // its index, for a video flow's file
	node string // for a node's file
}

func keptFiles(kinds []keepKind, flows []nodes.Flow) (files []keptFile) {
	var videoFlows []int
	var flowNames []string
	for i, flow := range flows {
		if _, isVideo := flow.Application.(call.Config); isVideo {
			videoFlows, flowNames = append(videoFlows, i), append(flowNames, flow.Name)
		}
	}
	flowNames = distinctFileNames(flowNames)
	for _, kind := range kinds {
		switch {
		case kind.forRun != nil:
			files = append(files, keptFile{keepKind: kind, name: kind.fileEnding})
		case kind.forNode != nil:
			ends := endNodes(flows)
			for i, name := range distinctFileNames(ends) {
				files = append(files, keptFile{keepKind: kind, name: name + kind.fileEnding, node: ends[i]})
			}
		default:
			for i, flow := range videoFlows {
				files = append(files, keptFile{keepKind: kind, name: flowNames[i] + kind.fileEnding, flow: flow})
			}
		}
	}
	return files
}

// endNodes lists the nodes at which a flow starts or ends.
func endNodes(flows []nodes.Flow) (names []string) {
	for _, flow := range flows {
		names = append(names, flow.From, flow.To)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// keptNames yields the name in the output folder of each kept file.
func (c *campaign) keptNames(m *store.Manifest) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i, files := range c.kept {
			for _, file := range files {
				for number := 1; number <= m.Runs; number++ {
					if c.inShard(i, number) && !yield(archive{manifest: m}.keptName(i, number, file.name)) {
						return
					}
				}
			}
		}
	}
}

// A keeper writes the files of one run.
type keeper struct {
	draft *store.Draft
	files []keptFile
	// observer is nil unless the run is recorded for the report.
	observer *observe.Observer
	flushes  []func() error
}

// attach makes the simulation, whose Flows must be its own, write the files.
func (k *keeper) attach(s *nodes.Simulation) error {
	// Thousands of files get smaller buffers, to keep to about this much in all.
	const allBuffers, smallest, largest = 16 << 20, 1 << 10, 32 << 10
	bufferSize := min(max(allBuffers/max(1, len(k.files)), smallest), largest)
	for _, kept := range k.files {
		file, err := k.draft.Create(kept.name)
		if err != nil {
			return err
		}
		buffer := bufio.NewWriterSize(file, bufferSize)
		k.flushes = append(k.flushes, buffer.Flush)
		var flush func() error
		switch {
		case kept.forRun != nil:
			flush = kept.forRun(buffer, s)
		case kept.forNode != nil:
			kept.forNode(buffer, s, kept.node)
		default:
			config := s.Flows[kept.flow].Application.(call.Config)
			flush = kept.forVideo(buffer, &config)
			s.Flows[kept.flow].Application = config
		}
		if flush != nil {
			k.flushes = append(k.flushes, flush)
		}
	}
	if k.observer != nil {
		recorder := k.observer.Attach(s)
		k.flushes = append(k.flushes, func() error { return k.writeRecording(recorder) })
	}
	return nil
}

func (k *keeper) writeRecording(recorder *observe.Recorder) error {
	data, err := recorder.Bytes()
	if err != nil {
		return err
	}
	file, err := k.draft.Create(store.Recording)
	if err != nil {
		return err
	}
	return writing(data)(file)
}

// flush completes the files of a run that has finished.
func (k *keeper) flush() error {
	for _, flush := range slices.Backward(k.flushes) {
		if err := flush(); err != nil {
			return err
		}
	}
	return nil
}

// planKeeping works out the kept files, and refuses a wish that no case could honour.
func (c *campaign) planKeeping() error {
	kinds, err := parseKeep(c.Keep)
	if err != nil {
		return err
	}
	if len(kinds) > 0 && c.Out == "" {
		return errors.New("keeping files needs an output folder")
	}
	honoured := map[string]bool{}
	for i := range c.scenario.Cases {
		c.kept = append(c.kept, keptFiles(kinds, c.scenario.Cases[i].Simulation.Flows))
		for _, file := range c.kept[i] {
			honoured[file.word] = true
		}
	}
	for _, kind := range kinds {
		if !honoured[kind.word] {
			return fmt.Errorf("cannot keep %q: the scenario has no video flow", kind.word)
		}
	}
	return nil
}
