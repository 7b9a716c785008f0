package validation

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
)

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
