package yuv

import (
	"bytes"
	"context"

	"github.com/vidsim/vidsim/video/internal/files"
	"github.com/vidsim/vidsim/video/picture"
)

// Holds reports whether a file is y4m by its first bytes, or raw I420 by its name.
func Holds(file *files.Input) bool { return isY4M(file) || isRawName(file.Name()) }

func isY4M(file *files.Input) bool { return bytes.HasPrefix(file.Head, []byte(Signature)) }

// Open opens a file that Holds frames. A raw one has the given rate, and the given size unless its name has one.
func Open(ctx context.Context, file *files.Input, rawSize picture.Size, rawRate picture.FrameRate) (*File, error) {
	if isY4M(file) {
		return openY4M(ctx, file, file.Length)
	}
	raw, err := openRaw(file, file.Length, file.Name(), rawSize)
	if err == nil {
		raw.FrameRate = rawRate
	}
	return raw, err
}
