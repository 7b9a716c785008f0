package evalvid

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/sim/simtest"
)

const ms = sim.Millisecond

func written(t *testing.T, frames ...Frame) (sd, rd, st string) {
	t.Helper()
	var sent, received, trace strings.Builder
	w := NewWriter(&sent, &received, &trace)
	for _, f := range frames {
		if err := w.Frame(f); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	return sent.String(), received.String(), trace.String()
}

func TestRowsKeepTheOrderOfSending(t *testing.T) {
	sd, rd, st := written(t,
		Frame{"I", true, []Packet{{1000, 0, 90 * ms}, {88, ms, 21 * ms}}},
		Frame{"P", false, []Packet{{500, 40 * ms, sim.Never}}},
		Frame{Type: "B"},
		Frame{"I", false, []Packet{{0, 30 * ms, 1234567 * sim.Microsecond}}},
	)
	oneLine := func(text string) string {
		return strings.Join(strings.Fields(strings.ReplaceAll(text, "\n", ";")), " ")
	}
	for _, c := range [][2]string{
		{oneLine(sd), "0.0000 id 1 udp 1012;0.0010 id 2 udp 100;0.0400 id 3 udp 512;0.0400 id 4 udp 0;0.0300 id 5 udp 12;"},
		{oneLine(rd), "0.0900 id 1 udp 1012;0.0210 id 2 udp 100;1.2346 id 5 udp 12;"},
		{st, "1\tH\t1112\t2\t0.000\n2\tP\t512\t1\t0.040\n3\tB\t0\t1\t0.040\n4\tI\t12\t1\t0.040\n"},
	} {
		if c[0] != c[1] {
			t.Errorf("got  %q\nwant %q", c[0], c[1])
		}
	}
}

func TestReproducesARecordedPairByteForByte(t *testing.T) {
	var texts [2]string
	var packets []Packet
	for i, name := range []string{"sd_a01", "rd_a01"} {
		data, err := os.ReadFile(simtest.Shared(t, "traces/evalvid/"+name))
		if err != nil {
			t.Fatal(err)
		}
		texts[i] = string(data)
		for line := range strings.Lines(texts[i]) {
			var seconds float64
			var id, size int
			if _, err := fmt.Sscanf(line, "%f id %d udp %d", &seconds, &id, &size); err != nil {
				t.Fatal(err)
			}
			if i == 0 {
				packets = append(packets, Packet{sim.Size(size - 12), sim.Seconds(seconds), sim.Never})
			} else {
				packets[id-1].Arrived = sim.Seconds(seconds)
			}
		}
	}
	if sd, rd, _ := written(t, Frame{"I", true, packets[:12]}, Frame{"P", false, packets[12:]}); sd != texts[0] || rd != texts[1] {
		t.Errorf("the dumps differ from the recorded ones; they start\n%.200s\n%.200s", sd, rd)
	}
}

func TestImpossibleFramesAreRefused(t *testing.T) {
	for want, f := range map[string]Frame{
		`type is "S"`:        {Type: "S"},
		"negative size":      {"P", false, []Packet{{-1, 0, 0}}},
		"no time of sending": {"P", false, []Packet{{1, sim.Never, sim.Never}}},
		"before it is sent":  {"P", false, []Packet{{1, ms, 0}}},
	} {
		if err := NewWriter(io.Discard, io.Discard, io.Discard).Frame(f); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestAFailureOfAnyFileIsReported(t *testing.T) {
	for i := range 3 {
		files := [3]io.Writer{io.Discard, io.Discard, io.Discard}
		files[i] = fullDisk{}
		w := NewWriter(files[0], files[1], files[2])
		if err := errors.Join(w.Frame(Frame{"I", true, []Packet{{1, 0, ms}}}), w.Flush()); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("file %d: got %v", i, err)
		}
	}
}
