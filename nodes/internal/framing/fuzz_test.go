package framing

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

// Labels never come from outside, and a radio damages only the video after them. So
// these targets vary what a network can: which packets come, when, and with what bytes.

// An arrival is three bytes of a fuzzer's script: a packet, a place in its video, and the bits flipped there.
const arrivalBytes = 3

func FuzzUnpack(f *testing.F) {
	var inOrder, damaged []byte
	for packet := range byte(40) {
		inOrder, damaged = append(inOrder, packet+1, 0, 0), append(damaged, packet+1, packet%4, 0x81)
	}
	for seed := range uint64(6) {
		f.Add(seed, inOrder)
		f.Add(seed, damaged)
	}
	f.Fuzz(func(t *testing.T, seed uint64, script []byte) {
		const gobs = 9
		r := rand.New(rand.NewPCG(seed, 0))
		plan, frame, unpacker := randomPlan(r, gobs, 100), Frame{}, Unpacker{}
		if err := (&Packer{Room: 20 + r.IntN(200)}).Pack(&frame, plan); err != nil {
			t.Fatal(err)
		}
		inbox, arrivals, intact := play(t, &frame, script, seed%2 == 0)
		dues := slices.Repeat([]sim.Time{sim.Time(len(script))}, gobs)
		got, err := unpacker.Unpack(inbox, dues)
		if err != nil {
			t.Fatal(err)
		}
		if intact {
			compare(t, plan, &frame, got, arrivals, dues)
		}
		for i, bundle := range plan.Bundles {
			if had, want := got[bundle.First] != nil, expected(&frame, i, arrivals, dues[0]); had != want {
				t.Errorf("bundle %d is restored: %v, but enough of it came: %v", i, had, want)
			}
		}
	})
}

// play takes a script's packets past a capture and a proxy, which makes parity or else sources, to an inbox.
func play(t *testing.T, frame *Frame, script []byte, makesParity bool) (inbox *Inbox, arrivals []sim.Time, intact bool) {
	t.Helper()
	var proxy Unpacker
	var atProxy Inbox
	inbox, arrivals, intact = new(Inbox), slices.Repeat([]sim.Time{sim.Never}, len(frame.Packets)), true
	for now := sim.Time(0); len(script) >= arrivalBytes; now, script = now+1, script[arrivalBytes:] {
		index := int(script[0]) % len(frame.Packets)
		p := frame.Packets[index]
		p.Payload = bytes.Clone(p.Payload)
		p.Video()[int(script[1])%int(p.Size)] ^= script[2]
		arrivals[index], intact = min(arrivals[index], now), intact && script[2] == 0
		inbox.Add(p.Payload, now)

		shown, format, _ := AppendRTPPayload(nil, p.Payload, frame.Bundles[len(frame.Bundles)-1].End, true)
		if !bytes.HasSuffix(shown, p.Video()) || IsParity(p.Payload) != p.Parity || format == ParityFormat && !p.Parity {
			t.Fatalf("packet %d, %+v, is shown as %x in format %d", index, p, shown, format)
		}
		atProxy.Add(p.Payload, now)
		err := proxy.Complete(&atProxy, p.Payload, makesParity, func(m Made) {
			if want := frame.Packets[index+m.Offset]; m.Size != want.Size || intact && !bytes.Equal(m.Payload, want.Payload) {
				t.Errorf("a proxy made %+v for %+v", m, want)
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return inbox, arrivals, intact
}

func FuzzSpanUnpacker(f *testing.F) {
	f.Add([]byte("a,bcd,,ef\x00"), uint8(1), []byte{5, 0, 0, 4, 2})
	f.Add([]byte("alone"), uint8(0), []byte{1, 0})
	f.Fuzz(func(t *testing.T, joined []byte, moreParity uint8, order []byte) {
		var packer SpanPacker
		var unpacker SpanUnpacker
		sources := bytes.SplitN(joined, []byte(","), 100)
		for _, source := range sources {
			packer.Add(source, sim.Size(len(source)))
		}
		parity, size, err := packer.Close(1 + int(moreParity%100))
		if err != nil {
			t.Fatal(err)
		}
		if shown := AppendSpanRTPPayload(nil, Place{1, len(sources)}, parity[0], size); len(shown) != 4+int(size) || int(shown[3]) != len(sources)-1 {
			t.Errorf("parity of %v for %d sources is shown as %x", size, len(sources), shown)
		}
		all, came := slices.Concat(sources, parity), map[int]bool{}
		var got, want [][]byte
		for _, pick := range order {
			i := int(pick) % len(all)
			isNew := !came[i]
			if came[i] = true; isNew && len(came) == len(sources) {
				want = missing(sources, came)
			}
			if err := unpacker.Add(Place{1, i}, all[i], i >= len(sources), func(payload []byte) { got = append(got, payload) }); err != nil {
				t.Fatal(err)
			}
			if !slices.EqualFunc(got, want, bytes.Equal) {
				t.Fatalf("after packet %d it has rebuilt %q, want %q", i, got, want)
			}
		}
	})
}

func missing(sources [][]byte, came map[int]bool) (payloads [][]byte) {
	for i, source := range sources {
		if !came[i] {
			payloads = append(payloads, source)
		}
	}
	return payloads
}
