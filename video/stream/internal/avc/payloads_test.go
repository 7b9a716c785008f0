package avc

import (
	"bytes"
	"slices"
	"testing"

	"github.com/pion/rtp/codecs"
	"pgregory.net/rapid"
)

func drawUnit(t *rapid.T) []byte {
	header := byte(rapid.IntRange(0, 3).Draw(t, "priority")<<5) | rapid.SampledFrom([]byte{1, 5, 6, 7, 8, 9, 12}).Draw(t, "type")
	length := rapid.OneOf(rapid.IntRange(1, 40), rapid.IntRange(1, 400)).Draw(t, "length")
	unit := []byte{header}
	for i := range length {
		unit = append(unit, byte(1+(i+length)%255))
	}
	return unit
}

func annexB(units [][]byte) []byte {
	var stream []byte
	for _, unit := range units {
		stream = append(append(stream, 0, 0, 0, 1), unit...)
	}
	return stream
}

func TestPionReadsThePayloadsAndALossCostsItsOwnUnits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sent, room := rapid.SliceOfN(rapid.Custom(drawUnit), 1, 8).Draw(t, "units"), rapid.IntRange(32, 120).Draw(t, "room")
		payloads := pack(sent, room)
		var pion codecs.H264Packet
		var read, kept [][]byte
		intact := true
		for i, payload := range payloads {
			stream, err := pion.Unmarshal(payload)
			if err != nil || len(payload) > room {
				t.Fatalf("a payload of %d bytes: %v", len(payload), err)
			}
			completed := slices.Collect(units(stream))
			if len(completed) > 1 && slices.ContainsFunc(completed, isSlice) {
				t.Fatal("a slice shares a packet")
			}
			if rapid.IntRange(0, 5).Draw(t, "fate") == 5 {
				payloads[i], intact = nil, false
			}
			if read = append(read, completed...); intact {
				kept = append(kept, completed...)
			}
			intact = intact || len(completed) > 0
		}
		if !slices.EqualFunc(read, sent, bytes.Equal) {
			t.Fatalf("pion reads %x", read)
		}
		if !slices.ContainsFunc(kept, isSlice) {
			kept = nil
		}
		if got := Rebuild([]byte("before"), payloads); string(got) != "before"+string(annexB(kept)) {
			t.Fatalf("rebuilt %x, want %x", got, annexB(kept))
		}
	})
}

func isSlice(unit []byte) bool { return unit[0]&31 <= 5 }

func TestPacketLayout(t *testing.T) {
	got := pack([][]byte{{0x06, 1}, {0x67, 2}, {0x28, 3}, {0x65, 1, 2, 3, 4, 5, 6, 7, 8}, {0x41, 1, 2, 3, 4, 5, 6, 7, 8, 9}}, 9)
	want := [][]byte{
		{0x78, 0, 2, 0x06, 1, 0, 2, 0x67, 2}, {0x28, 3}, {0x65, 1, 2, 3, 4, 5, 6, 7, 8},
		{0x5c, 0x81, 1, 2, 3, 4, 5, 6, 7}, {0x5c, 0x41, 8, 9},
	}
	if !slices.EqualFunc(got, want, bytes.Equal) {
		t.Errorf("got %x, want %x", got, want)
	}
}
