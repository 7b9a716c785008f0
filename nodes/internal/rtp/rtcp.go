package rtp

import (
	"maps"
	"slices"

	"github.com/pion/rtcp"

	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// receiverSSRC is added to a flow's SSRC to give its receiver's.
const receiverSSRC = 1 << 31

// portrayFeedback makes a packet from the receiver into one RTCP packet, alone as RFC 5506 allows.
func portrayFeedback(out *wire.Portrait, payload []byte) (err error) {
	out.From, out.To = wire.WithPort(out.From, out.From.Port()+1), wire.WithPort(out.To, out.To.Port()+1)
	if IsRequest(payload) {
		from, upTo := ReadRequest(payload)
		out.Payload, err = genericNACK(out.Flow, int64(from), int64(upTo)).Marshal()
		return err
	}
	_, report := ReadReport(payload)
	out.Payload, err = extendedReport(out.Flow, report).Marshal()
	return err
}

// extendedReport lists a report's arrivals as packet receipt times (RFC 3611,
// 4.3). A block cannot skip a packet, so each gap starts another. A report of
// no arrivals says only when it was written (4.4).
func extendedReport(ssrc uint32, report []byte) *rtcp.ExtendedReport {
	written, arrivals := path.ReadReport(report)
	times := maps.Collect(arrivals)
	extended := &rtcp.ExtendedReport{SenderSSRC: receiverSSRC + ssrc}
	var block *rtcp.PacketReceiptTimesReportBlock
	for _, sequence := range slices.Sorted(maps.Keys(times)) {
		if _, follows := times[sequence-1]; !follows {
			block = &rtcp.PacketReceiptTimesReportBlock{SSRC: ssrc, BeginSeq: uint16(sequence)}
			extended.Reports = append(extended.Reports, block)
		}
		block.EndSeq, block.ReceiptTime = uint16(sequence+1), append(block.ReceiptTime, rtpTime(times[sequence]))
	}
	if block == nil {
		extended.Reports = append(extended.Reports, &rtcp.ReceiverReferenceTimeReportBlock{NTPTimestamp: ntpTime(written)})
	}
	return extended
}

// ntpTime takes the run to start with 1970, as the capture's own times do.
func ntpTime(t sim.Time) uint64 {
	const secondsFrom1900To1970 = 2_208_988_800
	return uint64(t/sim.Second+secondsFrom1900To1970)<<32 | uint64(t%sim.Second)<<32/uint64(sim.Second)
}

// genericNACK asks for the packets from one sequence number up to another (RFC 4585, 6.2.1).
// Of a gap longer than pion can write, it names the newest.
func genericNACK(ssrc uint32, from, upTo int64) *rtcp.TransportLayerNack {
	const mostEntries, packetsPerEntry = 253, 17
	var wanted []uint16
	for sequence := max(from, upTo-mostEntries*packetsPerEntry); sequence < upTo; sequence++ {
		wanted = append(wanted, uint16(sequence))
	}
	return &rtcp.TransportLayerNack{SenderSSRC: receiverSSRC + ssrc, MediaSSRC: ssrc, Nacks: rtcp.NackPairsFromSequenceNumbers(wanted)}
}
