package nodes_test

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/traffic"
	"github.com/vidsim/vidsim/sim"
)

// lonePackets has flows from a to b that each send one packet, too small for its headers.
func lonePackets(t *testing.T, flows int, captures map[string]io.Writer) nodes.Simulation {
	t.Helper()
	way := links.Config{Rate: sim.Gbps, Queue: queue.DropTail{Packets: flows}}
	topology, err := nodes.NewTopology([]nodes.Node{{Name: "a"}, {Name: "b"}}, []nodes.Link{{Name: "path", From: "a", To: "b", Forward: way, Reverse: way}})
	if err != nil {
		t.Fatal(err)
	}
	s := nodes.Simulation{Topology: topology, Duration: sim.Millisecond, Captures: captures}
	for i := range flows {
		source := traffic.CBR{Packets: traffic.Packets{Rate: 8, Size: 1}}
		s.Flows = append(s.Flows, nodes.Flow{Name: fmt.Sprint(i), From: "a", To: "b", Stop: sim.Never, Application: source})
	}
	return s
}

func TestANodeThatRunsOutOfPortsTakesAnotherAddress(t *testing.T) {
	var file bytes.Buffer
	if _, err := lonePackets(t, 2001, map[string]io.Writer{"b": &file}).Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	reader, err := pcapgo.NewReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for data, info, err := reader.ReadPacketData(); err == nil; data, info, err = reader.ReadPacketData() {
		p := gopacket.NewPacket(data, layers.LayerTypeIPv4, gopacket.Default)
		got = append(got, fmt.Sprint(p.NetworkLayer().NetworkFlow(), p.TransportLayer().TransportFlow(), info.Length))
	}
	if len(got) != 2001 {
		t.Fatalf("%d packets", len(got))
	}
	for i, want := range map[int]string{
		0: "10.0.0.1->10.0.0.2 50000->50000 28", 1999: "10.0.0.1->10.0.0.2 53998->53998 28", 2000: "10.2.0.1->10.2.0.2 50000->50000 28",
	} {
		if got[i] != want {
			t.Errorf("flow %d is %s, want %s", i, got[i], want)
		}
	}
}

// fullDisk has room for a capture's header alone.
type fullDisk struct{ writes int }

func (d *fullDisk) Write(data []byte) (int, error) {
	if d.writes++; d.writes > 1 {
		return 0, io.ErrShortWrite
	}
	return len(data), nil
}

func TestACaptureThatCannotBeWrittenFailsTheRun(t *testing.T) {
	for node, want := range map[string]string{"a": `capturing flow "0"`, "c": `there is no node "c"`} {
		if _, err := lonePackets(t, 1, map[string]io.Writer{node: new(fullDisk)}).Run(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("at %s: got error %v", node, err)
		}
	}
}
