package call

import (
	"math"

	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/nodes/internal/shape"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/protect"
	"github.com/vidsim/vidsim/video/stream"
)

const (
	// lookAhead is how much stored video the sender plans for, within mostAhead frames.
	lookAhead = 5 * sim.Second
	mostAhead = 300
	// unforeseenLoss makes a learning sender spend its budget before congestion shows, not only after.
	unforeseenLoss = 0.02
)

// A server plans the frames of a stored stream: which encoding, how much of it, and with what protection.
type server struct {
	*session
	unmoved
	guards [stream.Types][]protect.Guard
	// chooses says that it picks among those by importance.
	chooses bool
	// importance is nil unless something is chosen by it.
	importance [][]stream.Importance

	// recovers says that there is an I frame after the first.
	recovers bool

	encoding    int
	dropped     []bool // for each frame so far
	sinceIFrame int
	// extraPackets is how many more a frame has lately had than its size alone needs.
	extraPackets float64

	dropper shape.Dropper
	chooser protect.Chooser
	shapes  []shape.Frame
	ahead   []protect.Frame
	plan    video.Plan
}

func newServer(s *session, radios *path.Radios) (_ *server, err error) {
	v := &server{session: s, chooses: s.weighs(), recovers: hasLaterIFrame(s.Stream)}
	for i, parts := range &s.Protection.Of {
		v.guards[i] = parts[video.Whole].guards(radios)
	}
	if !s.KnowledgeGiven && !math.IsInf(float64(s.Budget), 1) {
		v.chooser.Doubt = unforeseenLoss
	}
	if v.chooses || s.schedules() {
		v.importance, err = s.Stream.Importance(s.flow.Context)
	}
	return v, err
}

// Estimate has none to give.
func (*server) Estimate() float64 { return math.NaN() }

func (v *server) room() sim.Size { return v.MTU - v.Header }

func (v *server) Plan(n int, r *video.Request) (*video.Plan, error) {
	if v.Stream.Encodings() > 1 && (n == 0 || v.Stream.Switchable(n)) {
		v.encoding = v.bestEncoding(n, r)
	}
	frame, p := v.Stream.Frame(v.encoding, n), &v.plan
	if v.sinceIFrame++; frame.Type == stream.I {
		v.sinceIFrame = 0
	}
	*p = video.Plan{Bundles: p.Bundles[:0], Codes: p.Codes[:0], Intra: frame.Type == stream.I, Encoding: v.encoding, CodedMSE: math.NaN(), Quantizer: math.NaN()}
	dropped := v.Stream.DropFrames && !v.dropper.Keeps(v.shapesOf(v.encoding, n, v.planEnd(n), r), r.Free)
	if v.dropped = append(v.dropped, dropped); dropped {
		return p, nil
	}
	var err error
	if p.Units, err = v.Stream.Payloads(v.encoding, n, int(v.room()), v.filter(n, frame.Size, r)); err != nil {
		return nil, err
	}
	sent := protect.Frame{Packets: len(p.Units)}
	for _, payload := range p.Units {
		sent.Size += sim.Size(len(payload))
	}
	v.extraPackets += (float64(sent.Packets-v.leastPackets(sent.Size)) - v.extraPackets) / float64(min(n+1, 16))

	guard := v.guards[frame.Type][0]
	if v.chooses {
		guard, p.OverBudget = v.chooseGuard(n, sent, r)
	}
	for i := range p.Units {
		p.Bundles = append(p.Bundles, video.Bundle{First: i, End: i + 1, Way: guard.Way})
	}
	p.Codes = append(p.Codes, video.Code{End: len(p.Bundles), Parity: guard.Parity.For(sent.Packets), Way: guard.Way})
	return p, nil
}

// planEnd returns the frame after the last that is planned for with frame n.
func (s *session) planEnd(n int) int {
	return min(s.frames, n+mostAhead, max(n+1, s.Stream.Count(s.Stream.Start(n)+lookAhead)))
}

func (v *server) leastPackets(size sim.Size) int { return int((size + v.room() - 1) / v.room()) }

// likelyPackets spares reading a frame that is still ahead.
func (v *server) likelyPackets(size sim.Size) int {
	return v.leastPackets(size) + int(math.Round(v.extraPackets))
}

// chooseGuard is for a frame whose payloads are known.
func (v *server) chooseGuard(n int, sent protect.Frame, r *video.Request) (_ protect.Guard, overBudget bool) {
	end := v.planEnd(n)
	v.ahead = v.ahead[:0]
	for m := n; m < end; m++ {
		frame := v.Stream.Frame(v.encoding, m)
		v.ahead = append(v.ahead, protect.Frame{
			Size: frame.Size, Packets: v.likelyPackets(frame.Size), Harm: v.importanceOf(v.encoding, m).Harm, Guards: v.guards[frame.Type],
		})
	}
	v.ahead[0].Size, v.ahead[0].Packets = sent.Size, sent.Packets

	later := v.shareBetween(n+1, end)
	limits := protect.Use{
		protect.Time: (v.Capture(end) - v.Capture(n) - max(0, r.Free-r.Slots[0].Ready)).Seconds(),
		protect.Cost: float64(r.Goal.Cost + later.Cost), protect.Energy: math.Inf(1),
	}
	if r.Goal.LimitsEnergy {
		limits[protect.Energy] = float64(r.Goal.Energy + later.Energy)
	}
	return v.chooser.Choose(r, v.ahead, limits)
}

func (v *server) importanceOf(encoding, n int) stream.Importance {
	return v.importance[encoding][n%v.Stream.Len()]
}
