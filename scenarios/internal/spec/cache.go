package spec

import (
	"io"
	"path/filepath"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/scenarios/internal/tracefile"
	"github.com/vidsim/vidsim/video/source"
	"github.com/vidsim/vidsim/video/stream"
)

// A cache holds what has been made of each file, so that all links and cases share it.
type cache[T any] map[string]cached[T]

type cached[T any] struct {
	value T
	err   error
}

func (c *cache[T]) get(name string, build func() (T, error)) (T, error) {
	entry, known := (*c)[name]
	if !known {
		if *c == nil {
			*c = cache[T]{}
		}
		entry.value, entry.err = build()
		(*c)[name] = entry
	}
	return entry.value, entry.err
}

// load returns the zero value after a mistake.
func (c *cache[T]) load(f field, name string, build func() (T, error)) T {
	value, err := c.get(name, build)
	if err != nil {
		f.errorf("%s: %v", name, err)
	}
	return value
}

func (c *cache[T]) loadFile(f field, parse func(text string) (T, error)) (value T) {
	path := filePath(f)
	if path == "" {
		return value
	}
	return c.load(f, filepath.Clean(path), func() (T, error) {
		text, err := tracefile.Read(path)
		if err != nil {
			return value, err
		}
		return parse(text)
	})
}

// A library holds what has been made of files.
type library struct {
	clips      map[source.Spec]opened[*source.Clip]
	streams    map[string]opened[*stream.Stream]
	traces     cache[*links.Trace]
	patterns   [2]cache[[]bool] // by the digit that marks a loss
	recordings cache[loss.Recording]
	// videos are the clips and streams that are open.
	videos []io.Closer
}

func newLibrary() *library {
	return &library{clips: map[source.Spec]opened[*source.Clip]{}, streams: map[string]opened[*stream.Stream]{}}
}
