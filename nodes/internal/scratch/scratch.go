// Package scratch lets one frame or packet after another use the same memory.
package scratch

import (
	"bytes"
	"slices"
)

// Resized keeps the items' old values, so that their memory can be reused.
func Resized[T any](list []T, length int) []T { return slices.Grow(list[:0], length)[:length] }

// Reuse takes a spare item, or makes one.
func Reuse[T any](spare *[]*T) *T {
	n := len(*spare)
	if n == 0 {
		return new(T)
	}
	item := (*spare)[n-1]
	*spare = (*spare)[:n-1]
	return item
}

// Cloned copies a frame's units out of memory that will be used again.
func Cloned(units [][]byte) [][]byte {
	units = slices.Clone(units)
	for i, unit := range units {
		units[i] = bytes.Clone(unit)
	}
	return units
}
