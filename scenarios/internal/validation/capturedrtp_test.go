package validation

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/klauspost/reedsolomon"

	"github.com/vidsim/vidsim/sim"
)

const (
	typeH263, typeParity, typeSpread, typeProbe = 96, 98, 100, 102
	capturedGOBs                                = 6
)

func (s sighting) rtpPayload() []byte {
	const rtpHeader = 12
	datagram, _ := hex.DecodeString(s.row["udp.payload"])
	return datagram[rtpHeader:]
}

// h263 undoes RFC 4629.
func (s sighting) h263() []byte {
	if s.flag("h263p.p") {
		return append([]byte{0, 0}, s.rtpPayload()[2:]...)
	}
	return s.rtpPayload()[2:]
}

// framesSent returns the packets of some payload types that left a flow's sender, by their timestamp.
func (c *capturedRun) framesSent(flow string, types ...int64) (frames [][]sighting) {
	timestamp := int64(-1)
	for _, s := range c.sightings {
		if s.flow == flow && s.leaving && slices.Contains(types, s.number("rtp.p_type")) {
			if s.number("rtp.timestamp") != timestamp {
				frames, timestamp = append(frames, nil), s.number("rtp.timestamp")
			}
			frames[len(frames)-1] = append(frames[len(frames)-1], s)
		}
	}
	return frames
}

func (c *capturedRun) checkLoss(t *testing.T) {
	streams := tshark(t, filepath.Join(c.folder, "viewer.pcap"), "-q", "-z", "rtp,streams")
	streams = append(streams, tshark(t, filepath.Join(c.folder, "camera.pcap"), "-q", "-z", "rtp,streams", "-2", "-R", "ip.dst == 10.0.0.1")...)
	for i, flow := range []string{"plain", "parity", "spread", "probing"} {
		metric := func(name string) int64 { return int64(defined(t, c.result.Flow, flow, name).Mean) }
		// No receiver can know of losses before its first packet or after its last.
		first, last := int64(math.MaxInt64), int64(0)
		for name, logged := range c.log {
			if name.flow == flow && !name.reply && arrived(logged) {
				first, last = min(first, name.sequence), max(last, name.sequence)
			}
		}
		unseen := first + metric("sent") - 1 - last
		lost := metric("dropped_queue") + metric("dropped_policer") + metric("lost_channel") - unseen
		lines := regexp.MustCompile(fmt.Sprintf(`0x%08X .*? (\d+) +(-?\d+) \(`, i+1)).FindAllSubmatch(streams, -1)
		if lost == 0 || len(lines) == 0 {
			t.Fatalf("%s lost %d, and tshark says\n%s", flow, lost, streams)
		}
		atReceiver := lines[len(lines)-1]
		if got, want := fmt.Sprintf("%s arrived, %s lost", atReceiver[1], atReceiver[2]), fmt.Sprintf("%d arrived, %d lost", metric("on_time")+metric("late"), lost); got != want {
			t.Errorf("%s: tshark counts %s, and vidsim %s", flow, got, want)
		}
	}
}

func (c *capturedRun) checkBitstreams(t *testing.T) {
	for flow, clock := range map[string]struct{ start, step int64 }{"plain": {0, 3000}, "parity": {0, 6000}, "spread": {9000, 6000}} {
		var stream []byte
		for n, packets := range c.framesSent(flow, typeH263, typeSpread) {
			for i, s := range packets {
				if s.number("rtp.timestamp") != clock.start+int64(n)*clock.step || s.flag("rtp.marker") != (i == len(packets)-1) || s.number("rtp.seq") != s.sequence {
					t.Errorf("%s, packet %d of %d in frame %d: %v", flow, i, len(packets), n, s.row)
				}
				if flow != "spread" {
					stream = append(stream, s.h263()...)
				}
			}
			if flow == "spread" {
				stream = append(stream, gather(packets)...)
			}
		}
		if kept := readFile(t, c.folder, flow+".h263"); len(kept) == 0 || !bytes.Equal(stream, kept) {
			t.Errorf("%s: the %d bytes captured are not the %d kept", flow, len(stream), len(kept))
		}
	}
}

// gather reads the GOBs out of a spread frame's packets, as docs/captures.md says to.
func gather(packets []sighting) (frame []byte) {
	const header, tableBytes = 4, 4 * capturedGOBs
	columns := make([][]byte, int(packets[0].rtpPayload()[3])+1)
	for _, s := range packets {
		payload := s.rtpPayload()
		columns[payload[2]] = append(columns[payload[2]], payload[header:]...)
	}
	table := columns[0][:tableBytes]
	columns[0] = columns[0][tableBytes:]
	for entry := range slices.Chunk(table, 4) {
		length, needed := int(binary.BigEndian.Uint32(entry)>>8), int(entry[3])+1
		rows := (length + needed - 1) / needed
		var gob []byte
		for i := range columns {
			gob, columns[i] = append(gob, columns[i][:rows]...), columns[i][rows:]
		}
		frame = append(frame, gob[:length]...)
	}
	return frame
}

// checkParity works out each frame's parity afresh from its captured video.
func (c *capturedRun) checkParity(t *testing.T) {
	for n, packets := range c.framesSent("parity", typeH263, typeParity) {
		last := packets[len(packets)-1].rtpPayload()
		sources, shards := int(last[3])+1, make([][]byte, len(packets))
		for i, s := range packets {
			shards[i] = make([]byte, len(last)-4)
			if i < sources {
				copy(shards[i], s.h263())
			} else if copy(shards[i], s.rtpPayload()[4:]); int(s.rtpPayload()[2]) != i || s.flag("rtp.marker") {
				t.Errorf("frame %d, packet %d: %v", n, i, s.row)
			}
		}
		code, err := reedsolomon.New(sources, len(packets)-sources, reedsolomon.WithCauchyMatrix())
		if err != nil {
			t.Fatal(err)
		}
		if sound, err := code.Verify(shards); !sound || sources == len(packets) {
			t.Errorf("frame %d has the wrong parity: %v", n, err)
		}
	}
}

// checkRepeats also checks that a packet arrives with the bytes that it left with.
func (c *capturedRun) checkRepeats(t *testing.T) {
	content := func(s sighting) string {
		return fmt.Sprint(s.flow, s.number("rtp.p_type")&^1, s.row["rtp.timestamp"], s.row["rtp.marker"], string(s.rtpPayload()))
	}
	originals := map[string]bool{}
	for _, s := range c.sightings {
		if s.row["rtp.seq"] != "" && s.leaving && s.logged["kind"] != "repeat" {
			originals[content(s)] = true
		}
	}
	for _, s := range c.sightings {
		if s.row["rtp.seq"] != "" && !originals[content(s)] {
			t.Errorf("%v is like no packet that was first sent", s.logged)
		}
	}
}

func (c *capturedRun) checkFeedback(t *testing.T) {
	reported, asked := map[packetName]bool{}, 0
	for _, s := range c.sightings {
		for _, sequence := range s.numbers("rtcp.rtpfb.nack_pid") {
			if logged := c.log[packetName{s.flow, false, sequence}]; logged == nil || arrived(logged) {
				t.Errorf("%s asks for %d, which was not lost", s.flow, sequence)
			}
			asked++
		}
		times, ends := s.numbers("rtcp.xr.receipt_time_seq"), s.numbers("rtcp.xr.endseq")
		for block, begin := range s.numbers("rtcp.xr.beginseq") {
			for name := (packetName{s.flow, false, begin}); name.sequence < ends[block]; name.sequence++ {
				ticks := c.log[name].time("ended_ms", sim.Millisecond).Seconds() * 90_000
				if !arrived(c.log[name]) || !(math.Abs(float64(times[0])-ticks) <= 0.5001) {
					t.Errorf("%v is reported at tick %d", c.log[name], times[0])
				}
				reported[name], times = true, times[1:]
			}
		}
	}
	// Reports stop with the flow, at one second.
	for name, logged := range c.log {
		if name.flow == "plain" && !name.reply && arrived(logged) && logged.time("ended_ms", sim.Millisecond) < 950*sim.Millisecond && !reported[name] {
			t.Errorf("%v is in no report", logged)
		}
	}
	if asked == 0 {
		t.Error("no request names a packet")
	}
}
