package h263file

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// scan parses every picture of a file, so that no fault shows only during a run.
func scan(file io.ReaderAt) (coded.Index, []int64, error) {
	r := bufio.NewReaderSize(io.NewSectionReader(file, 0, math.MaxInt64), 1<<16)
	if head, err := r.Peek(4); err != nil && !errors.Is(err, io.EOF) {
		return coded.Index{}, nil, fmt.Errorf("byte 0: %w", err)
	} else if !Sniff(head) {
		return coded.Index{}, nil, errors.New("byte 0: not raw H.263, which begins with a picture header")
	}
	var x indexer
	if err := x.addAll(h263.NewScanner(r)); err != nil {
		return coded.Index{}, nil, err
	}
	if !x.index.Frames[0].Key {
		x.index.Warnings = append(x.index.Warnings, "the first frame is a P frame, so it is predicted from grey")
	}
	setTiming(&x.index, x.first, x.ticks)
	return x.index, x.offsets, nil
}

type indexer struct {
	index       coded.Index
	offsets     []int64
	ticks       []int64 // since the first frame
	end         int64
	first, last h263.Header
}

func (x *indexer) addAll(pictures *bufio.Scanner) error {
	var parser h263.Parser
	for pictures.Scan() {
		frame := len(x.offsets)
		h, at, err := parser.Parse(pictures.Bytes())
		if errors.Is(err, h263.ErrCutOff) && frame > 0 && !pictures.Scan() && pictures.Err() == nil {
			x.index.Warnings = append(x.index.Warnings, fmt.Sprintf("byte %d: the last frame is cut off, and is left out", x.end))
			return nil
		}
		if err == nil {
			err = x.add(h, len(pictures.Bytes()))
		}
		if err != nil {
			return fmt.Errorf("byte %d: frame %d: %w", x.end+int64(at), frame, err)
		}
	}
	switch err := pictures.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return fmt.Errorf("byte %d: frame %d is longer than any H.263 picture can be", x.end, len(x.offsets))
	case err != nil:
		return fmt.Errorf("byte %d: %w", x.end, err)
	default:
		return nil
	}
}

// previousFrame is the Parents of every P frame.
var previousFrame = []int{1}

func (x *indexer) add(h h263.Header, length int) error {
	n, ticks := len(x.offsets), int64(0)
	frame := coded.Frame{Type: coded.P, Key: h.Intra, Display: n, Size: sim.Size(length)}
	switch {
	case n == 0:
		x.first, x.index.Size = h, h.Size
	case h.Size != x.first.Size:
		return fmt.Errorf("the picture size changes from %v to %v", x.first.Size, h.Size)
	case h.Clock != x.first.Clock || h.Period != x.first.Period:
		return errors.New("the picture clock changes")
	default:
		ticks = x.ticks[n-1] + int64((h.Ticks-x.last.Ticks+h.Period)%h.Period)
	}
	if h.Intra {
		frame.Type = coded.I
	} else if n > 0 {
		frame.Parents = previousFrame
	}
	x.index.Frames, x.offsets, x.ticks = append(x.index.Frames, frame), append(x.offsets, x.end), append(x.ticks, ticks)
	x.end, x.last = x.end+int64(length), h
	return nil
}
