package source

import (
	"errors"
	"io"
	"os"
	"sync"

	"github.com/vidsim/vidsim/video/internal/files"
	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
)

// A cache makes each costly frame once and keeps it in a temporary file, so
// that it is the system's page cache, not our heap, that grows. Every frame has
// a slot: its samples, then a byte that is 1 once they have been written.
type cache struct {
	costly    frames
	file      *os.File
	slotBytes int64
	stripes   [64]stripe
	buffers   sync.Pool
}

// A stripe guards the slots whose numbers share a remainder.
type stripe struct {
	sync.Mutex
	written [1]byte
}

// cache makes the clip read costly frames through a cache.
func (c *Clip) cache(costly frames) error {
	file, err := c.files.CreateTemporary()
	if err != nil {
		return err
	}
	c.frames = &cache{
		costly: costly, file: file.File, slotBytes: yuv.I420(c.size).FrameBytes() + 1,
		buffers: sync.Pool{New: func() any { return new([]byte) }},
	}
	return nil
}

func (c *cache) Read(frame int, into *picture.Picture) error {
	made, err := c.makeIfAbsent(frame, into)
	if made || err != nil {
		return err
	}
	return yuv.ReadI420(c.file, int64(frame)*c.slotBytes, into)
}

func (c *cache) makeIfAbsent(frame int, into *picture.Picture) (made bool, err error) {
	s, slot := &c.stripes[frame%len(c.stripes)], int64(frame)*c.slotBytes
	s.Lock()
	defer s.Unlock()
	n, err := c.file.ReadAt(s.written[:], slot+c.slotBytes-1)
	if err != nil && !errors.Is(err, io.EOF) {
		return false, err
	}
	if n == 1 && s.written[0] == 1 {
		return false, nil
	}
	if err := c.costly.Read(frame, into); err != nil {
		return false, err
	}
	buffer := c.buffers.Get().(*[]byte)
	defer c.buffers.Put(buffer)
	*buffer = append(yuv.AppendI420((*buffer)[:0], into), 1)
	_, err = c.file.WriteAt(*buffer, slot)
	return true, files.ExplainTemporary(err)
}
