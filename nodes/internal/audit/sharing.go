package audit

import (
	"bytes"
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/scratch"
)

// received is what a receiver had of one frame.
type received struct {
	number, encoding int
	units            [][]byte
}

func (r received) equal(other received) bool {
	return r.encoding == other.encoding && slices.EqualFunc(r.units, other.units, func(a, b []byte) bool {
		return (a == nil) == (b == nil) && bytes.Equal(a, b)
	})
}

// A sharing lets receivers that have had the same frames so far use one decoder, of type D,
// and one verdict on each picture, of type V. One that parts from the others gets a new
// decoder and plays it their common past, so that no decoder need be copied.
type sharing[D, V any] struct {
	fresh  func() (D, error)
	decode func(D, received) error
	judge  func(d D, frame int) (V, error)

	viewers int
	// start is nil once a frame has come, so that a past that nobody shares is freed.
	start *moment[D, V]
	// passed counts, for each frame, the viewers that have taken it.
	passed []int
}

// A moment is the end of one history of frames.
type moment[D, V any] struct {
	received
	before  *moment[D, V]
	after   []*moment[D, V]
	viewers int
	verdict V
	// decoder is nil once it has moved on.
	decoder *D
}

// A viewer is one receiver's place in a sharing.
type viewer[D, V any] struct {
	*sharing[D, V]
	// at is nil once no other receiver can have the same history.
	at      *moment[D, V]
	decoder *D
}

// newViewer must be called before any takes a frame.
func (s *sharing[D, V]) newViewer() *viewer[D, V] {
	if s.viewers++; s.start == nil {
		s.start = new(moment[D, V])
	}
	return &viewer[D, V]{sharing: s, at: s.start}
}

// take returns the verdict on the next frame, whose units it does not keep.
func (v *viewer[D, V]) take(frame received) (verdict V, err error) {
	if v.start = nil; v.at != nil && v.alone(frame.number) {
		if v.decoder, err = v.decoderAt(v.at); err != nil {
			return verdict, err
		}
		v.at = nil
	}
	if v.at == nil {
		return v.play(*v.decoder, frame)
	}
	if frame.number == len(v.passed) {
		v.passed = append(v.passed, 0)
	}
	v.passed[frame.number]++
	next, err := v.follow(v.at, frame)
	if err != nil {
		return verdict, err
	}
	next.viewers++
	v.at, v.decoder = next, next.decoder
	return next.verdict, nil
}

func (v *viewer[D, V]) alone(nextFrame int) bool {
	return v.viewers == 1 || v.at.viewers == 1 && v.passed[nextFrame-1] == v.viewers
}

// follow returns the moment to which a frame leads, and makes it if no viewer has yet.
func (s *sharing[D, V]) follow(at *moment[D, V], frame received) (next *moment[D, V], err error) {
	for _, next := range at.after {
		if next.equal(frame) {
			return next, nil
		}
	}
	frame.units = scratch.Cloned(frame.units)
	next = &moment[D, V]{received: frame, before: at}
	if next.decoder, err = s.decoderAt(at); err != nil {
		return nil, err
	}
	at.after = append(at.after, next)
	next.verdict, err = s.play(*next.decoder, frame)
	return next, err
}

func (s *sharing[D, V]) play(decoder D, frame received) (verdict V, err error) {
	if err := s.decode(decoder, frame); err != nil {
		return verdict, err
	}
	return s.judge(decoder, frame.number)
}

// decoderAt takes a moment's decoder, or else brings a new one up to it.
func (s *sharing[D, V]) decoderAt(at *moment[D, V]) (*D, error) {
	if decoder := at.decoder; decoder != nil {
		at.decoder = nil
		return decoder, nil
	}
	var past []received
	for ; at.before != nil; at = at.before {
		past = append(past, at.received)
	}
	decoder, err := s.fresh()
	for i := len(past) - 1; i >= 0 && err == nil; i-- {
		err = s.decode(decoder, past[i])
	}
	return &decoder, err
}
