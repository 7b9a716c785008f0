package sim

// A FIFO is a first-in, first-out list that stops allocating once it has
// reached its largest length. The zero value is empty.
type FIFO[T any] struct {
	items       []T // its length is zero or a power of two
	head, count int
}

// Len returns the number of items.
func (f *FIFO[T]) Len() int { return f.count }

// At returns the i-th oldest item. The pointer holds until the next Push or Pop.
func (f *FIFO[T]) At(i int) *T { return &f.items[(f.head+i)&(len(f.items)-1)] }

// Push adds an item as the newest.
func (f *FIFO[T]) Push(item T) {
	if f.count == len(f.items) {
		grown := make([]T, max(4, 2*f.count))
		wrapped := copy(grown, f.items[f.head:])
		copy(grown[wrapped:], f.items[:f.head])
		f.items, f.head = grown, 0
	}
	*f.At(f.count) = item
	f.count++
}

// Pop removes and returns the oldest item. The list must not be empty.
func (f *FIFO[T]) Pop() T {
	item := *f.At(0)
	f.head = (f.head + 1) & (len(f.items) - 1)
	f.count--
	return item
}
