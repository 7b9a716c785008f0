package optimize

import "github.com/vidsim/vidsim/sim"

// A Forecast is how a plan is expected to go.
type Forecast struct {
	// Losses has the chance of loss of each stage that is not optional.
	Losses []float64
	// The buffer falls free of the optional packets at Start, and of all at End.
	Start, End sim.Time
	// Size is all that is sent, with headers and parity.
	Size sim.Size
}

// Forecast fills f for some choices, reusing its memory.
func (p *Problem) Forecast(f *Forecast, choices []Choice) {
	*f = Forecast{Losses: f.Losses[:0], Start: p.Free, End: p.Free}
	longest := sim.Size(0)
	for k, choice := range choices {
		if choice.Transport == Unsent {
			continue
		}
		stage := &p.Stages[k]
		transport, size := &stage.Transports[choice.Transport], stage.Candidates[choice.Candidate].Size
		load := transport.Load(size)
		f.End, f.Size = max(f.End, stage.Ready)+load.Time, f.Size+size+transport.Header*sim.Size(load.packets)
		if stage.Optional {
			f.Start = f.End
		} else {
			f.Losses, longest = append(f.Losses, load.Loss(stage.Due-f.End)), max(longest, load.longest)
		}
	}
	f.End += p.Parity.load(longest).Time
	f.Size += sim.Size(p.Parity.Packets) * (longest + p.Parity.Transport.Header)
}
