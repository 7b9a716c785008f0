package video

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// A Decoder turns the GOBs that arrived into pictures.
type Decoder struct {
	codec *h263.Decoder
}

// NewDecoder returns a decoder for pictures of a size agreed beforehand. It
// conceals a damaged GOB from its first illegal macroblock.
func NewDecoder(size picture.Size) (*Decoder, error) {
	layout, err := h263.NewLayout(size)
	if err != nil {
		return nil, err
	}
	codec := h263.NewDecoder(layout)
	codec.Salvage = true
	return &Decoder{codec: codec}, nil
}

// Decode decodes the next frame and conceals its lost GOBs, which are nil. The
// picture holds until the next call.
func (d *Decoder) Decode(gobs [][]byte) *picture.Picture { return d.codec.Decode(gobs) }
