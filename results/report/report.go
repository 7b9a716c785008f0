// Package report makes report.html and its charts, from a summary and from a
// recording of the first run of each case. docs/report.md describes them.
package report

import (
	"io"

	"github.com/vidsim/vidsim/results/report/internal/page"
	"github.com/vidsim/vidsim/results/report/internal/record"
)

type (
	// Input is what a report is made from.
	Input = page.Input
	// A Recorder records what a report shows of one run over time.
	Recorder = record.Recorder
	// A VideoRecorder is the part of a Recorder that follows one video flow.
	VideoRecorder = record.VideoRecorder
	// A Setup describes a run to its Recorder.
	Setup = record.Setup
	// Sources saves the recorders of a campaign from repeating work.
	Sources = record.Sources
	// A Network holds the nodes, links and flows of a Setup.
	Network = record.Network
	// A Node is a host or router of a Setup.
	Node = record.Node
	// A Link is a link of a Setup.
	Link = record.Link
	// A Flow is a flow of a Setup.
	Flow = record.Flow
	// A Stream is a video flow of a Setup.
	Stream = record.Stream
)

// NewRecorder returns the recorder of one run.
func NewRecorder(setup Setup) *Recorder { return record.New(setup) }

// Write makes report.html, charts/*.svg and charts/*.pdf, one after another.
// The names that it gives to create are separated by slashes.
func Write(in Input, create func(name string) (io.WriteCloser, error)) error {
	return page.Write(in, create)
}
