package results

import (
	"io"
	"strconv"
)

// A FrameWriter writes FLOW.frames.csv. Call Flush at the end.
type FrameWriter struct{ sheet }

// NewFrameWriter starts the file.
func NewFrameWriter(w io.Writer) *FrameWriter {
	return &FrameWriter{newSheet(w,
		"frame", "captured_ms", "intra_blocks", "inter_blocks", "skipped_blocks", "quantizer",
		"source_bytes", "retransmit_bytes", "cost", "over_budget", "mse_expected",
		"packets", "missing_packets", "mse", "psnr_db", "ssim")}
}

// Write adds a frame.
func (w *FrameWriter) Write(f Frame) error {
	overBudget := "0"
	if f.OverBudget {
		overBudget = "1"
	}
	return w.row(
		integer(f.Number), milliseconds(f.Captured), integer(f.IntraBlocks), integer(f.InterBlocks), integer(f.SkippedBlocks), number(f.Quantizer),
		integer(f.SourceSize), integer(f.RetransmitSize), number(float64(f.Cost)), overBudget, number(f.ExpectedMSE),
		integer(f.Packets), integer(f.MissingPackets), number(f.MSE), number(f.PSNR), number(f.SSIM))
}

// A PacketWriter writes packets.csv. Call Flush at the end.
type PacketWriter struct{ sheet }

// NewPacketWriter starts the file.
func NewPacketWriter(w io.Writer) *PacketWriter {
	return &PacketWriter{newSheet(w,
		"flow", "kind", "sequence", "frame", "gob", "class", "bytes",
		"sent_ms", "ended_ms", "due_ms", "fate", "place")}
}

// Write adds a packet.
func (w *PacketWriter) Write(p Packet) error {
	return w.row(
		text(p.Flow), p.Kind, strconv.FormatUint(p.Sequence, 10), index(p.Frame), index(p.GOB), text(p.Class), integer(p.Size),
		milliseconds(p.Sent), milliseconds(p.Ended), milliseconds(p.Due), p.Fate, text(p.Place))
}
