package tracefile

import (
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

func TestADumpMayBeInCapitals(t *testing.T) {
	delays, err := named.parse("1.0 ID 1 UDP 100\n2.0 ID 2 UDP 100\n", "1.5 Id 1 Udp 100\n")
	if want := []sim.Time{500 * sim.Millisecond, lost}; err != nil || !slices.Equal(delays, want) {
		t.Errorf("got %v and %v; want %v", delays, err, want)
	}
}
