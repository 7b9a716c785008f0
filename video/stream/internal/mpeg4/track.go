// Package mpeg4 indexes MPEG-4 Visual (ISO/IEC 14496-2) elementary streams, the
// format of EvalVid's older clips, and cuts them into RFC 6416 payloads.
package mpeg4

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// The start codes of a group of pictures, and of a picture (a VOP).
const groupCode, pictureCode = 0xB3, 0xB6

var (
	pictureStart = []byte{0, 0, 1, pictureCode}
	// types follow vop_coding_type. The last is a sprite, which is predicted like a P-frame.
	types = [4]coded.Type{coded.I, coded.P, coded.B, coded.P}
)

// A Track is an elementary stream. A frame is a picture and the headers before it.
type Track struct {
	file          io.ReaderAt
	index         coded.Index
	bounds        []int64 // where each frame starts, and the last ends
	configuration []byte
}

// Open indexes a stream whose container gave its size.
func Open(file io.ReaderAt, size picture.Size) (*Track, error) {
	t := &Track{file: file, index: coded.Index{Size: size}, bounds: []int64{0}}
	if err := t.scan(); err != nil {
		return nil, err
	}
	if len(t.index.Frames) == 0 {
		return nil, errors.New("it holds no MPEG-4 pictures")
	}
	link(t.index.Frames)
	first, err := t.read(0)
	if err != nil {
		return nil, err
	}
	first, _, _ = bytes.Cut(first, pictureStart)
	first, _, _ = bytes.Cut(first, []byte{0, 0, 1, groupCode})
	t.configuration = bytes.Clone(first)
	return t, nil
}

func (t *Track) scan() error {
	input := bufio.NewReader(io.NewSectionReader(t.file, 0, math.MaxInt64))
	recent, inPicture := uint64(math.MaxUint64), false
	for at := int64(0); ; at++ {
		b, err := input.ReadByte()
		if errors.Is(err, io.EOF) {
			t.bounds = append(t.bounds[:len(t.index.Frames)], at)
			break
		}
		if err != nil {
			return err
		}
		// Look one byte past each start code, where a picture has its type.
		if recent = recent<<8 | uint64(b); recent>>16&0xFFFFFF != 1 {
			continue
		}
		if inPicture {
			t.bounds = append(t.bounds, at-4)
		}
		if inPicture = byte(recent>>8) == pictureCode; inPicture {
			t.index.Frames = append(t.index.Frames, coded.Frame{Type: types[b>>6]})
		}
	}
	for n := range t.index.Frames {
		t.index.Frames[n].Size = sim.Size(t.bounds[n+1] - t.bounds[n])
	}
	return nil
}

// link orders the frames and finds their parents. B-frames lie between the last
// two other frames, and nothing is predicted from them.
func link(frames []coded.Frame) {
	var anchors []int
	for n := range frames {
		frame := &frames[n]
		frame.Display, frame.Key = n, frame.Type == coded.I
		for _, anchor := range anchors[max(0, len(anchors)-int(frame.Type)):] {
			frame.Parents = append(frame.Parents, n-anchor)
		}
		if frame.Type != coded.B {
			anchors = append(anchors, n)
		} else if len(anchors) > 0 {
			later := &frames[anchors[len(anchors)-1]]
			frame.Display, later.Display = n-1, n
			later.Key = later.Key && len(anchors) == 1
		}
	}
}

func (t *Track) read(frame int) ([]byte, error) {
	data := make([]byte, t.bounds[frame+1]-t.bounds[frame])
	if _, err := t.file.ReadAt(data, t.bounds[frame]); err != nil {
		return nil, fmt.Errorf("reading frame %d: %w", frame, err)
	}
	return data, nil
}

// Index describes the track.
func (t *Track) Index() *coded.Index { return &t.index }

// Payloads cuts a frame into pieces that are all full but the last.
func (t *Track) Payloads(frame, room int) ([][]byte, error) {
	data, err := t.read(frame)
	return slices.Collect(slices.Chunk(data, room)), err
}

// Configuration returns the headers that a receiver knows beforehand.
func (t *Track) Configuration() []byte { return t.configuration }

// Rebuild appends what a decoder can use of a frame: nothing without the
// picture's header, and after a gap only what follows a resync marker.
func Rebuild(dst []byte, payloads [][]byte) []byte {
	start := len(dst)
	for first := true; len(payloads) > 0; first = false {
		gap := slices.IndexFunc(payloads, func(p []byte) bool { return p == nil })
		if gap < 0 {
			gap = len(payloads)
		}
		run := slices.Concat(payloads[:gap]...)
		payloads = payloads[min(gap+1, len(payloads)):]
		if first {
			dst = append(dst, run...)
		} else if marker := bytes.Index(run, []byte{0, 0}); marker >= 0 && bytes.Contains(dst[start:], pictureStart) {
			dst = append(dst, run[marker:]...)
		} else if header := bytes.Index(run, pictureStart); header >= 0 {
			dst = append(dst[:start], run[header:]...)
		}
	}
	if !bytes.Contains(dst[start:], pictureStart) {
		return dst[:start]
	}
	return dst
}
