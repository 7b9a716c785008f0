package rope

// A half-pixel vector averages neighbouring pixels, which keeps all the variance
// of a smooth drift and little of a rough one. At a spatial frequency w it
// removes the share u = sin²(w/2). So for each macroblock and direction we carry
// the first moments of u over the spectrum of the random part of the drift.
// The correlation between neighbours is then 1 - 2E[u].

// moments are the variance weighted by u and by u². They are also a quarter of
// the variance of first differences, and a sixteenth of that of second ones.
type moments struct{ first, second float64 }

// A texture is how a macroblock's variance, or power, is spread over frequency.
// Those of independent causes add.
type texture struct {
	power        float64
	across, down moments
}

func (m *moments) add(other moments, weight float64) {
	m.first += weight * other.first
	m.second += weight * other.second
}

func (t *texture) add(other *texture, weight float64) {
	t.power += weight * other.power
	t.across.add(other.across, weight)
	t.down.add(other.down, weight)
}

// interpolate applies the means that a half-pixel vector takes, and returns the share of the variance that is left.
func (t *texture) interpolate(right, down int) (share float64) {
	if share = 1; right != 0 {
		share *= t.average(&t.across, &t.down)
	}
	if down != 0 {
		share *= t.average(&t.down, &t.across)
	}
	return share
}

// average applies the mean of neighbours in one direction, and returns the share
// of the variance that is left. The other direction keeps its shape.
//
// Each moment loses the next higher one. The third is taken to be that of the
// beta distribution with the same first two, a family that averaging keeps, and
// that holds white noise.
func (t *texture) average(along, other *moments) (share float64) {
	if t.power == 0 || along.first == 0 {
		return 1
	}
	// The ratios of successive moments rise towards 1, but rounding and the
	// edges of a macroblock can take the measured ones out of order.
	const nearlyOne = 0.999
	r1 := min(along.first/t.power, nearlyOne)
	r2 := min(max(along.second/along.first, r1), nearlyOne)
	r3 := (2*r2 - r1*r2 - r1) / (1 + r2 - 2*r1)
	share = 1 - r1
	*along = moments{t.power * r1 * (1 - r2), t.power * r1 * r2 * (1 - r3)}
	*other = moments{other.first * share, other.second * share}
	t.power *= share
	return share
}

// textureOf returns the texture that a block's mean has, if it is there by chance.
// To the left and right it is taken to go on alike, since a whole GOB is lost at
// once. At the top and bottom it steps to zero.
func textureOf(b *Block) texture {
	r := b.Roughness()
	edges := 2 * float64(r.Energy) / side
	return texture{
		power:  float64(r.Energy),
		across: moments{float64(r.Across[0]) * side / (side - 1) / 4, float64(r.Across[1]) * side / (side - 2) / 16},
		down:   moments{(float64(r.Down[0]) + edges) / 4, (float64(r.Down[1]) + 2*edges) / 16},
	}
}

// An estimate is the drift of one macroblock, with its texture.
type estimate struct {
	Block
	texture texture
}

// mix makes e equal to other, which it spoils, with the given probability. The
// gap between their means becomes variance.
func (e *estimate) mix(other *estimate, probability float64) {
	e.Mix(&other.Block, float32(probability))
	own, gap := e.texture, textureOf(&other.Block)
	e.texture = texture{}
	e.texture.add(&own, 1-probability)
	e.texture.add(&other.texture, probability)
	e.texture.add(&gap, probability*(1-probability))
}
