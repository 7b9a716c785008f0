package mpeg4

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/video/picture"
)

const configuration, group = "\x00\x00\x01\x20size", "\x00\x00\x01\xB3time"

func vop(codingType byte) string {
	return string(pictureStart) + string([]byte{codingType<<6 | 1}) + "data"
}

func TestIndex(t *testing.T) {
	i, p, b := vop(0), vop(1), vop(2)
	track, err := Open(strings.NewReader(configuration+group+i+p+b+b+group+i+b+i+vop(3)), picture.Size{})
	if err != nil {
		t.Fatal(err)
	}
	const want = "[{I true 0 25B []} {P false 3 9B [1]} {B false 1 9B [2 1]} {B false 2 9B [3 2]} " +
		"{I false 5 17B []} {B false 4 9B [4 1]} {I true 6 9B []} {P false 7 9B [1]}]"
	if got := fmt.Sprint(track.Index().Frames); got != want || string(track.Configuration()) != configuration {
		t.Errorf("the frames are %s, and the configuration %q", got, track.Configuration())
	}
}

func TestRebuildResumesAtAMarker(t *testing.T) {
	p := vop(1)
	// Bars part the payloads, and an empty one is missing.
	for sent, want := range map[string]string{
		p + "|more":                p + "more",
		p + "||more":               p,
		p + "||mo\x00|\x00\x80re|": p + "\x00\x00\x80re",
		"|mo\x00\x00\x80re":        "",
		configuration + "||more":   "",
		"|ze" + p:                  p,
	} {
		var payloads [][]byte
		for piece := range strings.SplitSeq(sent, "|") {
			payloads = append(payloads, append([]byte(nil), piece...))
		}
		if got := string(Rebuild([]byte("before"), payloads)); got != "before"+want {
			t.Errorf("%q gives %q, want %q", sent, got, want)
		}
	}
}
