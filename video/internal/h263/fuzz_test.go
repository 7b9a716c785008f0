package h263

import (
	"bytes"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/internal/videotest"
)

// unitBreak parts the units in the fuzzer's input.
var unitBreak = []byte("\xff|\xff")

func FuzzSliceDecoder(f *testing.F) {
	layout, _ := smallCoding(f)
	config := Config{Layout: layout, FrameRate: fps, HalfPixel: true}
	slicings := []Slicing{{Bytes: 60}, {Bytes: 60, Dispersed: true}, {Bytes: 60, Partitioned: true}, {Bytes: 60, Dispersed: true, Partitioned: true}}
	var intact []slicedPicture
	for kind, slicing := range slicings {
		pictures := slice(config, slicing, moving(layout.Size, 2, 1), 2, randomChoices(1))
		for _, p := range pictures {
			f.Add(bytes.Join(unitsOf(p.slices, nil), unitBreak), uint8(kind))
		}
		intact = append(intact, pictures[0])
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		kind, units := int(choice)%len(slicings), bytes.Split(data, unitBreak)
		d := NewSliceDecoder(layout, slicings[kind])
		d.Decode(units)
		d.Decode(units[1:])
		if !videotest.SamePixels(d.Decode(unitsOf(intact[kind].slices, nil)), intact[kind].reconstruction) {
			t.Error("an I picture did not wipe out the damage")
		}
	})
}

func FuzzEnhancedDecoder(f *testing.F) {
	layout, _ := smallCoding(f)
	config, sources := Config{Layout: layout, FrameRate: fps, HalfPixel: true}, moving(layout.Size, 3, 1)
	for _, c := range enhanceRandomly(f, config, sources, 0, enhancedModes, newRandom(1)) {
		f.Add(bytes.Join(c.gobs, unitBreak))
	}
	upward := enhanceRandomly(f, config, sources[:1], 0, []Mode{Upward}, newRandom(1))[0]
	f.Fuzz(func(t *testing.T, data []byte) {
		for part := range Segments(data) {
			Identify(part)
		}
		d, gobs := NewEnhancedDecoder(layout), bytes.Split(data, unitBreak)
		d.Decode(upward.base, gobs)
		d.Decode(upward.base, slices.Concat(gobs, gobs))
		if !videotest.SamePixels(d.Decode(upward.base, upward.gobs), upward.enhanced) {
			t.Error("a picture predicted from the base layer alone did not wipe out the damage")
		}
	})
}
