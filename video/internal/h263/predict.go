package h263

import (
	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/picture"
)

// predictLuma writes the 16x16 prediction of a macroblock exactly as the decoder
// forms it. The vector must point inside the stored picture.
func predictLuma(dst *[256]uint8, reference *picture.Picture, column, row int, v Vector) {
	predict(packed(dst), &reference.Y, column, row, 16, v)
}

// predictMacroblock writes a macroblock's prediction at its place in dst.
func predictMacroblock(dst, reference *picture.Picture, column, row int, v Vector) {
	predict(windowAt(&dst.Y, 16*column, 16*row), &reference.Y, column, row, 16, v)
	predict(windowAt(&dst.Cb, 8*column, 8*row), &reference.Cb, column, row, 8, v.chroma())
	predict(windowAt(&dst.Cr, 8*column, 8*row), &reference.Cr, column, row, 8, v.chroma())
}

// predict interpolates a square of side 8 or 16 (6.1.2).
func predict(dst window, reference *picture.Plane, column, row, side int, v Vector) {
	src := windowAt(reference, side*column+int(v.X>>1), side*row+int(v.Y>>1))
	kernels.Predict(dst, src, side, int(v.X&1), int(v.Y&1))
}
