package radio

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// A forecast interpolates between surveys of a way, at sizes on a logarithmic grid.
type forecast struct {
	*surveys
	// limit is the Attempts of the packets' choice.
	limit uint8
	// surveyed is how many attempts its surveys follow. Limits within the radio's own share them.
	surveyed int
}

// surveys are those of one way, for all limits.
type surveys struct {
	*way
	nodesPerOctave float64
	// Each entry of failures holds ln(-ln(1 - p)), which is nearly linear on the
	// grid, for the probability p that the first attempt fails, the first two, and so on.
	failures memo[node, []float64]
	bursts   memo[burstKey, float64]
}

// A node is a place on the grid: of the checked bits, and of the exposed bytes, which go 0, 1, 3, 7 and so on.
// Its survey follows so many attempts.
type node struct{ checked, exposed, attempts int }

type burstKey struct {
	size, spacing int // on the grid
	attempts      int
}

func newForecast(w *way) links.RadioForecast {
	s := &surveys{way: w, nodesPerOctave: 3}
	if w.model.followsDoppler() { // whose surveys take longest, and whose losses grow most gently
		s.nodesPerOctave = 1
	}
	return s.WithAttempts(0)
}

func (s *surveys) WithAttempts(limit uint8) links.RadioForecast {
	own := int(slices.Max(s.model.settings.Retries[:])) + 1
	return &forecast{surveys: s, limit: limit, surveyed: max(own, int(limit))}
}

func (f *forecast) Outlook(size sim.Size, exposed int, class links.DSCP) links.RadioOutlook {
	settings, bits, checked := &f.model.settings, int(size.Bits()), checkedBits(size, exposed)
	var outlook links.RadioOutlook
	mix, airBits, reached := f.mixAt(checked, bits), 0.0, 1.0
	for attempt := range settings.mostAttempts(f.limit, class) {
		outlook.Attempts += reached
		airBits += reached * float64(f.stages[attempt%len(f.stages)].airBits(bits))
		reached = -math.Expm1(-mix.hazard(attempt))
	}
	outlook.Loss, outlook.Energy = reached, sim.Energy(airBits*f.joulesPerBit)
	outlook.AirTime = sim.Seconds(airBits/float64(settings.Rate)) + settings.RetryPause.Scale(outlook.Attempts-1)
	if checked == bits {
		outlook.BurstRate = mix.hazard(0) / float64(max(1, bits))
		return outlook
	}
	whole := f.mixAt(bits, bits)
	hazard := max(0, whole.hazard(0)-mix.hazard(0))
	outlook.Damage, outlook.BurstRate = -math.Expm1(-hazard), hazard/float64(bits-checked)
	return outlook
}

// A mix is the nodes around a size, with their weights.
type mix struct {
	nodes   [4][]float64
	weights [4]float64
	count   int
}

func (m *mix) hazard(attempt int) float64 {
	if m.count == 0 {
		return 0
	}
	sum := 0.0
	for i := range m.count {
		sum += m.weights[i] * m.nodes[i][attempt]
	}
	return math.Exp(sum)
}

func (f *forecast) mixAt(checked, bits int) (m mix) {
	if checked == 0 {
		return m
	}
	x, xBeyond := math.Modf(math.Log2(float64(checked)) * f.nodesPerOctave)
	y, yBeyond := math.Modf(math.Log2(1 + float64(bits-checked)/8))
	for i, xWeight := range [...]float64{1 - xBeyond, xBeyond} {
		for j, yWeight := range [...]float64{1 - yBeyond, yBeyond} {
			if weight := xWeight * yWeight; weight > 0 {
				m.nodes[m.count], m.weights[m.count] = f.failures.get(node{int(x) + i, int(y) + j, f.surveyed}, f.surveyNode), weight
				m.count++
			}
		}
	}
	return m
}

func (f *forecast) surveyNode(n node) []float64 {
	checked := int(math.Round(math.Exp2(float64(n.checked) / f.nodesPerOctave)))
	failures, _ := newSurvey(f.way, checked+8*(1<<n.exposed-1), checked, n.attempts).run()
	for i, p := range failures {
		failures[i] = math.Log(-math.Log1p(-max(1e-300, min(p, 1-1e-15))))
	}
	return failures
}

// MeanBurst rounds the size and the spacing to a quarter of an octave.
func (f *forecast) MeanBurst(size sim.Size, class links.DSCP, spacing sim.Time) float64 {
	const (
		perOctave = 4
		longest   = 1e6
	)
	round := func(x float64) int { return int(math.Round(perOctave * math.Log2(max(1, x)))) }
	key := burstKey{round(size.Bits()), round(float64(spacing)), f.model.settings.mostAttempts(f.limit, class)}
	return f.bursts.get(key, func(key burstKey) float64 {
		bits := int(math.Exp2(float64(key.size) / perOctave))
		s := newSurvey(f.way, bits, bits, key.attempts)
		s.spacing = sim.Time(math.Exp2(float64(key.spacing) / perOctave))
		failures, both := s.run()
		if lost := failures[key.attempts-1]; lost > 0 {
			return min(longest, lost/max(0, lost-both))
		}
		return 1
	})
}
