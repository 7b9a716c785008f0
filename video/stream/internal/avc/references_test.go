package avc

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// An author makes a random stream of frames and field pairs, with every kind of
// marking and reordering. It asks a sequencer what may be referred to.
type author struct {
	writer
	*rand.Rand
	sps       *sequenceSet
	steps     []int
	resetting bool
	sequencer sequencer
	// references counts the reference frames since the last reset, and origin is the display number there.
	references, origin int
	displays           []int
	// rows has the lists that each slice should have, as the values of their pixels.
	rows []writtenRow
}

type writtenRow struct {
	frame, line int
	lists       [2][]byte
}

func compose(seed uint64, orderKind, frames int, resetting bool) *author {
	a := &author{Rand: rand.New(rand.NewPCG(seed, 0)), steps: []int{7, -2, 12}, resetting: resetting}
	a.sps = &sequenceSet{frameNumBits: 4, maxReferences: 4}
	a.sps.order = orderSyntax{kind: orderKind, lowBits: 7, nonReference: -5, topToBottom: 3, cycle: []int{7, 5, 17}}
	a.sequencer.patterns = map[string][]int{}
	a.writeSets(a.sps, a.steps)
	for len(a.displays) < frames {
		next := len(a.displays)
		if next == 0 || a.IntN(20) == 0 {
			a.addFrame(next, true, true)
			continue
		}
		group := a.Perm(1 + a.IntN(3)*number(orderKind != 2))
		for i, place := range group {
			a.addFrame(next+place, false, i == 0 && (orderKind != 2 || next%3 != 0) || a.IntN(2) == 0)
		}
	}
	return a
}

func (a *author) addFrame(display int, restart, reference bool) {
	resets := restart && a.resetting && display > 0
	idr := restart && !resets
	if idr {
		a.references, a.origin = 0, display
	}
	a.displays = append(a.displays, display)
	structures := [][]structure{{wholeFrame}, {wholeFrame}, {top, bottom}, {bottom, top}}[a.IntN(4)]
	var first *sliceHeader
	for i, fields := range structures {
		h := &sliceHeader{sps: a.sps}
		h.pictureKey = pictureKey{frameNum: a.references % 16, structure: fields, reference: reference, idr: idr && i == 0, idrID: display}
		a.setOrder(h, 4*(display-a.origin)+i)
		if resets && i == 0 {
			h.operations, a.references, a.origin = []operation{{kind: dropAll}}, 0, display
		}
		a.sequencer.startPicture(h)
		if i == 0 {
			first = h
			a.chooseMarking(h)
		} else if last := len(first.operations) - 1; last >= 0 && first.operations[last].kind == keepAsLongTerm {
			h.operations = first.operations[last:]
		}
		a.addSlices(h)
	}
	a.references += number(reference)
}

// setOrder gives a picture its count, and a frame's bottom field one more.
func (a *author) setOrder(h *sliceHeader, count int) {
	switch a.sps.order.kind {
	case 0:
		h.orderLow, h.orderDelta[1] = count%128, number(h.structure == wholeFrame)
	case 1:
		expected := a.sps.order.nonReference*number(!h.reference) + a.sps.order.topToBottom*number(h.structure == bottom)
		for i := range a.references - number(!h.reference) {
			expected += a.steps[i%len(a.steps)]
		}
		h.orderDelta = [2]int{count - expected, (1 - a.sps.order.topToBottom) * number(h.structure == wholeFrame)}
	}
}

// numbers returns those of a stored frame, or of its fields, as the current picture names them.
func numbers(h *sliceHeader, frame int) []int {
	if h.structure == wholeFrame {
		return []int{frame}
	}
	return []int{2*frame + 1, 2 * frame}
}

func (a *author) chooseMarking(h *sliceHeader) {
	stored := a.sequencer.store.frames
	h.longTermIDR = h.idr && h.structure == wholeFrame && a.IntN(2) == 0
	if h.idr || !h.reference || h.resets() {
		return
	}
	current, _ := h.pictureNumbers()
	name := func(f *storedFrame, short, long, index int) {
		if f.long != 0 {
			for _, n := range numbers(h, f.longIndex) {
				h.operations = append(h.operations, operation{kind: long, picture: n})
			}
			return
		}
		for _, n := range numbers(h, f.frameNumWrap(h)) {
			h.operations = append(h.operations, operation{kind: short, picture: current - n, index: index})
		}
	}
	// No short-term frame may stay until its frame_num comes round again.
	stale := slices.IndexFunc(stored, func(f *storedFrame) bool { return f.short != 0 && h.frameNum-f.frameNumWrap(h) > 8 })
	if stale < 0 && a.IntN(2) == 0 {
		return
	}
	mixed := a.Perm(len(stored))
	if stale >= 0 {
		mixed = []int{stale}
	}
	if len(stored) == a.sps.maxReferences || stale >= 0 {
		name(stored[mixed[0]], dropShortTerm, dropLongTerm, 0)
		mixed = mixed[1:]
	}
	h.operations = append(h.operations, operation{kind: limitLongTerm, index: 2})
	switch choice := a.IntN(5); {
	case choice == 0:
		h.operations[len(h.operations)-1].index = a.IntN(2)
	case choice == 1 && h.structure == wholeFrame:
		h.operations = append(h.operations, operation{kind: keepAsLongTerm, index: a.IntN(2)})
	case choice <= 3 && len(mixed) > 0 && stored[mixed[0]].long == 0:
		name(stored[mixed[0]], makeLongTerm, 0, a.IntN(2))
	}
}

func (a *author) addSlices(picture *sliceHeader) {
	frame := len(a.displays) - 1
	for row := range 1 + number(picture.structure == wholeFrame) {
		h := *picture
		h.firstMacroblock, h.kind = row*rowBlocks, coded.P
		if usable := a.sequencer.store.initialLists(&h, 0)[0]; h.idr || len(usable) == 0 {
			h.kind = coded.I
		} else {
			h.kind += coded.Type(a.IntN(2))
			a.chooseLists(&h, usable)
		}
		written := writtenRow{frame: frame, line: 16*row + number(h.structure == bottom)}
		for i, list := range a.sequencer.store.lists(&h, a.sequencer.order) {
			for _, r := range list {
				written.lists[i] = append(written.lists[i], byte(2*r.frame+number(r.fields == bottom)))
			}
		}
		a.rows = append(a.rows, written)
		a.writeSlice(&h, frame)
	}
}

func (a *author) chooseLists(h *sliceHeader, usable []reference) {
	for list := range int(h.kind) {
		h.active[list] = 1 + a.IntN(min(len(usable), listPlaces))
		last, limit := h.pictureNumbers()
		for range a.IntN(2) * a.IntN(h.active[list]+1) {
			r := usable[a.IntN(len(usable))]
			parity := number(r.fields != h.structure)
			if r.long != 0 {
				h.moves[list] = append(h.moves[list], move{moveLongTerm, numbers(h, r.longIndex)[parity]})
				continue
			}
			wanted, kind := numbers(h, r.frameNumWrap(h))[parity], a.IntN(2)
			step := [...]int{moveDown: last - wanted, moveUp: wanted - last}[kind]
			h.moves[list], last = append(h.moves[list], move{kind, (step - 1 + 2*limit) % limit}), wanted
		}
	}
}

func decode(t *testing.T, stream []byte, pictureSize int) [][]byte {
	t.Helper()
	raw := run(t, "ffmpeg", stream, "-threads 1 -flags2 showall -f h264 -i - -fps_mode passthrough -f rawvideo -")
	return slices.Collect(slices.Chunk(raw, pictureSize))
}

func TestListsAndOrderAreThoseThatFFmpegUses(t *testing.T) {
	for seed := range 3 {
		t.Run(fmt.Sprint("order type ", seed%3), func(t *testing.T) {
			t.Parallel()
			a := compose(uint64(seed), seed%3, 120, false)
			index := mustOpen(t, a.stream).Index()
			pictures := decode(t, a.stream, writtenWide*writtenHigh*3/2)
			if len(index.Frames) != len(a.displays) || len(pictures) != len(a.displays) || index.Warnings != nil {
				t.Fatalf("wrote %d frames, indexed %d with warnings %q, and decoded %d", len(a.displays), len(index.Frames), index.Warnings, len(pictures))
			}
			parents := make([][]int, len(pictures))
			for _, row := range a.rows {
				pixels := pictures[index.Frames[row.frame].Display][row.line*writtenWide:]
				parents[row.frame] = append(parents[row.frame], checkRow(t, row, pixels)...)
			}
			for i, frame := range index.Frames {
				slices.Sort(parents[i])
				if want := slices.DeleteFunc(slices.Compact(parents[i]), func(back int) bool { return back == 0 }); !slices.Equal(frame.Parents, want) {
					t.Fatalf("frame %d has parents %v, but ffmpeg predicts it from %v", i, frame.Parents, want)
				}
			}
		})
	}
}

// checkRow returns how far back the frames lie that a decoded row shows.
func checkRow(t *testing.T, row writtenRow, pixels []byte) (parents []int) {
	t.Helper()
	if shown := int(pixels[0] / 2); shown != row.frame {
		t.Fatalf("ffmpeg shows frame %d in the place of frame %d", shown, row.frame)
	}
	for i, list := range row.lists {
		var used []byte
		for place := range list {
			used = append(used, pixels[16*(1+i*listPlaces+place)])
			parents = append(parents, row.frame-int(used[place]/2))
		}
		if !bytes.Equal(list, used) {
			t.Fatalf("line %d of frame %d has list %d = %v, but ffmpeg has %v", row.line, row.frame, i, list, used)
		}
	}
	return parents
}

// Here the order that was meant is the check, for operation 5 as well as IDR frames.
func TestResetsStartTheOrderAfresh(t *testing.T) {
	for seed := range 30 {
		a := compose(uint64(seed), seed%3, 100, true)
		index := mustOpen(t, a.stream).Index()
		if len(index.Frames) != len(a.displays) || index.Warnings != nil || countKeys(index.Frames) != 1 {
			t.Fatalf("seed %d: %d frames of %d, with warnings %q", seed, len(index.Frames), len(a.displays), index.Warnings)
		}
		for i, frame := range index.Frames {
			if frame.Display != a.displays[i] {
				t.Fatalf("seed %d: frame %d is shown at %d, want %d", seed, i, frame.Display, a.displays[i])
			}
		}
	}
}

// writeChain writes P frames that use two references, after an IDR frame.
func writeChain(gapsAllowed bool, resetAt int, frameNums ...int) []byte {
	var w writer
	sps := &sequenceSet{frameNumBits: 4, maxReferences: 2, gapsAllowed: gapsAllowed, order: orderSyntax{kind: 2}}
	w.writeSets(sps, nil)
	for i, frameNum := range frameNums {
		h := &sliceHeader{sps: sps, kind: coded.Type(min(i, 1)), active: [2]int{2}}
		h.pictureKey = pictureKey{frameNum: frameNum, structure: wholeFrame, reference: true, idr: i == 0}
		if i == resetAt {
			h.operations = []operation{{kind: dropAll}}
		}
		w.writeSlice(h, i)
		h.firstMacroblock = rowBlocks
		w.writeSlice(h, i)
	}
	return w.stream
}

func TestGapsAndResetsPushReferencesOut(t *testing.T) {
	for _, c := range []struct {
		stream           []byte
		parents, warning string
	}{
		{writeChain(true, none, 0, 1, 3, 4, 5), "[[] [1] [1] [1] [1 2]]", ""},
		{writeChain(false, none, 0, 1, 3, 4, 5), "[[] [1] [1] [1] [1 2]]", "missing before frame 2 (frame_num skips 1)"},
		{writeChain(false, 2, 0, 1, 2, 1, 2), "[[] [1] [1 2] [1] [1 2]]", ""},
	} {
		index := mustOpen(t, c.stream).Index()
		var parents [][]int
		for _, frame := range index.Frames {
			parents = append(parents, frame.Parents)
		}
		if warnings := strings.Join(index.Warnings, ""); fmt.Sprint(parents) != c.parents || !strings.Contains(warnings, c.warning) || (c.warning == "") != (warnings == "") {
			t.Errorf("parents %v and warnings %q, want %s and %q", parents, warnings, c.parents, c.warning)
		}
	}
}
