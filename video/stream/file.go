package stream

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/avc"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
	"github.com/vidsim/vidsim/video/stream/internal/frametrace"
	"github.com/vidsim/vidsim/video/stream/internal/h263file"
	"github.com/vidsim/vidsim/video/stream/internal/mpeg4"
)

const encodeAdvice = "set encode to have it encoded, or give it to a video flow"

func (s *Stream) openFile(ctx context.Context, name string, spec Spec) error {
	if strings.HasPrefix(strings.ToLower(name), "builtin:") {
		return errors.New("a built-in clip is not coded: " + encodeAdvice)
	}
	file, err := s.files.Open(name)
	if err != nil {
		return err
	}
	switch data := io.NewSectionReader(file, 0, file.Length); {
	case avc.Sniff(file.Head):
		return s.addElementary(name, H264, data, picture.Size{})
	case yuv.Holds(file):
		return errors.New("it is uncompressed video: " + encodeAdvice)
	case h263file.Sniff(file.Head):
		return s.addElementary(name, H263, data, picture.Size{})
	case frametrace.Sniff(file.Head):
		track, err := frametrace.Read(file, frametrace.Options{Pattern: spec.Pattern})
		if err == nil {
			s.add(name, Trace, track)
		}
		return err
	case file.IsText():
		return fmt.Errorf("it holds text, but not an EvalVid or Arizona State frame trace: %w", frametrace.Mismatch(file.Head))
	}
	return s.openContainer(ctx, name, spec.FrameRate)
}

// fillTemporary returns a file that write has filled, and that lasts until the stream is closed.
func (s *Stream) fillTemporary(write func(io.Writer) error) (*io.SectionReader, error) {
	file, err := s.files.CreateTemporary()
	if err != nil {
		return nil, err
	}
	if err := write(file); err != nil {
		return nil, err
	}
	length, err := file.Seek(0, io.SeekEnd)
	return io.NewSectionReader(file, 0, length), err
}

// addElementary indexes a bare stream. Only MPEG-4 needs to be told its size.
func (s *Stream) addElementary(name string, codec Codec, data *io.SectionReader, size picture.Size) (err error) {
	var track coded.Track
	switch codec {
	case H264:
		track, err = avc.Open(data, data.Size())
	case H263:
		track, err = h263file.Open(data)
	default:
		track, err = mpeg4.Open(data, size)
	}
	if err != nil {
		return err
	}
	s.add(name, codec, track)
	return yuv.CheckSize(track.Index().Size)
}

func (s *Stream) add(name string, codec Codec, track coded.Track) {
	index := track.Index()
	v := &version{name: name, codec: codec, track: track, frames: index.Frames}
	if isUsable(index.FrameRate) {
		v.rate = index.FrameRate
	}
	s.versions = append(s.versions, v)
	s.warn(name, index.Warnings...)
}
