package rope

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// A window holds the frames whose fates feedback can still change, and reruns
// the estimate from the first one that has (section 3.4.2). Frames are numbered
// from 0 in the order they are added.
type window struct {
	layout h263.Layout
	// frames starts with the last settled frame, whose number is settled.
	frames  sim.FIFO[*Frame]
	settled int
	// current is the last frame whose drift is up to date.
	current int
	spare   []*Frame
	// With two layers, each window has the other.
	base, enhanced *window
}

// newWindow returns the window of a receiver that shows grey.
func newWindow(layout h263.Layout) *window {
	w := &window{layout: layout, settled: -1, current: -1}
	w.frames.Push(newFrame(layout, &workspace{}))
	return w
}

func (w *window) frame(number int) *Frame { return *w.frames.At(number - w.settled) }

func (w *window) last() int { return w.settled + w.frames.Len() - 1 }

// upToDate returns a frame after rerunning the estimate as far as it.
func (w *window) upToDate(number int) *Frame {
	if w.base != nil && w.current < number {
		w.base.upToDate(number)
	}
	for ; w.current < number; w.current++ {
		w.frame(w.current + 1).update(w.frame(w.current))
	}
	return w.frame(number)
}

// Latest returns the estimate of the last frame added.
func (w *window) Latest() *Frame { return w.upToDate(w.last()) }

// Add appends a coded frame, with a mode and a vector for each macroblock,
// and no chance of loss. It copies what it is given.
func (w *window) Add(source, reconstruction *picture.Picture, modes []h263.Mode, vectors []h263.Vector) {
	var f *Frame
	if n := len(w.spare); n > 0 {
		f, w.spare = w.spare[n-1], w.spare[:n-1]
	} else {
		f = newFrame(w.layout, w.frame(w.settled).work)
	}
	copy(f.source.Y.Pixels, source.Y.Pixels)
	copy(f.reconstruction.Y.Pixels, reconstruction.Y.Pixels)
	copy(f.modes, modes)
	clear(f.loss)
	f.weights = nil
	for block, mode := range modes {
		f.vectors[block] = h263.Vector{}
		if mode.Moves() {
			f.vectors[block] = vectors[block]
		}
	}
	if w.frames.Push(f); w.base != nil {
		f.lieOn(w.base.frame(w.last()))
	}
}

// slice says that the frame just added is some units other than GOBs, as all of the window's must then be.
func (w *window) slice(units int, carriers []Carrier, intra bool) {
	f := w.frame(w.last())
	if f.matches == nil {
		f.matches, f.matched = make([]h263.Match, len(carriers)), make([]bool, len(carriers))
	}
	clear(f.matched)
	f.loss, f.carriers = append(f.loss[:0], make([]Loss, units)...), append(f.carriers[:0], carriers...)
	f.scene = h263.Scene{Layout: w.layout, Current: f.reconstruction, Vectors: f.vectors, Intra: intra, First: w.last() == 0}
}

// SetLoss revises the probability that a unit of an unsettled frame is lost.
func (w *window) SetLoss(frame, unit int, loss Loss) {
	if f := w.frame(frame); f.loss[unit] != loss {
		f.loss[unit] = loss
		w.outdate(frame)
	}
}

// outdate has the estimate rerun from a frame on.
func (w *window) outdate(frame int) {
	if w.current = min(w.current, frame-1); w.enhanced != nil {
		w.enhanced.outdate(frame)
	}
}

// Settle makes the probabilities final, up to and including a frame.
func (w *window) Settle(frame int) {
	for ; w.settled < frame; w.settled++ {
		w.upToDate(w.settled + 1)
		w.spare = append(w.spare, w.frames.Pop())
	}
}

// ArrivalGain returns how much the expected squared error falls if the units
// from first up to end of an unsettled frame arrive rather than not, summed over
// the frames from that one to the one about to be added. In later frames, the
// gain is taken to stay in its place and to fade only by intra coding.
func (w *window) ArrivalGain(frame, first, end int) (gain float64) {
	if w.base != nil {
		return w.enhancementGain(frame, first, end)
	}
	f, previous := w.frame(frame), w.upToDate(frame-1)
	for unit := first; unit < end; unit++ {
		if !f.sliced() {
			gain += w.lifetime(frame, (*Frame).inheritance, unit) * f.arrivalGain(previous, unit, unit == end-1)
		}
		for block := range f.carriers {
			if own := f.unitGain(previous, block, unit); own != 0 {
				gain += w.lifetime(frame, (*Frame).blockInheritance, block) * f.weight(block) * own
			}
		}
	}
	return gain
}

// lifetime returns in how many frames an error at some place in a frame is expected to show.
func (w *window) lifetime(frame int, inheritance func(*Frame, int) float64, place int) float64 {
	inherited, frames := 1.0, 1.0
	for later := frame + 1; later <= w.last(); later++ {
		inherited *= inheritance(w.frame(later), place)
		frames += inherited
	}
	return frames + inherited
}
