package curves

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/links/radio/internal/conv"
	"github.com/vidsim/vidsim/links/radio/internal/fading"
	"github.com/vidsim/vidsim/sim"
)

func expectFalling(t *testing.T, points []Point) {
	for i, p := range points[1:] {
		if p.SNR <= points[i].SNR || p.Rate >= points[i].Rate {
			t.Errorf("%v does not follow %v", p, points[i])
		}
	}
}

// This also fails if a family has changed since the measurements were made.
func TestMeasurementsFallAndEndAtTheUnionBound(t *testing.T) {
	for _, family := range conv.Families {
		for _, code := range family.Codes() {
			spectrum, err := conv.NewSpectrum(family, code.Beyond(0), Points(code, 0)[0].FreeDistance+8)
			if err != nil {
				t.Fatal(err)
			}
			for channel, rice := range Channels {
				points := Points(code, channel)
				expectFalling(t, points)
				last, bound := points[len(points)-1], 0.0
				for weight := spectrum.FreeDistance(); weight < len(spectrum.Events); weight++ {
					bound += spectrum.Events[weight] * math.Exp(rice.LogConfusion(last.SNR.Ratio(), weight))
				}
				// Events that share their bits, and so their fades, keep the bound from being tight.
				if last.FreeDistance != spectrum.FreeDistance() || last.Rate > 1.15*bound || last.Rate < 0.7*bound {
					t.Errorf("%v is %.2f of the union bound, with a free distance of %d", last, last.Rate/bound, spectrum.FreeDistance())
				}
			}
		}
	}
}

func TestCurvesNeverRise(t *testing.T) {
	for _, k := range []float64{0, 1, 5, 30, 1e6, math.Inf(1)} {
		rice := fading.WithFactor(k)
		for i, curve := range []*Curve{Uncoded(rice), Coded(conv.Memory6.Codes()[0], rice), Coded(conv.Memory10.Codes()[23], rice)} {
			previous := math.Ln2
			for snr := sim.Decibels(-200); snr < 200; snr += 0.1 {
				e := curve.At(snr.Ratio())
				if !(e.Rate <= previous*(1+1e-9) && e.Flips >= 1 && e.Flips <= e.Span && e.AtRisk(8) > 0) {
					t.Fatalf("K = %g, curve %d at %v: %+v after a rate of %v", k, i, snr, e, previous)
				}
				previous = e.Rate
			}
		}
	}
}
