package h263

import (
	"bytes"
	"io"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
)

// decodeStream decodes an undamaged stream of one size from any encoder that uses no optional
// modes. So it also takes what a Parser refuses, since packets could not be decoded alone: any
// GFID, GOB headers that are not aligned to bytes, and rounding type 1.
func decodeStream(t testing.TB, stream []byte) (pictures []*picture.Picture) {
	t.Helper()
	var d *Decoder
	var header pictureHeader
	for scanner := NewScanner(bytes.NewReader(stream)); scanner.Scan(); {
		r := bitReader{bytes: scanner.Bytes()}
		var err error
		if header, err = readPictureHeader(&r, header); err != nil {
			t.Fatalf("picture %d: %v", len(pictures), err)
		}
		if d == nil {
			d = NewDecoder(mustLayout(t, header.size))
		}
		d.begin()
		decodePicture(d, r, header)
		if gob := slices.Index(d.decoded, false); gob >= 0 {
			t.Fatalf("picture %d: GOB %d is missing or illegal", len(pictures), gob)
		}
		pictures = append(pictures, videotest.Clone(d.frames.current))
	}
	return pictures
}

// decodePicture decodes each segment that follows a picture's header.
func decodePicture(d *Decoder, r bitReader, header pictureHeader) {
	decode := func(r bitReader, gob, quantizer int) {
		first, _ := d.layout.Blocks(gob)
		s := segment{first, quantizer, header.intra}
		if d.decodeSegment(r, gob, s); header.roundDown {
			roundDown(d, r, s)
		}
	}
	decode(r, 0, header.quantizer)
	for seekStartCode(&r) {
		if h, ok := readGOBHeader(&r); ok && h.number < d.layout.GOBs {
			decode(r, h.number, h.quantizer)
		}
	}
}

// roundDown decodes a segment's inter macroblocks again, with rounding type 1.
func roundDown(d *Decoder, r bitReader, s segment) {
	m := &macroblock{quantizer: s.quantizer}
	for block := s.first; block < d.layout.BlockCount() && !endsSegment(&r); block++ {
		if readMacroblock(&r, m, d.layout.predictVector(d.vectors, block, s.first), s.intraPicture) && m.mode == Inter {
			column, row := d.layout.position(block)
			plainPredict(d.frames.current, d.frames.reference, column, row, m.vector, 1)
			d.frames.addBlocks(column, row, m)
		}
	}
}

// playStream does with any bytes what is done with a stored stream, and returns the pictures that a Parser accepts.
func playStream(t *testing.T, layout Layout, stream io.Reader) (accepted int) {
	d, parser := NewDecoder(layout), Parser{}
	for scanner := NewScanner(stream); scanner.Scan(); {
		d.DecodeSegments(scanner.Bytes())
		h, at, err := parser.Parse(scanner.Bytes())
		switch {
		case at < 0 || at > len(scanner.Bytes()):
			t.Fatalf("%v, at byte %d of %d", err, at, len(scanner.Bytes()))
		case err != nil || h.Size != layout.CodedSize():
		case slices.Contains(d.decoded, false):
			t.Fatalf("a picture was accepted, but only these GOBs decode: %v", d.decoded)
		default:
			accepted++
		}
	}
	return accepted
}

func TestStreamSurvivesDamage(t *testing.T) {
	layout, coded := smallCoding(t)
	stream := coded.stream()
	if got := playStream(t, layout, iotest.OneByteReader(bytes.NewReader(slices.Concat([]byte("junk"), stream)))); got != 3 {
		t.Fatalf("%d of 3 sound pictures were accepted", got)
	}
	for bit := range 8 * len(stream) {
		damaged := slices.Clone(stream)
		damaged[bit/8] ^= 1 << (bit % 8)
		playStream(t, layout, bytes.NewReader(damaged))
	}
	for length := range stream {
		playStream(t, layout, bytes.NewReader(stream[:length]))
	}
}

func FuzzParser(f *testing.F) {
	layout, coded := smallCoding(f)
	f.Add(coded.stream())
	size := standardSizes[0]
	f.Add(encode(f, Config{Layout: mustLayout(f, size), FrameRate: fps, HalfPixel: true}, moving(size, 2, 1), 31, plainInter(31)).stream())
	f.Fuzz(func(t *testing.T, stream []byte) { playStream(t, layout, bytes.NewReader(stream)) })
}
