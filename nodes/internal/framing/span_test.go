package framing

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

func TestASpanningBlockRebuildsFromAnyEnoughPackets(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	var packer SpanPacker
	var unpacker SpanUnpacker
	for block := 1; block < 200; block++ {
		sources, parity, longest := 1+r.IntN(40), 1+r.IntN(10), 0
		var all [][]byte
		for i := range sources {
			all = append(all, append([]byte{byte(i)}, randomGOB(r, 0, r.IntN(300))...))
			packer.Add(all[i], sim.Size(len(all[i])))
			longest = max(longest, len(all[i]))
		}
		payloads, size, err := packer.Close(parity)
		if all = append(all, payloads...); err != nil || int(size) != longest {
			t.Fatalf("parity of %v for sources of up to %d: %v", size, longest, err)
		}
		arrivals, have := r.Perm(len(all))[r.IntN(2*parity)%len(all):], make([]bool, sources)
		for _, i := range slices.Concat(arrivals[:1], arrivals) { // the first comes twice
			if i < sources {
				have[i] = true
			}
			if err := unpacker.Add(Place{block, i}, all[i], i >= sources, func(payload []byte) {
				have[payload[0]] = !have[payload[0]] && bytes.Equal(payload, all[payload[0]])
			}); err != nil {
				t.Fatal(err)
			}
		}
		if slices.Contains(have, false) == (len(arrivals) >= sources) {
			t.Fatalf("with %d of %d+%d packets, the receiver has %v", len(arrivals), sources, parity, have)
		}
	}
}
