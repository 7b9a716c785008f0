package stream

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/vidsim/vidsim/video/internal/ffmpeg"
	"github.com/vidsim/vidsim/video/internal/yuv"
)

// maxTrial is the most frames that are decoded to see whether a file is cut off.
const maxTrial = 300

// brokenPicture is how ffmpeg's decoders say that a picture's data is bad or ends early.
var brokenPicture = regexp.MustCompile(`error while decoding MB|Error at MB|damaged|overreading`)

// tryDecoder makes sure that ffmpeg can decode each encoding, and learns the
// range of the pictures, which they keep.
func (s *Stream) tryDecoder(ctx context.Context) error {
	s.form.Size = s.Size()
	if s.Codec() == H263 {
		return nil
	}
	for _, v := range s.versions {
		if err := s.tryEnding(ctx, v); err != nil {
			return named(v.name, err)
		}
	}
	return nil
}

// tryEnding decodes from the last key frame on, because nothing else shows that a bare stream is cut off.
func (s *Stream) tryEnding(ctx context.Context, v *version) error {
	from, to := len(v.frames)-1, len(v.frames)
	for from > 0 && !v.frames[from].Key {
		from--
	}
	if to-from > maxTrial {
		to = from + 1
	}
	decoder, err := newSpooledDecoder(v, ffmpeg.Form{})
	if err != nil {
		return err
	}
	defer decoder.Close()
	err = v.feed(decoder, from, to)
	for err == nil {
		_, _, err = decoder.Next(ctx)
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	header := decoder.player.Header
	if header.Format.Size != s.Size() {
		return fmt.Errorf("its headers say %v, but ffmpeg decodes it as %v", s.Size(), header.Format.Size)
	}
	if complaint := decoder.player.Complaint(); brokenPicture.MatchString(complaint) {
		s.warn(v.name, "its end is cut off or damaged; ffmpeg says: "+complaint)
	}
	s.form.Range = cmp.Or(header.Range, yuv.Limited)
	return nil
}
