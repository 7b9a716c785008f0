package stream

import (
	"bytes"
	"slices"

	"github.com/vidsim/vidsim/video/stream/internal/avc"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
	"github.com/vidsim/vidsim/video/stream/internal/h263file"
	"github.com/vidsim/vidsim/video/stream/internal/mpeg4"
)

var (
	startCode = []byte{0, 0, 0, 1}
	// delimiter is an H.264 access unit delimiter, but for its last byte.
	delimiter = []byte{0, 0, 0, 1, 9}
)

// A rebuilder turns what arrived of each frame back into an elementary stream.
type rebuilder struct {
	unit, headers []byte
	known         []byte // the headers that the decoder was last given
	patcher       avc.Patcher
}

// rebuild returns nothing for a frame that is lost. The result holds until the next call.
func (r *rebuilder) rebuild(frame coded.Received) []byte {
	r.unit, r.headers = r.unit[:0], r.headers[:0]
	if !slices.ContainsFunc(frame.Payloads, func(p []byte) bool { return p != nil }) {
		return nil
	}
	switch track := frame.Track.(type) {
	case *avc.Track:
		r.unit = avc.Rebuild(r.unit, frame.Payloads)
		r.headers = appendSets(r.headers, track, frame.Frame)
	case *mpeg4.Track:
		r.unit, r.headers = mpeg4.Rebuild(r.unit, frame.Payloads), append(r.headers, track.Configuration()...)
	case *h263file.Track:
		r.unit = h263file.Rebuild(r.unit, frame.Payloads)
	}
	if len(r.unit) > 0 && !bytes.Equal(r.headers, r.known) {
		r.insertHeaders()
	}
	return r.unit
}

// insertHeaders gives the decoder what a receiver knows out of band.
func (r *rebuilder) insertHeaders() {
	r.known = append(r.known[:0], r.headers...)
	at := 0
	if bytes.HasPrefix(r.unit, delimiter) {
		at = min(len(delimiter)+1, len(r.unit))
	}
	if !bytes.Contains(r.unit, r.headers) {
		r.unit = slices.Insert(r.unit, at, r.headers...)
	}
}

func appendSets(dst []byte, track *avc.Track, frame int) []byte {
	for _, set := range track.ParameterSets(frame) {
		dst = append(append(dst, startCode...), set...)
	}
	return dst
}

// standIns is told of every frame, and returns those that a decoder needs in place of a lost one.
func (r *rebuilder) standIns(frame coded.Received, lost bool) [][]byte {
	track, ok := frame.Track.(*avc.Track)
	if !ok {
		return nil
	}
	units := r.patcher.Next(track, frame.Frame, lost)
	if len(units) > 0 {
		// The sequence may be a new one, and the stand-ins may overwrite a picture parameter set.
		units[0], r.known = append(appendSets(nil, track, frame.Frame), units[0]...), r.known[:0]
	}
	return units
}
