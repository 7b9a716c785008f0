// Package evalvid writes the three files from which EvalVid's etmp4 works out
// what became of a video: the sender's and the receiver's packet dumps, sd and
// rd, and the sender's trace of frames, st.
package evalvid

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/vidsim/vidsim/sim"
)

// rtpHeader counts in every size, as EvalVid's are those of UDP payloads.
const rtpHeader sim.Size = 12

// A Frame is one coded picture.
type Frame struct {
	// Type is "I", "P" or "B".
	Type string
	// Key marks an I frame at which decoding can start. Its type is written as
	// H, which etmp4 counts with I.
	Key bool
	// Packets leaves out parity and repeats, since etmp4 gives rows to frames by counting.
	Packets []Packet
}

// A Packet is one RTP packet of a frame.
type Packet struct {
	// Size is that of its payload, without the RTP header.
	Size sim.Size
	// Sent is when it left, or should have. Arrived is sim.Never if it neither came nor was rebuilt.
	Sent, Arrived sim.Time
}

// A Writer numbers packets from 1, and never wraps. The rows of rd are in the
// order of sd, not of arrival, because etmp4 takes a packet for lost if its row
// follows that of one sent more than 100 later.
type Writer struct {
	sd, rd, st      *bufio.Writer
	frames, packets int64
	// started is the latest time at which a frame's first packet was sent.
	started sim.Time
}

// NewWriter returns a Writer that buffers its output until Flush.
func NewWriter(sd, rd, st io.Writer) *Writer {
	return &Writer{sd: bufio.NewWriter(sd), rd: bufio.NewWriter(rd), st: bufio.NewWriter(st)}
}

// Frame writes the next frame in sending order. One with no packets gets a lost
// row of 0 bytes, since etmp4 would take it for received, or stop if it came last.
func (w *Writer) Frame(f Frame) error {
	if err := f.check(); err != nil {
		return fmt.Errorf("EvalVid frame %d: %w", w.frames+1, err)
	}
	var bytes sim.Size
	var err error
	if len(f.Packets) == 0 {
		err = w.packet(0, w.started, sim.Never)
	} else {
		w.started = max(w.started, f.Packets[0].Sent)
	}
	for _, p := range f.Packets {
		bytes += p.Size + rtpHeader
		if err == nil {
			err = w.packet(p.Size+rtpHeader, p.Sent, p.Arrived)
		}
	}
	if err != nil {
		return err
	}
	if w.frames++; f.Key && f.Type == "I" {
		f.Type = "H"
	}
	_, err = fmt.Fprintf(w.st, "%d\t%s\t%d\t%d\t%.3f\n", w.frames, f.Type, int64(bytes), max(1, len(f.Packets)), w.started.Seconds())
	return err
}

func (f Frame) check() error {
	if f.Type != "I" && f.Type != "P" && f.Type != "B" {
		return fmt.Errorf("its type is %q, not I, P or B", f.Type)
	}
	for i, p := range f.Packets {
		switch {
		case p.Size < 0:
			return fmt.Errorf("packet %d has a negative size", i+1)
		case p.Sent < 0 || p.Sent >= sim.Never:
			return fmt.Errorf("packet %d has no time of sending", i+1)
		case p.Arrived < p.Sent:
			return fmt.Errorf("packet %d arrives at %v, before it is sent at %v", i+1, p.Arrived, p.Sent)
		}
	}
	return nil
}

func (w *Writer) packet(size sim.Size, sent, arrived sim.Time) error {
	// etmp4 looks for " id " and " udp ", so tabs would not do.
	const row = "%.4f             id %d            udp %d\n"
	w.packets++
	_, err := fmt.Fprintf(w.sd, row, sent.Seconds(), w.packets, int64(size))
	if err == nil && arrived < sim.Never {
		_, err = fmt.Fprintf(w.rd, row, arrived.Seconds(), w.packets, int64(size))
	}
	return err
}

// Flush writes out what is buffered. It closes nothing.
func (w *Writer) Flush() error { return errors.Join(w.sd.Flush(), w.rd.Flush(), w.st.Flush()) }
