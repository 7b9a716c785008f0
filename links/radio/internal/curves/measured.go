package curves

import (
	_ "embed"
	"fmt"
	"math"
	"strings"
	"sync"

	"gonum.org/v1/gonum/interp"

	"github.com/vidsim/vidsim/links/radio/internal/conv"
	"github.com/vidsim/vidsim/links/radio/internal/fading"
	"github.com/vidsim/vidsim/sim"
)

//go:generate go run ./generate measured.txt

//go:embed measured.txt
var measuredText string

// Channels are those on which the codes were measured, with ideal interleaving,
// in order of depth. The middle one has a Rice factor of 7dB.
var Channels = [...]fading.Rice{fading.Steady, fading.WithFactor(5), fading.Rayleigh}

// A Point is a line of the file of measurements.
type Point struct {
	Family, Code string
	FreeDistance int
	// Channel is a place in Channels.
	Channel int
	SNR     sim.Decibels
	Errors
	// Seen is how many bursts, or bad packets, the rate rests on.
	Seen int
}

// Heading names the columns of the file.
const Heading = "# family code free_distance channel snr_db bursts_per_bit shelter span flips errors_seen"

func (p Point) String() string {
	return fmt.Sprintf("%s %s %d %d %.3f %.3e %.1f %.1f %.1f %d",
		p.Family, p.Code, p.FreeDistance, p.Channel, float64(p.SNR), p.Rate, p.Shelter, p.Span, p.Flips, p.Seen)
}

// Points returns the measurements of a code on one of the Channels, in order of SNR.
func Points(code conv.Code, channel int) (points []Point) {
	prefix := code.Name + " " + code.String() + " "
	for line := range strings.Lines(measuredText) {
		if !strings.HasPrefix(line, prefix) {
			continue
		}
		var p Point
		_, err := fmt.Sscan(line, &p.Family, &p.Code, &p.FreeDistance, &p.Channel, &p.SNR, &p.Rate, &p.Shelter, &p.Span, &p.Flips, &p.Seen)
		if err != nil {
			panic(fmt.Sprintf("the built-in measurements are damaged at %q: %v", line, err))
		}
		if p.Channel == channel {
			points = append(points, p)
		}
	}
	return points
}

// made keeps the curves that have been built, which never change, since every case of a sweep asks for the same ones.
var made sync.Map

type recipe struct {
	code    conv.Code // zero if uncoded
	channel fading.Rice
}

func (r recipe) once(build func() *Curve) *Curve {
	curve, _ := made.LoadOrStore(r, sync.OnceValue(build))
	return curve.(func() *Curve)()
}

// Uncoded returns the exact curve of bare bits that fade independently.
func Uncoded(channel fading.Rice) *Curve {
	return recipe{channel: channel}.once(func() *Curve {
		c := &Curve{logSNRs: grid()}
		for _, logSNR := range c.logSNRs {
			logRate := channel.LogConfusion(math.Exp(logSNR), 1)
			if logRate > -30 { // below that, the rate is the probability
				logRate = math.Log(RateOf(math.Exp(logRate), 1))
			}
			c.logRates = append(c.logRates, logRate)
		}
		return c
	})
}

// Coded returns the curve of a code whose bits fade independently. Curves of
// different channels nearly coincide when drawn against the probability of the
// likeliest error event, so that is where it blends the two nearest measured ones.
func Coded(code conv.Code, channel fading.Rice) *Curve {
	return recipe{code, channel}.once(func() *Curve {
		lighter := 0
		if channel > Channels[1] {
			lighter = 1
		}
		light, deep := newSeries(code, lighter), newSeries(code, lighter+1)
		along := (channel.Depth() - Channels[lighter].Depth()) / (Channels[lighter+1].Depth() - Channels[lighter].Depth())
		c := &Curve{logSNRs: grid()}
		for _, logSNR := range c.logSNRs {
			margin := -channel.LogConfusion(math.Exp(logSNR), light.distance)
			blend := func(light, deep interp.Predictor) float64 {
				return (1-along)*light.Predict(margin) + along*deep.Predict(margin)
			}
			c.logRates = append(c.logRates, blend(light, deep))
			c.shapes = append(c.shapes, Errors{
				Shelter: blend(&light.shelters, &deep.shelters), Span: blend(&light.spans, &deep.spans), Flips: blend(&light.flips, &deep.flips),
			})
		}
		return c
	})
}

// A series is a code's measurements on one channel, as functions of its margin:
// minus the logarithm of the probability of an event at the free distance.
type series struct {
	distance               int
	lastMargin             float64
	logRates               interp.FritschButland
	shelters, spans, flips interp.PiecewiseLinear
}

func newSeries(code conv.Code, channel int) *series {
	var margins, logRates, shelters, spans, flips []float64
	s := new(series)
	for _, p := range Points(code, channel) {
		s.distance, s.lastMargin = p.FreeDistance, -Channels[channel].LogConfusion(p.SNR.Ratio(), p.FreeDistance)
		margins, logRates = append(margins, s.lastMargin), append(logRates, math.Log(p.Rate))
		shelters, spans, flips = append(shelters, p.Shelter), append(spans, p.Span), append(flips, p.Flips)
	}
	// These never return an error.
	_, _ = s.logRates.Fit(margins, logRates), s.shelters.Fit(margins, shelters)
	_, _ = s.spans.Fit(margins, spans), s.flips.Fit(margins, flips)
	return s
}

// Predict returns the logarithm of the rate. Beyond the last point, the rate
// follows the first term of the union bound.
func (s *series) Predict(margin float64) float64 {
	return s.logRates.Predict(margin) - max(0, margin-s.lastMargin)
}
