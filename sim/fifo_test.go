package sim_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/sim"
)

func TestFIFOAgreesWithASlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var fifo sim.FIFO[int]
		var model []int
		for n, choice := range rapid.SliceOfN(rapid.IntRange(0, 4), 20, 200).Draw(t, "choices") {
			if choice%2 == 0 || len(model) == 0 {
				fifo.Push(n)
				model = append(model, n)
			} else if got := fifo.Pop(); got == model[0] {
				model = model[1:]
			} else {
				t.Fatalf("popped %d from %v", got, model)
			}
			if fifo.Len() != len(model) {
				t.Fatalf("length %d for %v", fifo.Len(), model)
			}
			for i, want := range model {
				if got := *fifo.At(i); got != want {
					t.Fatalf("item %d of %v is %d", i, model, got)
				}
			}
		}
	})
}
