package results

import (
	"io"
	"strconv"
)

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
