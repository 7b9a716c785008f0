package validation

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/sim/simtest"
)

// A row is a line of packets.csv, or the fields that tshark found in a packet.
type row map[string]string

// numbers returns each occurrence of a field.
func (r row) numbers(field string) (all []int64) {
	for text := range strings.FieldsFuncSeq(r[field], func(r rune) bool { return r == ',' }) {
		n, _ := strconv.ParseInt(text, 0, 64)
		all = append(all, n)
	}
	return all
}

// number returns a field, or -1 if it is absent.
func (r row) number(field string) int64 { return append(r.numbers(field), -1)[0] }

// flag reads a boolean, which versions of tshark spell differently.
func (r row) flag(field string) bool { return r[field] == "1" || r[field] == "True" }

func (r row) time(field string, unit sim.Time) sim.Time {
	value, _ := strconv.ParseFloat(r[field], 64)
	return sim.Time(math.Round(value * float64(unit)))
}

func readRows(t *testing.T, table []byte, separator rune) (rows []row) {
	t.Helper()
	reader := csv.NewReader(bytes.NewReader(table))
	reader.Comma = separator
	lines, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines[1:] {
		r := row{}
		for i, name := range lines[0] {
			r[name] = line[i]
		}
		rows = append(rows, r)
	}
	return rows
}

func readFile(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// tshark reads a capture with none of the user's preferences, and looks up no names.
func tshark(t *testing.T, capture string, args ...string) []byte {
	t.Helper()
	command := exec.Command(simtest.Tool(t, "tshark"), append([]string{"-n", "-r", capture}, args...)...)
	var complaints bytes.Buffer
	command.Env, command.Stderr = append(os.Environ(), "WIRESHARK_CONFIG_DIR="+t.TempDir()), &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("tshark: %v\n%s", err, &complaints)
	}
	return output
}

const dissectedFields = `frame.time_epoch frame.len frame.cap_len frame.protocols _ws.malformed _ws.expert.severity
	ip.src ip.dst ip.id ip.ttl ip.dsfield.dscp ip.checksum.status udp.srcport udp.dstport udp.checksum.status
	tcp.srcport tcp.dstport tcp.checksum.status tcp.stream tcp.flags.syn tcp.seq_raw tcp.ack_raw tcp.len
	tcp.window_size tcp.options.sack_le tcp.options.sack_re sdp.session_name
	rtp.p_type rtp.ssrc rtp.seq rtp.timestamp rtp.marker udp.payload h263p.p
	rtcp.pt rtcp.xr.beginseq rtcp.xr.endseq rtcp.xr.receipt_time_seq rtcp.rtpfb.nack_pid`

// dissect returns a row for each packet of a capture.
func dissect(t *testing.T, capture string) []row {
	t.Helper()
	args := []string{"-T", "fields", "-E", "header=y", "-o", "tcp.relative_sequence_numbers:FALSE"}
	for _, protocol := range []string{"ip", "udp", "tcp"} {
		args = append(args, "-o", protocol+".check_checksum:TRUE")
	}
	for field := range strings.FieldsSeq(dissectedFields) {
		args = append(args, "-e", field)
	}
	return readRows(t, tshark(t, capture, args...), '\t')
}
