package framing

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// randomGOB looks like one: a start code, no other run of zeros, and perhaps a zero at its end.
func randomGOB(r *rand.Rand, number, length int) []byte {
	gob := []byte{0, 0, 0x80 | byte(number<<2|r.IntN(4))}
	for range length {
		gob = append(gob, byte(1+r.IntN(255)))
	}
	return append(gob, byte(r.IntN(2)))
}

func randomPlan(r *rand.Rand, gobs, longest int) *video.Plan {
	plan, packing := &video.Plan{Codes: []video.Code{{End: gobs}}}, 1+r.IntN(4)
	for number := range gobs {
		plan.Units = append(plan.Units, randomGOB(r, number, r.IntN(longest)))
	}
	switch r.IntN(3) {
	case 0:
		plan.Codes[0].Parity = 1 + r.IntN(longest/20)
	case 1:
		plan.Spread = 1 + r.IntN(12)
	}
	for first := 0; first < gobs; first += packing {
		bundle := video.Bundle{First: first, End: min(gobs, first+packing)}
		if plan.Spread > 0 {
			bundle.Needed = 1 + r.IntN(plan.Spread)
		}
		plan.Bundles = append(plan.Bundles, bundle)
	}
	return plan
}

// expected says by counting alone whether a bundle can be had in time.
func expected(f *Frame, bundle int, arrivals []sim.Time, due sim.Time) bool {
	for _, need := range f.Needs {
		if need.Bundle != bundle || need.Packet != None && arrivals[need.Packet] <= due {
			continue
		}
		missing := 0
		for _, at := range arrivals[f.Blocks[need.Block].First:f.Blocks[need.Block].End] {
			if at > due {
				missing++
			}
		}
		if missing > need.Tolerated {
			return false
		}
	}
	return true
}

func TestRestoredBytesEqualTheOriginals(t *testing.T) {
	const gobs = 9
	var (
		r                          = rand.New(rand.NewPCG(1, 1))
		frame, inbox, unpacker     = Frame{}, Inbox{}, Unpacker{}
		packer                     Packer
		repaired, lost, manyBlocks int
	)
	for trial := range 600 {
		plan := randomPlan(r, gobs, []int{100, 100, 100, 2000}[trial%4])
		packer.Room = 20 + r.IntN(100)
		if err := packer.Pack(&frame, plan); err != nil {
			t.Fatal(err)
		}
		if plan.Codes[0].Parity > 0 && len(frame.Blocks) > 1 {
			manyBlocks++
		}
		arrivals := deliver(r, &frame, &inbox)
		dues := make([]sim.Time, gobs)
		for gob := range dues {
			dues[gob] = sim.Time(len(frame.Packets) * (gob + 4) / 8)
		}
		got, err := unpacker.Unpack(&inbox, dues)
		if err != nil {
			t.Fatal(err)
		}
		moreRepaired, moreLost := compare(t, plan, &frame, got, arrivals, dues)
		repaired, lost = repaired+moreRepaired, lost+moreLost
		inbox.Empty()
	}
	if repaired < 10 || lost < 100 || manyBlocks < 3 {
		t.Errorf("too easy: %d bundles repaired, %d lost, %d frames split into blocks", repaired, lost, manyBlocks)
	}
}

// deliver loses, repeats and reorders packets, and returns when each first arrived.
func deliver(r *rand.Rand, f *Frame, in *Inbox) []sim.Time {
	arrivals, loss := make([]sim.Time, len(f.Packets)), r.Float64()*0.2
	for i := range arrivals {
		arrivals[i] = sim.Never
	}
	for now, i := range r.Perm(len(f.Packets)) {
		if r.Float64() >= loss {
			arrivals[i] = sim.Time(now / 2)
			in.Add(f.Packets[i].Payload, arrivals[i])
		}
		if again := r.IntN(len(f.Packets)); arrivals[again] != sim.Never {
			in.Add(f.Packets[again].Payload, sim.Time(now/2))
		}
	}
	return arrivals
}

func TestParityIsAsLongAsTheLongestSourceAndPaddingIsNotSent(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	plan := &video.Plan{
		Units:   [][]byte{randomGOB(r, 0, 6), randomGOB(r, 1, 96), randomGOB(r, 2, 26)},
		Bundles: []video.Bundle{{First: 0, End: 1}, {First: 1, End: 2}, {First: 2, End: 3}}, Codes: []video.Code{{End: 3, Parity: 2}},
	}
	var f Frame
	if err := (&Packer{Room: 1000}).Pack(&f, plan); err != nil {
		t.Fatal(err)
	}
	for i, want := range []sim.Size{10, 100, 30, 100, 100} {
		if p := f.Packets[i]; p.Size != want || p.Parity != (i > 2) || i < 3 && !bytes.Equal(p.Video(), plan.Units[i]) {
			t.Errorf("packet %d: %+v, want %v", i, p, want)
		}
	}
}

func compare(t *testing.T, plan *video.Plan, frame *Frame, got [][]byte, arrivals, dues []sim.Time) (repaired, lost int) {
	t.Helper()
	for i, bundle := range plan.Bundles {
		whole := expected(frame, i, arrivals, dues[bundle.First])
		for gob := bundle.First; gob < bundle.End; gob++ {
			if whole && !bytes.Equal(got[gob], plan.Units[gob]) || !whole && got[gob] != nil {
				t.Fatalf("GOB %d: got %x, sent %x, restorable: %v", gob, got[gob], plan.Units[gob], whole)
			}
		}
		if own := frame.Needs[i].Packet; !whole {
			lost++
		} else if frame.Needs[i].Bundle == i && own != None && arrivals[own] == sim.Never {
			repaired++
		}
	}
	return repaired, lost
}

func TestASpoiltStartCodeLosesOnlyItsGOB(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	sent := [][]byte{randomGOB(r, 0, 20), randomGOB(r, 1, 20), randomGOB(r, 2, 20), randomGOB(r, 3, 20)}
	data := bytes.Join(sent, nil)
	data[len(sent[0])+1] ^= 4
	got := make([][]byte, len(sent))
	split(got, 0, data)
	if !bytes.HasPrefix(got[0], sent[0]) || got[1] != nil || !bytes.Equal(got[2], sent[2]) || !bytes.Equal(got[3], sent[3]) {
		t.Errorf("got %x, sent %x", got, sent)
	}
}

func FuzzSplit(f *testing.F) {
	f.Add([]byte{0, 0, 0x80, 1, 0, 0, 0x88, 0, 0})
	f.Fuzz(func(t *testing.T, data []byte) {
		if got := make([][]byte, 9); len(data) > 0 {
			if split(got, 0, data); !bytes.Equal(bytes.Join(got, nil), data) {
				t.Errorf("%x became %x", data, got)
			}
		}
	})
}

func TestCompleteMakesTheMissingPacketsByteForByte(t *testing.T) {
	r, unpacker, made := rand.New(rand.NewPCG(1, 4)), Unpacker{}, 0
	for trial := range 300 {
		var frame Frame
		var inbox Inbox
		if err := (&Packer{Room: 30 + r.IntN(200)}).Pack(&frame, randomPlan(r, 9, 100)); err != nil {
			t.Fatal(err)
		}
		parity := trial%2 == 0
		for i, p := range frame.Packets {
			if IsParity(p.Payload) != p.Parity {
				t.Fatalf("trial %d: packet %d is parity: %v", trial, i, p.Parity)
			}
			if parity && p.Parity || !parity && r.IntN(8) == 0 {
				continue
			}
			inbox.Add(p.Payload, 0)
			err := unpacker.Complete(&inbox, p.Payload, parity, func(m Made) {
				made++
				if want := frame.Packets[i+m.Offset]; !bytes.Equal(m.Payload, want.Payload) || m.Size != want.Size || want.Parity != parity {
					t.Fatalf("trial %d: made %+v for %+v", trial, m, want)
				}
			})
			if err != nil {
				t.Fatal(err)
			}
		}
	}
	if made < 200 {
		t.Errorf("only %d packets were made", made)
	}
}

func TestASmallFrameTakesNoMoreParityThanItsCodesHold(t *testing.T) {
	plan := &video.Plan{Units: [][]byte{{0, 0, 0x80, 1}}, Bundles: []video.Bundle{{End: 1}}, Codes: []video.Code{{End: 1, Parity: 300}}}
	var frame Frame
	if err := (&Packer{Room: 100}).Pack(&frame, plan); err != nil || len(frame.Packets) != video.MostBlockPackets {
		t.Errorf("got %d packets and %v", len(frame.Packets), err)
	}
}
