package optimize

import "github.com/vidsim/vidsim/sim"

// A Cutting says how a payload is rewritten as pieces that each have a packet, and are each of use alone.
type Cutting struct {
	// Growth is the pieces' bytes for each of the payload's.
	Growth float64
	// There are at Least so many pieces, of which half as many are part full. The others have Size bytes.
	Least, Size float64
	// The longest piece is this multiple of the mean, but has no more than Most.
	Longest float64
	Most    sim.Size
}

// cutLoad returns what the pieces of a payload take. Its loss is that of a typical piece.
func (t *Transport) cutLoad(payload sim.Size) Load {
	c := t.Cutting
	bytes := c.Growth * float64(payload)
	each := max(1, sim.Size(bytes/max(c.Least, c.Least/2+bytes/c.Size)))
	if t.Spread.Packets > 0 {
		return t.wholeLoad(max(1, sim.Size(bytes)))
	}
	load, pieces := t.wholeLoad(each), bytes/float64(each)
	load.Time, load.Cost, load.Energy = load.Time.Scale(pieces), load.Cost*sim.Cost(pieces), load.Energy*sim.Energy(pieces)
	load.longest = max(load.longest, min(sim.Size(c.Longest*float64(each)), c.Most, t.MTU-t.Header))
	return load
}
