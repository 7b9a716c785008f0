package campaign

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results/report"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
	"github.com/vidsim/vidsim/scenarios/internal/observe"
)

// A keptFile is a file, or a set written together, that each run of a case leaves.
type keptFile struct {
	keepKind
	names []string
	flow  int    // its index, for a video flow's file
	node  string // for a node's file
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
			files = append(files, keptFile{keepKind: kind, names: kind.endings(nil)})
		case kind.forNode != nil:
			ends := endNodes(flows)
			for i, name := range distinctFileNames(ends) {
				files = append(files, keptFile{keepKind: kind, names: prefixed(name, kind.endings(nil)), node: ends[i]})
			}
		default:
			for i, flow := range videoFlows {
				if endings := kind.endings(new(flows[flow].Application.(call.Config))); endings != nil {
					files = append(files, keptFile{keepKind: kind, names: prefixed(flowNames[i], endings), flow: flow})
				}
			}
		}
	}
	return files
}

func prefixed(name string, endings []string) (names []string) {
	for _, ending := range endings {
		names = append(names, name+ending)
	}
	return names
}

// endNodes lists the nodes at which a flow starts or ends.
func endNodes(flows []nodes.Flow) (names []string) {
	for _, flow := range flows {
		names = append(names, flow.From, flow.To)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func fileNames(files []keptFile) (names []string) {
	for _, file := range files {
		names = append(names, file.names...)
	}
	return names
}

// keptNames yields the name in the output folder of each kept file.
func (c *campaign) keptNames(m *store.Manifest) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i, files := range c.kept {
			for _, name := range fileNames(files) {
				for number := 1; number <= m.Runs; number++ {
					if c.inShard(i, number) && !yield(archive{manifest: m}.keptName(i, number, name)) {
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
		var buffers []io.Writer
		for _, name := range kept.names {
			file, err := k.draft.Create(name)
			if err != nil {
				return err
			}
			buffer := bufio.NewWriterSize(file, bufferSize)
			buffers, k.flushes = append(buffers, buffer), append(k.flushes, buffer.Flush)
		}
		var flush func() error
		switch {
		case kept.forRun != nil:
			flush = kept.forRun(buffers[0], s)
		case kept.forNode != nil:
			kept.forNode(buffers[0], s, kept.node)
		default:
			config := s.Flows[kept.flow].Application.(call.Config)
			flush = kept.forVideo(buffers, &config)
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

func (k *keeper) writeRecording(recorder *report.Recorder) error {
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
			return fmt.Errorf("cannot keep %q: the scenario has no %s", kind.word, kind.needs)
		}
	}
	return nil
}
