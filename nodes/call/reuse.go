package call

import "slices"

// resized keeps the items' old values, so that their memory can be reused.
func resized[T any](list []T, length int) []T { return slices.Grow(list[:0], length)[:length] }

// reuse takes a spare item, or makes one.
func reuse[T any](spare *[]*T) *T {
	n := len(*spare)
	if n == 0 {
		return new(T)
	}
	item := (*spare)[n-1]
	*spare = (*spare)[:n-1]
	return item
}
