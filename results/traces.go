package results

import (
	"io"
	"math/bits"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/sim"
)

// A FrameWriter writes FLOW.frames.csv. Call Flush at the end.
type FrameWriter struct{ frameSheet }

// NewFrameWriter starts the file.
func NewFrameWriter(w io.Writer, further ...FrameColumns) *FrameWriter {
	return &FrameWriter{newFrameSheet(w, further,
		"frame", "captured_ms", "intra_blocks", "inter_blocks", "skipped_blocks", "quantizer",
		"source_bytes", "retransmit_bytes", "cost", "over_budget", "mse_expected",
		"packets", "missing_packets", "mse", "psnr_db", "ssim",
		"parity_bytes", "rate_kbps", "concealed_gobs")}
}

// Write adds a frame.
func (w *FrameWriter) Write(f Frame) error {
	return w.frameRow(&f,
		integer(f.Number), milliseconds(f.Captured), integer(f.IntraBlocks), integer(f.InterBlocks), integer(f.SkippedBlocks), number(f.Quantizer),
		integer(f.SourceSize), integer(f.RetransmitSize), number(float64(f.Cost)), bit(f.OverBudget), number(f.ExpectedMSE),
		integer(f.Packets), integer(f.MissingPackets), number(f.MSE), number(f.PSNR), number(f.SSIM),
		integer(f.ParitySize), pacing(f.Rate), listBits(f.ConcealedGOBs))
}

// pacing is empty for a flow with no rate of its own.
func pacing(rate sim.Rate) string {
	if rate == 0 {
		return ""
	}
	return number(rate.Kbps())
}

// listBits gives the places of the bits that are set, with spaces between them.
func listBits(set uint32) string {
	var places []string
	for ; set != 0; set &= set - 1 {
		places = append(places, strconv.Itoa(bits.TrailingZeros32(set)))
	}
	return strings.Join(places, " ")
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
