package h263

import (
	"testing"

	"github.com/vidsim/vidsim/video/picture"
)

// A senderLoop does to each picture all that a sender and its receiver do.
type senderLoop struct {
	layout  Layout
	encoder *Encoder
	decoder *Decoder
	drift   [256]float32
	modes   []Mode
	gobs    [][]byte
	frames  int
}

func newSenderLoop(config Config) *senderLoop {
	layout := config.Layout
	l := &senderLoop{layout: layout, encoder: NewEncoder(config), decoder: NewDecoder(layout)}
	l.modes, l.gobs = make([]Mode, layout.BlockCount()), make([][]byte, layout.GOBs)
	for gob := range l.gobs {
		l.gobs[gob] = make([]byte, 0, 1<<14)
	}
	random := newRandom(1)
	for i := range l.drift {
		l.drift[i] = float32(random.NormFloat64())
	}
	return l
}

func (l *senderLoop) step(source *picture.Picture) {
	l.frames++
	l.encoder.Begin(source, 8)
	for gob := range l.gobs {
		first, end := l.layout.Blocks(gob)
		for block := first; block < end; block++ {
			l.encoder.SetDrift(block, &l.drift)
		}
		l.try(gob, Inter, 4, 6, 8, 12, 18)
		l.try(gob, Intra, 6, 9, 13, 20)
	}
	for gob := range l.gobs {
		mode := Inter
		if gob == l.frames%len(l.gobs) {
			mode = Intra
		}
		l.gobs[gob] = l.encoder.Encode(l.gobs[gob][:0], gob, 8, l.fill(gob, mode))
	}
	if l.frames%2 == 0 {
		lost := l.frames / 2 % len(l.gobs)
		l.gobs[lost] = l.gobs[lost][:0]
	}
	l.decoder.Decode(l.gobs)
}

func (l *senderLoop) try(gob int, mode Mode, quantizers ...int) {
	first, end := l.layout.Blocks(gob)
	for _, quantizer := range quantizers {
		for block := first; block < end; block++ {
			l.encoder.Trial(block, mode, quantizer)
		}
		l.encoder.Size(gob, quantizer, l.fill(gob, mode))
	}
}

func (l *senderLoop) fill(gob int, mode Mode) []Mode {
	first, end := l.layout.Blocks(gob)
	for block := first; block < end; block++ {
		l.modes[block] = mode
	}
	return l.modes[first:end]
}

func TestNoAllocationForEachPicture(t *testing.T) {
	for _, size := range []picture.Size{qcif, {Width: 100, Height: 60}} {
		sources, loop := moving(size, 5, 1), newSenderLoop(Config{Layout: mustLayout(t, size), FrameRate: fps, HalfPixel: true, Optimize: size == qcif})
		allocations := testing.AllocsPerRun(3, func() {
			for _, source := range sources {
				loop.step(source)
			}
		})
		if allocations != 0 {
			t.Errorf("%v: %v allocations in five pictures", size, allocations)
		}
	}
}

// BenchmarkSenderLoop reports the time for one QCIF picture of Foreman.
func BenchmarkSenderLoop(b *testing.B) {
	sources := foreman(b, 300)
	for _, motion := range []string{"integer", "half", "optimized"} {
		b.Run(motion, func(b *testing.B) {
			loop := newSenderLoop(Config{Layout: mustLayout(b, qcif), FrameRate: fps, HalfPixel: motion != "integer", Optimize: motion == "optimized"})
			b.ReportAllocs()
			for b.Loop() {
				loop.step(sources[loop.frames%len(sources)])
			}
		})
	}
}
