package tcp_test

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/vidsim/vidsim/nodes/tcp"
	"github.com/vidsim/vidsim/sim"
)

// atReceiver describes the segments that a flow's receiver sees and sends.
func (r rig) atReceiver(t *testing.T, flow tcp.Transfers) (segments []string) {
	t.Helper()
	var file bytes.Buffer
	r.captures = map[string]io.Writer{"b": &file}
	r.run(t, flow)
	reader, err := pcapgo.NewReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	for data, _, err := reader.ReadPacketData(); err == nil; data, _, err = reader.ReadPacketData() {
		h := gopacket.NewPacket(data, layers.LayerTypeIPv4, gopacket.Default).TransportLayer().(*layers.TCP)
		segments = append(segments, fmt.Sprintf("%d SYN=%t seq=%d ack=%d", h.SrcPort, h.SYN, h.Seq, h.Ack))
	}
	return segments
}

func TestAnAcknowledgmentOfNoDataIsNotCapturedAsASYN(t *testing.T) {
	r := instant()
	r.forward.Loss = losing{1}
	want := []string{
		"61000 SYN=true seq=0 ack=0", "50000 SYN=true seq=0 ack=1",
		"61000 SYN=false seq=1461 ack=1", "50000 SYN=false seq=1 ack=1",
		"61000 SYN=false seq=1 ack=1", "50000 SYN=false seq=1 ack=2921",
	}
	if got := r.atReceiver(t, once(usual, 2*segment)); !slices.Equal(got, want) {
		t.Errorf("captured %q", got)
	}
}

func TestAPortThatIsUsedAgainStartsAtAnotherNumber(t *testing.T) {
	r, flow := instant(), once(usual, 10)
	r.duration, flow.Think = 801*sim.Second, sim.Microsecond
	want := []string{
		"64999 SYN=false seq=1 ack=1", "50000 SYN=false seq=1 ack=11",
		"61000 SYN=true seq=1 ack=0", "50000 SYN=true seq=1 ack=2", "61000 SYN=false seq=2 ack=2", "50000 SYN=false seq=2 ack=12",
	}
	if got := r.atReceiver(t, flow)[4*4000-2:][:len(want)]; !slices.Equal(got, want) {
		t.Errorf("captured %q", got)
	}
}
