package spec

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/radio"
	"github.com/vidsim/vidsim/sim"
)

// tune gives each phase of a way its radio. Phases with the same conditions share a model, and so its forecasts.
func (w way) tune(phases []links.Phase) {
	changes := slices.DeleteFunc(slices.Clone(w.changes), func(c change) bool { return c.radio == nil })
	if w.radio == nil {
		if len(changes) > 0 && !w.badRadio {
			changes[0].radio.table.errorf("the link has no radio in this direction")
		}
		return
	}
	plan := *w.radio
	var model *radio.Model
	for i := range phases {
		phase, changed := &phases[i], i == 0 || phases[i].Rate != phases[i-1].Rate
		for ; len(changes) > 0 && changes[0].at <= phase.From; changes, changed = changes[1:], true {
			plan.apply(changes[0].radio)
		}
		if phase.Rate == 0 { // after a mistake that has been reported
			return
		}
		if changed {
			if model = plan.model(model, phase.From, phase.Rate); model == nil {
				return
			}
		}
		phase.Radio = model
	}
}

// A radioChange is the radio table of an entry in a schedule.
type radioChange struct {
	table *table
	conditions
}

func readRadioChange(t *table) *radioChange {
	if len(t.value.Keys()) == 0 {
		t.errorf("changes nothing; give esn0, ebn0, power, distance, speed or doppler")
	}
	return &radioChange{t, readConditions(t)}
}

// apply refuses to change the way in which the SNR or the motion is given.
func (p *radioPlan) apply(c *radioChange) {
	if p.path == nil {
		refuse(c.table, `the radio's SNR is given directly; change "esn0" or "ebn0"`, "power", "distance")
	} else {
		refuse(c.table, `the radio's SNR follows from its "power" and "distance"; change those`, "esn0", "ebn0")
	}
	if p.speed == nil {
		refuse(c.table, `the radio has no "speed" to change`, "speed")
	}
	if p.doppler == nil {
		refuse(c.table, `the radio has no "doppler" to change`, "doppler")
	}
	if c.esn0 != nil || c.ebn0 != nil {
		p.esn0, p.ebn0 = c.esn0, c.ebn0
	}
	p.power, p.distance = cmp.Or(c.power, p.power), cmp.Or(c.distance, p.distance)
	p.speed, p.doppler = cmp.Or(c.speed, p.speed), cmp.Or(c.doppler, p.doppler)
	p.field = c.table.field
}

// settings are those under the plan's present conditions.
func (p *radioPlan) settings(rate sim.Rate) radio.Settings {
	s := p.Settings
	if s.Rate, s.Power = rate, 1; p.power != nil {
		s.Power = *p.power
	}
	switch {
	case p.path != nil:
		s.SNR = p.path.SNR(s.Power, *p.distance, rate)
	case p.esn0 != nil:
		s.SNR = p.perBit(*p.esn0)
	default:
		s.SNR = *p.ebn0 + sim.ToDecibels(s.Code.Value())
	}
	if p.doppler != nil {
		s.Doppler = *p.doppler
	} else if p.followsDoppler() {
		s.Doppler = radio.DopplerShift(*p.speed, p.carrier)
	}
	if p.shadowDistance > 0 {
		s.ShadowPace = *p.speed / p.shadowDistance
	}
	if _, ideal := s.Coding.(radio.Outage); ideal && p.bandwidth > 0 {
		s.Coding = radio.Outage{BitsPerHertz: float64(rate) / p.bandwidth}
	}
	return s
}

func (p *radioPlan) perBit(esn0 sim.Decibels) sim.Decibels {
	return esn0 - sim.ToDecibels(p.bitsPerSymbol)
}

// model returns the model of a phase, which follows that of the previous phase unless that is nil.
func (p *radioPlan) model(previous *radio.Model, at sim.Time, rate sim.Rate) (m *radio.Model) {
	s := p.settings(rate)
	p.checkRange(s)
	var err error
	if previous == nil {
		m, err = radio.New(s)
	} else {
		m, err = previous.Then(at, s)
	}
	if err != nil {
		p.field.errorf("%v", err)
	}
	return m
}

// checkRange finds settings beyond those for which the models hold.
func (p *radioPlan) checkRange(s radio.Settings) {
	const mostDoppler, mostShadowPace = 100_000, 1000
	_, convolutional := s.Coding.(radio.Family)
	coded := slices.ContainsFunc(slices.Concat(s.Codes, []radio.Fraction{s.Code}), func(f radio.Fraction) bool { return f.Value() < 1 })
	switch {
	case p.path != nil && *p.distance < p.path.Reference:
		p.field.errorf(`the distance of %gm is less than the "reference_distance" of %gm, where the model of path loss begins`, *p.distance, p.path.Reference)
	case s.Doppler > mostDoppler:
		p.field.errorf("the Doppler shift of %.0fHz is more than the limit of 100kHz", s.Doppler)
	case s.ShadowPace > mostShadowPace:
		p.field.errorf(`at this speed the "shadowing_distance" passes in less than 1ms`)
	case p.followsDoppler() && s.Fades == radio.Continuous && convolutional && coded && !s.BitTrue && s.Doppler > float64(s.Rate)/1000:
		p.field.warnf(`with a Doppler shift of %.0fHz at %v, fades are as brief as the code's memory and the fast mode is rough; use errors = "bit-true"`, s.Doppler, s.Rate)
	}
	if table, is := s.Coding.(radio.Table); is && (s.Fades == radio.Interleaved || !p.fades()) {
		powers := slices.Concat(s.Powers, []sim.Decibels{0})
		beyond := max(table.SNRs[0]-s.SNR-slices.Min(powers), s.SNR+slices.Max(powers)-table.SNRs[len(table.SNRs)-1])
		if beyond > 1 {
			p.field.warnf("the SNR goes %v beyond the table of errors, whose end is extended in a straight line", beyond)
		}
	}
}
