package radio

import (
	"math"
	"slices"
	"sync"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/radio/internal/conv"
	"github.com/vidsim/vidsim/links/radio/internal/fading"
	"github.com/vidsim/vidsim/sim"
)

// A Model is a links.RadioModel: a radio's settings from some time on.
type Model struct {
	settings Settings
	rice     fading.Rice
	// By the time since, the radio had moved through so many Doppler cycles and
	// correlation lengths of shadowing. Fades go by these, so a change of speed causes no jump.
	since           sim.Time
	cycles, lengths float64

	// The rest is made on first use, as a scenario may hold many radios that no route crosses.
	prepare sync.Once
	ways    [][]*way // by the code and the power of a choice
	options []links.RadioOption
}

// New returns a radio's model from time 0.
func New(settings Settings) (*Model, error) {
	if err := settings.check(); err != nil {
		return nil, err
	}
	m := &Model{settings: settings, rice: fading.WithFactor(settings.RiceFactor)}
	if m.rice == fading.Steady {
		m.settings.Fades = Interleaved
	}
	return m, nil
}

// Then returns the model that takes over from m at a later time.
func (m *Model) Then(at sim.Time, settings Settings) (*Model, error) {
	next, err := New(settings)
	if err == nil {
		next.since = at
		next.cycles, next.lengths = m.travelled(at)
	}
	return next, err
}

// Settings returns the model's settings, whose lists must not be changed.
func (m *Model) Settings() Settings { return m.settings }

func (m *Model) travelled(now sim.Time) (cycles, lengths float64) {
	seconds := (now - m.since).Seconds()
	return m.cycles + seconds*m.settings.Doppler, m.lengths + seconds*m.settings.ShadowPace
}

func (m *Model) followsDoppler() bool {
	return m.settings.Fades == Held || m.settings.Fades == Continuous
}

// Options returns each different pair of a code and a power, the radio's own first.
func (m *Model) Options() []links.RadioOption {
	m.prepare.Do(m.makeWays)
	return m.options
}

// AirBits returns how many bits a first attempt puts on the air, with the radio's own code.
func (m *Model) AirBits(size sim.Size) int {
	return m.wayFor(links.RadioChoice{}).stages[0].airBits(int(size.Bits()))
}

func (m *Model) wayFor(choice links.RadioChoice) *way {
	m.prepare.Do(m.makeWays)
	if int(choice.Code) >= len(m.ways) || int(choice.Power) >= len(m.ways[0]) {
		return m.ways[0][0]
	}
	return m.ways[choice.Code][choice.Power]
}

func (m *Model) makeWays() {
	s := &m.settings
	rates, powers := slices.Concat([]Fraction{s.Code}, s.Codes), slices.Concat([]sim.Decibels{0}, s.Powers)
	for c, rate := range rates {
		stages, row := m.stagesFrom(rate), make([]*way, len(powers))
		for p, power := range powers {
			row[p] = &way{model: m, stages: stages, snr: (s.SNR + power).Ratio(), joulesPerBit: float64(s.Power) * power.Ratio() / float64(s.Rate)}
			if !slices.ContainsFunc(m.options, func(o links.RadioOption) bool { return o.CodeRate == rate.Value() && o.Power == power }) {
				m.options = append(m.options, links.RadioOption{
					Choice: links.RadioChoice{Code: uint8(c), Power: uint8(p)},
					Code:   rate.String(), CodeRate: rate.Value(), Power: power, RadioForecast: newForecast(row[p]),
				})
			}
		}
		m.ways = append(m.ways, row)
	}
}

// A way is a code and a power.
type way struct {
	model *Model
	// stages are the attempts that add up to one codeword.
	stages            []stage
	snr, joulesPerBit float64
}

// A stage is an attempt after which the receiver holds all the bits of a code.
type stage struct {
	code
	// sent are the bits that it adds; nil unless the code is real.
	sent conv.Puncturing
	// safeAmplitude is the root of an SNR above which errors are negligible.
	safeAmplitude float64
}

func (m *Model) stagesFrom(first Fraction) (stages []stage) {
	bitFades := fading.Steady
	if m.settings.Fades == Interleaved {
		bitFades = m.rice
	}
	var last code
	for _, rate := range slices.Concat([]Fraction{first}, m.settings.Redundancy) {
		if len(stages) > 0 && (last.real.Family == nil || rate.Value() >= last.rate.Value()) {
			continue
		}
		next := stage{code: m.settings.Coding.code(rate, bitFades)}
		if next.real.Family != nil {
			next.sent = next.real.Beyond(last.real.Extra)
		}
		next.safeAmplitude = math.Sqrt(next.curve.Safe())
		stages, last = append(stages, next), next.code
	}
	return stages
}

// airBits returns how many bits the stage sends for a packet, with the tail that ends a real code's trellis.
func (s *stage) airBits(dataBits int) int {
	if s.sent == nil {
		return (dataBits*s.rate.Out + s.rate.In - 1) / s.rate.In
	}
	return s.sent.Count(dataBits + s.real.Memory)
}
