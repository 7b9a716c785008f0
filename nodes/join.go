package nodes

import (
	"github.com/vidsim/vidsim/nodes/internal/join"
	"github.com/vidsim/vidsim/sim"
)

// A JoinMethod is how a receiver chooses its layers.
type JoinMethod uint8

const (
	// JoinFixed holds the same layers throughout.
	JoinFixed = JoinMethod(join.Fixed)
	// JoinProbe tries another layer from time to time, and gives it up if packets go missing.
	JoinProbe = JoinMethod(join.Probe)
	// JoinEquation holds the layers that fit the rate of a TCP flow with the same loss and round trip.
	JoinEquation = JoinMethod(join.Equation)
)

// Join says which of a group's layers a receiver takes. The zero value takes all.
type Join struct {
	Method JoinMethod
	// Layers is how many JoinFixed holds; zero for all.
	Layers int
	// Wait is the least mean time before a layer is tried, and Trial the time over which packets are judged.
	Wait, Trial sim.Time
	// Threshold is the share of missing packets that JoinProbe tolerates.
	Threshold float64
}

// First returns how many of a flow's layers the receiver holds at the start.
func (j Join) First(layers int) int { return j.settings().First(layers) }

func (j Join) settings() join.Settings {
	return join.Settings{Method: join.Method(j.Method), Layers: j.Layers, Wait: j.Wait, Trial: j.Trial, Threshold: j.Threshold}
}
