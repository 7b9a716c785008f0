package links_test

import (
	"slices"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

const ms = sim.Millisecond

// A rig sends packets over a chain of links, and notes how each ends.
type rig struct {
	engine   *sim.Engine
	route    []*links.Link
	sent     uint64
	delaysMs map[uint64]float64
	drops    map[uint64]links.Reason
}

func newRig(measureFrom, measureTo sim.Time, configs ...links.Config) *rig {
	r := &rig{engine: sim.NewEngine(1, 1), delaysMs: map[uint64]float64{}, drops: map[uint64]links.Reason{}}
	for i := range configs {
		r.route = append(r.route, links.New(r.engine, string(rune('a'+i)), &configs[i], measureFrom, measureTo))
	}
	return r
}

func (r *rig) Arrived(p *links.Packet) {
	r.delaysMs[p.Sequence] = (r.engine.Now() - p.Sent).Milliseconds()
}

func (r *rig) Dropped(p *links.Packet, _ *links.Link, why links.Reason) { r.drops[p.Sequence] = why }

func (r *rig) send(at sim.Time, class links.DSCP) {
	p := &links.Packet{Sequence: r.sent, Size: 1000, DSCP: class, Sent: at}
	r.sent++
	r.engine.NewTimer(func() { p.Send(r.route, r) }).Set(at)
}

func (r *rig) sendPacket(at sim.Time, p links.Packet) *links.Packet {
	p.Sequence, p.Sent = r.sent, at
	r.sent++
	r.engine.NewTimer(func() { p.Send(r.route, r) }).Set(at)
	return &p
}

func (r *rig) run(t *testing.T) {
	t.Helper()
	if err := r.engine.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
}

// then returns the settings with one more phase.
func then(c links.Config, from sim.Time, change func(*links.Config)) links.Config {
	latest, _ := c.At(from)
	phase := links.Phase{From: from, Config: *latest}
	phase.Schedule = nil
	change(&phase.Config)
	c.Schedule = append(slices.Clip(c.Schedule), phase)
	return c
}

func down(c links.Config, from, to sim.Time, kind links.Outage) links.Config {
	return then(then(c, from, func(c *links.Config) { c.Outage = kind }), to, func(c *links.Config) { c.Outage = links.Up })
}
