package record

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// A stored recording is a line with the signature and the format, a line of
// JSON, and then the strips of each video, shown before source, each after its
// length in four bytes, high byte first.
const (
	signature = "vidsim recording "
	format    = 1
)

func (r *Recording) encode() ([]byte, error) {
	header, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	data := fmt.Appendf(nil, "%s%d\n%s\n", signature, format, header)
	for _, video := range r.Videos {
		for _, strip := range slices.Concat(video.Film.Shown, video.Film.Source) {
			data = append(binary.BigEndian.AppendUint32(data, uint32(len(strip))), strip...)
		}
	}
	return data, nil
}

// Decode reads what Recorder.Bytes gave. The strips refer to data.
func Decode(data []byte) (*Recording, error) {
	first, rest, _ := bytes.Cut(data, []byte("\n"))
	number, signed := bytes.CutPrefix(first, []byte(signature))
	version, err := strconv.Atoi(string(number))
	if !signed || err != nil {
		return nil, errors.New("it is not a recording")
	}
	if version != format {
		return nil, fmt.Errorf("it has format %d, and this vidsim reads format %d", version, format)
	}
	header, rest, _ := bytes.Cut(rest, []byte("\n"))
	r := new(Recording)
	if err := json.Unmarshal(header, r); err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	for i := range r.Videos {
		film := &r.Videos[i].Film
		for _, strips := range []*[][]byte{&film.Shown, &film.Source} {
			if *strips, rest, err = cutStrips(rest, film.Strips); err != nil {
				return nil, err
			}
		}
	}
	if len(rest) > 0 || !r.consistent() {
		return nil, errors.New("it is damaged: its parts disagree")
	}
	return r, nil
}

func cutStrips(data []byte, count int) (strips [][]byte, rest []byte, err error) {
	for range count {
		if len(data) < 4 || int64(binary.BigEndian.Uint32(data)) > int64(len(data)-4) {
			return nil, nil, errors.New("it is cut short")
		}
		end := 4 + int(binary.BigEndian.Uint32(data))
		strips, data = append(strips, data[4:end]), data[end:]
	}
	return strips, data, nil
}

// consistent checks what readers rely on to index and divide.
func (r *Recording) consistent() bool {
	return r.Duration > 0 &&
		!slices.ContainsFunc(r.Queues, func(q Queue) bool { return q.Step <= 0 || len(q.Mean) != len(q.Peak) }) &&
		!slices.ContainsFunc(r.Videos, func(v Video) bool { return !v.consistent() })
}

func (v *Video) consistent() bool {
	if v.FrameRate <= 0 || slices.ContainsFunc(v.Spans, func(s Span) bool { return s.Frames <= 0 || len(s.Classes) != len(v.Classes) }) {
		return false
	}
	f := &v.Film
	if f.Pictures == 0 {
		return f.Strips == 0
	}
	if len(f.Regions) > 0 && (len(f.Regions) != f.Pictures || f.RegionColumns <= 0) {
		return false
	}
	return min(f.Pictures, f.Stride, f.Shrink, f.PerStrip, f.Pitch, v.Width, v.Height) > 0 && f.Strips == ceilDiv(f.Pictures, f.PerStrip) &&
		len(f.PSNR) == len(f.Concealed) && f.Pictures == ceilDiv(len(f.PSNR), f.Stride)
}

func ceilDiv[T ~int | ~int64](a, b T) T { return (a + b - 1) / b }
