package pcap_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/nodes/internal/pcap"
	"github.com/vidsim/vidsim/sim"
)

const fileHeader, recordHeader, ipHeader = 24, 16, 20

// lastRecord writes a packet after one that leaves its buffer dirty, and returns its record.
func lastRecord(t *testing.T, p pcap.Packet) []byte {
	t.Helper()
	p.From, p.To = netip.MustParseAddrPort("10.0.0.1:50000"), netip.MustParseAddrPort("10.0.0.2:50002")
	var file bytes.Buffer
	w, err := pcap.NewWriter(&file)
	if err != nil || file.Len() != fileHeader {
		t.Fatalf("a header of %d bytes, with error %v", file.Len(), err)
	}
	for _, packet := range []*pcap.Packet{{From: p.From, To: p.To, Payload: bytes.Repeat([]byte{7}, 2000)}, &p} {
		file.Reset()
		if err := w.Write(packet); err != nil {
			t.Fatal(err)
		}
	}
	return file.Bytes()
}

// Wireshark cannot check the checksum of a packet that is cut short.
func TestFillerIsCutButCounted(t *testing.T) {
	for name, c := range map[string]struct {
		tcp    *pcap.TCP
		header int
	}{"UDP": {nil, 8}, "TCP": {&pcap.TCP{ACK: true, Sequence: 1461}, 20}} {
		record := lastRecord(t, pcap.Packet{Time: 3*sim.Second + 7, TCP: c.tcp, Payload: []byte("abc"), Filler: 1000})
		var fields [4]uint32
		if _, err := binary.Decode(record, binary.LittleEndian, &fields); err != nil {
			t.Fatal(err)
		}
		kept := uint32(ipHeader + c.header + 3)
		if want := [4]uint32{3, 7, kept, kept + 1000}; fields != want {
			t.Errorf("%s: time and lengths are %v, want %v", name, fields, want)
		}
		// RFC 1071: the words of the pseudo-header and the segment add up to all ones.
		ip := record[recordHeader:]
		sum := int(ip[9]) + c.header + 1003
		for word := range slices.Chunk(append(ip[12:], 0), 2) {
			sum += int(binary.BigEndian.Uint16(word))
		}
		if sum%0xffff != 0 {
			t.Errorf("%s: the checksum is wrong for filler of zeros", name)
		}
	}
}

func TestAWindowIsScaledToFit(t *testing.T) {
	for window, want := range map[sim.Size]sim.Size{1460: 1460, 65535: 65535, 65537: 65538, 146_000: 146_000, 1_460_000_000: 65535 << 14} {
		syn := lastRecord(t, pcap.Packet{TCP: &pcap.TCP{SYN: true, Window: window}})
		shift := syn[len(syn)-1]
		later := lastRecord(t, pcap.Packet{TCP: &pcap.TCP{ACK: true, Window: window}})
		if got := sim.Size(binary.BigEndian.Uint16(later[recordHeader+ipHeader+14:])) << shift; got != want {
			t.Errorf("a window of %d reads as %d, want %d", window, got, want)
		}
	}
}

func TestAPacketTooLongForIPIsRefused(t *testing.T) {
	if got := len(lastRecord(t, pcap.Packet{Payload: make([]byte, 65507)})); got != recordHeader+65535 {
		t.Errorf("the longest packet takes %d bytes", got)
	}
	w, _ := pcap.NewWriter(io.Discard)
	end := netip.MustParseAddrPort("10.0.0.1:50000")
	if err := w.Write(&pcap.Packet{From: end, To: end, Filler: 65508}); err == nil || !strings.Contains(err.Error(), "65536 bytes") {
		t.Errorf("got error %v", err)
	}
}
