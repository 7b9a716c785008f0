package validation

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pion/rtp"
)

// dissectCarried returns the rows of the sender's packets of one protocol, once it has checked all that it captured.
func dissectCarried(t *testing.T, s streamed, protocol, fields string) (rows []row) {
	args := []string{"-T", "fields", "-E", "header=y", "-o", "sctp.checksum:CRC-32C", "-o", "sctp.reassembly:TRUE", "-o", "tcp.check_checksum:TRUE"}
	for field := range strings.FieldsSeq("frame.len frame.protocols _ws.malformed ip.src " + protocol + ".checksum.status " + fields) {
		args = append(args, "-e", field)
	}
	var sent int64
	for _, r := range readRows(t, tshark(t, filepath.Join(s.folder, "server.pcap"), args...), '\t') {
		carried := strings.Contains(r["frame.protocols"], "ip:"+protocol)
		if r["_ws.malformed"] != "" || carried && r.number(protocol+".checksum.status") != 1 || !carried && !strings.Contains(r["frame.protocols"], "rtcp") && !strings.Contains(r["frame.protocols"], "sap") {
			t.Fatalf("tshark finds fault with %v", r)
		}
		if carried && strings.HasSuffix(r["ip.src"], ".0.1") && r["tcp.flags.syn"] != "1" && r["tcp.flags.syn"] != "True" {
			rows, sent = append(rows, r), sent+r.number("frame.len")
		}
	}
	for _, p := range s.rows("packets.csv") {
		if slices.Contains(strings.Fields("video repeat init cookie_echo heartbeat forward_tsn"), p["kind"]) {
			sent -= p.number("bytes")
		}
	}
	if sent != 0 {
		t.Errorf("the capture has %d bytes more than were simulated", sent)
	}
	return rows
}

// checkVideoIn wants RTP packets to hold the bitstream that was coded.
func checkVideoIn(t *testing.T, s streamed, messages [][]byte) {
	var video []byte
	for i, message := range messages {
		var p rtp.Packet
		if err := p.Unmarshal(message); err != nil || int(p.SequenceNumber) != i {
			t.Fatalf("message %d has the number %d: %v", i, p.SequenceNumber, err)
		}
		if startsCode := p.Payload[0]&4 != 0; startsCode {
			video = append(video, 0, 0)
		}
		video = append(video, p.Payload[2:]...)
	}
	if !bytes.Equal(video, readFile(t, s.folder, "call.h263")) {
		t.Error("the messages do not hold the coded video")
	}
}

func unhex(text string) []byte {
	data, _ := hex.DecodeString(text)
	return data
}

func TestTsharkReadsSCTP(t *testing.T) {
	t.Parallel()
	s := runLive(t, "pcap packets bitstream", append([]string{
		`transport={protocol="sctp",min_rto="200ms",ack_delay="50ms",path_mtu="200B"}`, "repeats={P=1}", "deadline=10s", "packing=2",
		"/links.path.loss={rate=0.1}", `/links.path.outages=[{at="2s",duration="1s",packets="lost"}]`,
	}, withSpare...)...)
	types, sources := map[int64]bool{}, map[string]bool{}
	var messages [][]byte
	for _, r := range dissectCarried(t, s, "sctp", "sctp.chunk_type data.data") {
		for _, chunk := range r.numbers("sctp.chunk_type") {
			types[chunk], sources[r["ip.src"]] = true, true
		}
		for reassembled := range strings.FieldsFuncSeq(r["data.data"], func(r rune) bool { return r == ',' }) {
			messages = append(messages, unhex(reassembled))
		}
	}
	if got := slices.Sorted(maps.Keys(types)); !slices.Equal(got, []int64{0, 1, 4, 10, 192}) || !sources["10.0.0.1"] || !sources["10.128.0.1"] {
		t.Errorf("the sender's chunks have the types %v, and come from %v", got, sources)
	}
	slices.SortFunc(messages, func(a, b []byte) int { return bytes.Compare(a[2:4], b[2:4]) })
	checkVideoIn(t, s, slices.CompactFunc(messages, bytes.Equal))
}

func TestTsharkReadsVideoOverTCP(t *testing.T) {
	t.Parallel()
	s := runLive(t, "pcap packets bitstream", `transport={protocol="tcp",sack=true}`, "deadline=10s", "mtu=200B", "packing=2", "/links.path.loss={rate=0.05}")
	var stream []byte
	for _, r := range dissectCarried(t, s, "tcp", "tcp.flags.syn tcp.seq tcp.payload") {
		offset, payload := int(r.number("tcp.seq")-1), unhex(r["tcp.payload"])
		known := min(len(payload), len(stream)-offset)
		if !bytes.Equal(payload[:known], stream[offset:offset+known]) {
			t.Fatalf("a repeat at %d differs from its original", offset)
		}
		stream = append(stream, payload[known:]...)
	}
	var messages [][]byte
	for len(stream) > 0 {
		end := 2 + int(binary.BigEndian.Uint16(stream))
		messages, stream = append(messages, stream[2:end]), stream[end:]
	}
	checkVideoIn(t, s, messages)
}
