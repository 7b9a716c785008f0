// Package kernels holds the arithmetic on pixels that takes most of a video
// flow's time. Each kernel has an AVX2 form, used where the processor has it,
// and a twin in Go that gives the same result to the last bit. The build tag
// purego selects the twins everywhere.
//
// To stay identical, the twins sum in the order of the vector lanes, and convert
// each product to its own type, which stops the compiler from fusing it with an
// addition. Bounds are checked here, before any pointer reaches the assembly.
package kernels

//go:generate go run -C _generate . -pkg kernels -out ../avx2_amd64.s -stubs ../avx2_amd64.go

// The side and area of a macroblock's luma.
const (
	side = 16
	area = side * side
)

// A Window is a plane's pixels from some top-left corner on.
type Window struct {
	Pixels []uint8
	Stride int
}

// At returns the window whose corner is x pixels to the right and y down.
func (w Window) At(x, y int) Window { return Window{w.Pixels[y*w.Stride+x:], w.Stride} }

func (w Window) corner(width, height int) *uint8 { return corner(w.Pixels, w.Stride, width, height) }

// corner returns the address of a rectangle, and panics unless values holds all of it.
func corner[T uint8 | float32](values []T, stride, width, height int) *T {
	_ = values[(height-1)*stride:][width-1]
	return &values[0]
}

// floatBytes is the size of a float32. The assembly takes strides in bytes.
const floatBytes = 4
