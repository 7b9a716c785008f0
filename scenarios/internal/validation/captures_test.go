package validation

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/sim/simtest"
)

const capturesScenario = "testdata/captures.toml"

// The addresses and ports of that scenario, by the rules in docs/captures.md.
var (
	capturedNodes = map[string]string{"camera": "10.0.0.1", "viewer": "10.0.0.3", "office": "10.0.0.4"}
	// flowsByPort goes by the receiver's end.
	flowsByPort = map[string]string{
		"10.0.0.3:50000": "plain", "10.0.0.3:50002": "parity", "10.0.0.1:50004": "spread", "10.0.0.3:50006": "probing",
		"10.0.0.3:50008": "load", "10.0.0.1:50006": "bulk", "10.0.0.4:50006": "web",
	}
)

// A packetName is what a captured packet and its line in packets.csv share.
type packetName struct {
	flow     string
	reply    bool
	sequence int64
}

// A sighting is a packet in a capture, with what packets.csv says of it.
type sighting struct {
	packetName
	row
	logged  row
	leaving bool
}

// A capturedRun is one run's kept files, read.
type capturedRun struct {
	folder    string
	result    *results.Case
	log       map[packetName]row
	sightings []sighting
}

func TestCapturesAgreeWithTshark(t *testing.T) {
	t.Parallel()
	simtest.Tool(t, "tshark")
	out := t.TempDir()
	summary := run(t, capturesScenario, scenarios.Options{}, scenarios.RunOptions{Out: out, Keep: []string{"pcap", "packets", "bitstream"}})
	c := &capturedRun{folder: filepath.Join(out, "runs", "default", "1"), result: &summary.Cases[0], log: map[packetName]row{}}
	for _, r := range readSheet(t, c.folder, "packets.csv") {
		c.log[packetName{r["flow"], slices.Contains([]string{"report", "request", "ack"}, r["kind"]), r.number("sequence")}] = r
	}
	if files, _ := filepath.Glob(filepath.Join(c.folder, "*.pcap")); len(files) != len(capturedNodes) {
		t.Fatalf("kept %v", files)
	}
	for node := range capturedNodes {
		c.read(t, node)
	}
	if t.Failed() {
		return
	}
	t.Run("every packet is there", c.checkEveryPacket)
	t.Run("code points", c.checkCodePoints)
	t.Run("protocols and lengths", c.checkForms)
	t.Run("RTP loss", c.checkLoss)
	t.Run("H.263", c.checkBitstreams)
	t.Run("parity", c.checkParity)
	t.Run("repeats", c.checkRepeats)
	t.Run("RTCP", c.checkFeedback)
	t.Run("TCP", c.checkTCP)
}

func TestCapturingLeavesTheResultsAlone(t *testing.T) {
	t.Parallel()
	with, without, brief := t.TempDir(), t.TempDir(), scenarios.Options{Set: []string{"duration=400ms"}}
	run(t, capturesScenario, brief, scenarios.RunOptions{Out: with, Keep: []string{"pcap"}})
	run(t, capturesScenario, brief, scenarios.RunOptions{Out: without})
	if !slices.Equal(readFile(t, with, "runs.csv"), readFile(t, without, "runs.csv")) {
		t.Error("runs.csv differs")
	}
}

// read takes in a node's capture, which must be sound and in order of time.
func (c *capturedRun) read(t *testing.T, node string) {
	const expertError, badChecksum = 0x800000, "0"
	previous := sim.Time(0)
	for _, r := range dissect(t, filepath.Join(c.folder, node+".pcap")) {
		at := r.time("frame.time_epoch", sim.Second)
		transportStatus := r["udp.checksum.status"] + r["tcp.checksum.status"]
		verified := r["ip.checksum.status"] == "1" && (transportStatus == "1" || r["frame.len"] != r["frame.cap_len"] && transportStatus != badChecksum)
		if at < previous || !verified || r["_ws.malformed"] != "" || slices.Contains(r.numbers("_ws.expert.severity"), expertError) {
			t.Errorf("%s, after %v: %v", node, previous, r)
		}
		if previous = at; r["sdp.session_name"] != "" {
			continue
		}
		name := packetName{flow: flowAt(r, "dst"), sequence: r.number("ip.id")}
		if name.flow == "" {
			name.flow, name.reply = flowAt(r, "src"), true
		}
		if c.log[name] == nil {
			t.Fatalf("%s has a packet that was never sent: %v", node, r)
		}
		c.sightings = append(c.sightings, sighting{name, r, c.log[name], r["ip.src"] == capturedNodes[node]})
	}
}

// flowAt returns the flow whose receiver is a packet's "src" or "dst", if any.
func flowAt(r row, side string) string {
	port := max(r.number("udp."+side+"port"), r.number("tcp."+side+"port"))
	return flowsByPort[fmt.Sprintf("%s:%d", r["ip."+side], port&^1)]
}

func arrived(logged row) bool { return logged["fate"] == "on_time" || logged["fate"] == "late" }

func (c *capturedRun) checkEveryPacket(t *testing.T) {
	departures, arrivals := map[packetName]int{}, map[packetName]int{}
	for _, s := range c.sightings {
		count, column, ttl := arrivals, "ended_ms", "63"
		if s.leaving {
			count, column, ttl = departures, "sent_ms", "64"
		}
		count[s.packetName]++
		if s.time("frame.time_epoch", sim.Second) != s.logged.time(column, sim.Millisecond) || s.row["ip.ttl"] != ttl {
			t.Errorf("%v is captured as %v", s.logged, s.row)
		}
	}
	for name, logged := range c.log {
		if departures[name] != 1 || arrivals[name] > 1 || (arrivals[name] == 1) != arrived(logged) {
			t.Errorf("%v left %d times and arrived %d", logged, departures[name], arrivals[name])
		}
	}
}

func (c *capturedRun) checkCodePoints(t *testing.T) {
	codePoints := map[string]int64{"best-effort": 0, "flaky": 8, "assured": 10, "demoted": 14, "patchy": 16, "premium": 46}
	demoted := 0.0
	for _, s := range c.sightings {
		got, class := s.number("ip.dsfield.dscp"), s.logged["class"]
		if !s.leaving && class == "assured" && got == codePoints["demoted"] {
			demoted++
		} else if got != codePoints[class] {
			t.Errorf("%v has DSCP %d", s.logged, got)
		}
	}
	// The last link counts its packets by the class that they have there.
	offered, lost := pathMetric(t, c.result, "class_demoted_offered"), pathMetric(t, c.result, "class_demoted_lost_channel")
	if demoted == 0 || demoted != offered-lost {
		t.Errorf("%v arrived remarked, but the link took %v and lost %v", demoted, offered, lost)
	}
}

// form returns what a packet is dissected as, and by how much the manual lets it exceed its simulated size.
func (s sighting) form() (name string, excess int64) {
	switch name = strings.TrimPrefix(s.row["frame.protocols"], "raw:ip:") + s.row["rtp.p_type"] + s.row["rtcp.pt"]; {
	case s.row["h263p.p"] != "" && !s.flag("h263p.p"):
		return name + " follow-on", 2
	case s.number("rtp.p_type") >= typeParity && s.number("rtp.p_type") < typeProbe:
		if s.number("rtp.p_type") >= typeSpread && slices.Equal(s.rtpPayload()[:3], []byte{0, 0, 0}) {
			excess = 4 * capturedGOBs
		}
		return name, 4 + excess
	case s.flag("tcp.flags.syn") && s.flow == "bulk":
		return name, 12
	case s.flag("tcp.flags.syn"):
		return name, 8
	}
	return name, 12 * max(0, int64(len(s.numbers("rtcp.xr.beginseq")))-1)
}

func (c *capturedRun) checkForms(t *testing.T) {
	want := map[string][]string{
		"plain video":   {"udp:rtp:h263p96", "udp:rtp:h263p96 follow-on"},
		"plain repeat":  {"udp:rtp:h263p97", "udp:rtp:h263p97 follow-on"},
		"parity video":  {"udp:rtp:h263p96", "udp:rtp:h263p96 follow-on"},
		"parity parity": {"udp:rtp98"}, "spread video": {"udp:rtp100"}, "spread repeat": {"udp:rtp101"}, "probing probe": {"udp:rtp102"},
		"plain report": {"udp:rtcp207"}, "plain request": {"udp:rtcp205"},
		"load data": {"udp"}, "bulk data": {"tcp"}, "bulk repeat": {"tcp"}, "web syn": {"tcp"},
	}
	seen := map[string]bool{}
	for _, s := range c.sightings {
		form, excess := s.form()
		kind := s.flow + " " + s.logged["kind"]
		seen[kind], seen[form] = true, true
		if forms, listed := want[kind]; listed && !slices.Contains(forms, form) || s.number("frame.len") != s.logged.number("bytes")+excess {
			t.Errorf("%v is %s of %s bytes", s.logged, form, s.row["frame.len"])
		}
		if kept := s.number("frame.cap_len"); s.logged["kind"] == "data" && kept > 40 {
			t.Errorf("%v is kept with its filler, in %d bytes", s.logged, kept)
		}
	}
	want["udp:rtp:h263p96 follow-on"] = nil
	for kind := range want {
		if !seen[kind] {
			t.Errorf("the scenario has no %s to check", kind)
		}
	}
}

// checkTCP plays the receiver: each acknowledgment must say what the segments before it amount to.
func (c *capturedRun) checkTCP(t *testing.T) {
	held, blocks, synAnswers := map[string]map[int64]int64{}, 0, map[string]int{}
	for _, s := range c.sightings {
		if s.row["tcp.stream"] == "" || s.leaving != s.reply {
			continue
		}
		connection, start := s.flow+s.row["tcp.stream"], s.number("tcp.seq_raw")
		switch {
		case !s.reply && s.flag("tcp.flags.syn"):
			held[connection] = map[int64]int64{start: start + 1}
		case !s.reply:
			held[connection][start] = start + s.number("tcp.len")
		default:
			blocks += s.checkAcknowledgment(t, held[connection])
			if s.flag("tcp.flags.syn") {
				synAnswers[s.flow]++
			}
		}
	}
	if blocks == 0 || len(held) < 3 || synAnswers["web"] != len(held)-1 {
		t.Errorf("%d SACK blocks, %d connections, and SYNs answered %v", blocks, len(held), synAnswers)
	}
}

// checkAcknowledgment takes the end of each segment by its start, and returns the number of SACK blocks.
func (s sighting) checkAcknowledgment(t *testing.T, held map[int64]int64) int {
	reach := func(edge int64) int64 {
		for held[edge] > edge {
			edge = held[edge]
		}
		return edge
	}
	lefts, rights := s.numbers("tcp.options.sack_le"), s.numbers("tcp.options.sack_re")
	sound := s.number("tcp.ack_raw") == reach(0) && (s.flow != "bulk" || s.number("tcp.window_size") == 8*1460)
	for i, left := range lefts {
		sound = sound && left > reach(0) && rights[i] > left && rights[i] == reach(left)
	}
	if !sound {
		t.Errorf("with all up to %d in order, it says %v", reach(0), s.row)
	}
	return len(lefts)
}
