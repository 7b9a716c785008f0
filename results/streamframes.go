package results

import "io"

// A StreamFrameWriter writes FLOW.frames.csv for a stored stream. Call Flush at the end.
type StreamFrameWriter struct{ frameSheet }

// NewStreamFrameWriter starts the file.
func NewStreamFrameWriter(w io.Writer, further ...FrameColumns) *StreamFrameWriter {
	return &StreamFrameWriter{newFrameSheet(w, further,
		"frame", "order", "type", "encoding", "released_ms", "source_bytes", "parity_bytes", "retransmit_bytes", "cost", "rate_kbps",
		"packets", "missing_packets", "dropped", "decodable", "stalled_ms", "held", "mse", "psnr_db", "ssim")}
}

// Write adds a frame.
func (w *StreamFrameWriter) Write(f Frame) error {
	held := ""
	if f.Scored() {
		held = bit(f.Held)
	}
	return w.frameRow(&f,
		integer(f.Number), integer(f.Order), f.Type, integer(f.Encoding), milliseconds(f.Captured),
		integer(f.SourceSize), integer(f.ParitySize), integer(f.RetransmitSize), number(float64(f.Cost)), pacing(f.Rate),
		integer(f.Packets), integer(f.MissingPackets), bit(f.Dropped), bit(f.Decodable), milliseconds(f.Stalled),
		held, number(f.MSE), number(f.PSNR), number(f.SSIM))
}
