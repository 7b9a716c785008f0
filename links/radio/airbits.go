package radio

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// AirBits returns how many bits a first attempt puts on the air, with the radio's own code.
func (m *Model) AirBits(size sim.Size) int {
	return m.wayFor(links.RadioChoice{}).stages[0].airBits(int(size.Bits()))
}
