package rtp

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pion/rtcp"

	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
)

func TestAReportInRTCPSurvivesReorderingAndWrapping(t *testing.T) {
	var reporter path.Reporter
	for i, sequence := range []uint64{65536, 65535, 65539, 65537} {
		reporter.Arrived(sequence, sim.Time(i+1)*sim.Millisecond, 0)
	}
	var got []string
	for _, block := range extendedReport(1, reporter.Append(nil, sim.Second)).Reports {
		times := block.(*rtcp.PacketReceiptTimesReportBlock)
		got = append(got, fmt.Sprint(times.BeginSeq, times.EndSeq, times.ReceiptTime))
	}
	if want := []string{"65535 2 [180 90 360]", "3 4 [270]"}; !slices.Equal(got, want) {
		t.Errorf("the blocks are %q, want %q", got, want)
	}
}

func TestARequestInRTCPNamesTheWholeGapOrItsNewest(t *testing.T) {
	for from, count := range map[int64]int{65549: 1, 65530: 20, 0: 4301} {
		nack := genericNACK(1, from, 65550)
		var named []uint16
		for _, pair := range nack.Nacks {
			named = append(named, pair.PacketList()...)
		}
		if _, err := nack.Marshal(); err != nil || len(named) != count || named[count-1] != 13 {
			t.Errorf("from %d it names %d, with error %v", from, len(named), err)
		}
	}
}

func TestTheRTPClockHoldsForTheLongestRun(t *testing.T) {
	const seconds = 720 * 3600
	if got, want := rtpTime(seconds*sim.Second+sim.Second/30), uint32((seconds*90_000+3000)%(1<<32)); got != want {
		t.Errorf("got %d, want %d", got, want)
	}
}

func TestANameCannotAddLinesToSDP(t *testing.T) {
	if got := oneLine("café\r\nm=audio\x00 %d"); got != "café  m=audio  %d" {
		t.Errorf("got %q", got)
	}
}
