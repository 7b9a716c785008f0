package radio

import (
	"fmt"
	"math"
	"math/bits"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

// bitErrorRate exposes every bit, and counts those that arrive flipped.
func bitErrorRate(t *testing.T, s Settings, enough int) float64 {
	r, wrong := newRig(t, s, 125), 0
	for r.exposed = 125; wrong < enough; {
		r.send()
		for _, b := range r.packet.Payload {
			wrong += bits.OnesCount8(b)
		}
	}
	return float64(wrong) / (1000 * r.sent)
}

func q(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }

// ricianErrorRate averages the error rate without fading over the plane of the complex gain.
func ricianErrorRate(k, snr float64) (rate float64) {
	const step = 0.02
	spread := math.Sqrt(1 / (2 * (k + 1)))
	for x := -6.0; x < 6; x += step {
		for y := -6.0; y < 6; y += step {
			gain := math.Hypot(math.Sqrt(k/(k+1))+spread*x, spread*y)
			rate += q(gain*math.Sqrt(2*snr)) * math.Exp(-(x*x+y*y)/2) * step * step / (2 * math.Pi)
		}
	}
	return rate
}

func TestUncodedBitsMatchTheClosedForms(t *testing.T) {
	for _, c := range []struct {
		k    float64
		snr  sim.Decibels
		want func(snr float64) float64
	}{
		{awgn, 4, func(snr float64) float64 { return q(math.Sqrt(2 * snr)) }},
		{0, 15, func(snr float64) float64 { return (1 - math.Sqrt(snr/(1+snr))) / 2 }},
		{5, 8, func(snr float64) float64 { return ricianErrorRate(5, snr) }},
	} {
		s, want := plain(c.k, c.snr), c.want(c.snr.Ratio())
		name := fmt.Sprintf("K = %g at %v", c.k, c.snr)
		expectNear(t, name+", fast", bitErrorRate(t, s, 20_000), want, 0.025)
		expectNear(t, name+", bit-true", bitErrorRate(t, s.bitTrue(), 20_000), want, 0.025)
		expectNear(t, name+", forecast", newRig(t, s, 10).outlook().Loss, 1-math.Pow(1-want, 80), 0.005)
		// However fades are spread in time, the mean rate of errors is the same.
		expectNear(t, name+", by packet", bitErrorRate(t, s.fading(PerPacket, 0), 400_000), want, 0.05)
		expectNear(t, name+", Doppler", bitErrorRate(t, s.fading(Continuous, 500), 200_000), want, 0.05)
	}
}

// The reference is IT++ 4.3.1, with soft decisions on terminated packets of 1000 bits.
func TestCodesMatchITPlusPlus(t *testing.T) {
	for _, c := range []struct {
		k             float64
		code          Fraction
		ebn0          sim.Decibels
		bits, packets float64
	}{
		{awgn, half, 2, 4.8e-3, 0.475}, {awgn, half, 3, 3.8e-4, 0.065},
		{awgn, Fraction{4, 7}, 2, 9.6e-3, 0.651}, {awgn, Fraction{4, 7}, 3, 7.4e-4, 0.109},
		{awgn, Fraction{2, 3}, 3, 1.7e-3, 0.173},
		{awgn, Fraction{4, 5}, 3, 1.5e-2, 0.568}, {awgn, Fraction{4, 5}, 4, 8.6e-4, 0.077},
		{0, half, 4, 6.4e-3, 0.532}, {0, half, 6, 1.6e-4, 0.031},
		{0, Fraction{4, 7}, 6, 6.9e-4, 0.105}, {0, Fraction{2, 3}, 6, 4.7e-3, 0.347}, {0, Fraction{4, 5}, 10, 5.1e-4, 0.050},
	} {
		s := plain(c.k, c.ebn0+sim.ToDecibels(c.code.Value())).coded(Memory6, c.code)
		name, enough := fmt.Sprintf("K = %g, rate %v at %v", c.k, c.code, c.ebn0), effort(300)
		expectNear(t, name+", bit-true packets", newRig(t, s.bitTrue(), 125).loss(enough), c.packets, 0.25)
		expectNear(t, name+", fast packets", newRig(t, s, 125).loss(10_000), c.packets, 0.25)
		perPacket := 1000 * c.bits / c.packets
		expectNear(t, name+", fast bits", bitErrorRate(t, s, int(10_000*perPacket)), c.bits, 0.25)
		if *thorough || c.packets > 0.3 {
			expectNear(t, name+", bit-true bits", bitErrorRate(t, s.bitTrue(), int(2*enough*perPacket)), c.bits, 0.25)
		}
	}
}

func TestOutageMatchesZhai(t *testing.T) {
	for _, code := range []Fraction{NoCode, half} {
		s := plain(0, 10).coded(Outage{BitsPerHertz: 2}, code).fading(PerPacket, 0)
		want := 1 - math.Exp(-(math.Exp2(2*code.Value())-1)/20) // in the whole band, the SNR is twice that of a bit
		r := newRig(t, s, 100)
		expectNear(t, "loss", r.loss(10_000), want, 0.03)
		expectNear(t, "forecast", r.outlook().Loss, want, 0.01)
	}
}

// Fades below a level last (e^level - 1) / (Doppler × sqrt(2π level)) on average.
func TestDopplerOutagesComeInBurstsOfTheRightLength(t *testing.T) {
	const level, doppler = 0.1, 10
	r := newRig(t, plain(0, 10).coded(Outage{BitsPerHertz: 1}, NoCode).fading(Held, doppler), 100)
	r.spacing = sim.Millisecond
	want := math.Expm1(level) / (doppler * math.Sqrt(2*math.Pi*level)) / r.spacing.Seconds()
	expectNear(t, "loss", r.loss(60_000), -math.Expm1(-level), 0.04)
	expectNear(t, "burst", r.lost/r.bursts, want, 0.04)
	expectNear(t, "forecast burst", r.model.Options()[0].MeanBurst(100, 0, r.spacing), want, 0.2)
}

func TestShadowingIsLogNormal(t *testing.T) {
	s := plain(awgn, 10).coded(Outage{BitsPerHertz: 1}, NoCode)
	s.Shadowing, s.ShadowPace = 8, 20
	r := newRig(t, s, 100)
	expectNear(t, "loss", r.loss(10_000), q(10.0/8), 0.05)
	expectNear(t, "forecast", r.outlook().Loss, q(10.0/8), 0.04)
}

func TestTablesAreReadInLogarithms(t *testing.T) {
	for snr, ber := range map[sim.Decibels]float64{6: 5.3e-4, 8: math.Sqrt(5.3e-4 * 4.1e-5), 26: 1.3e-6 * 1.3 / 3.8} {
		r, want := newRig(t, plain(0, snr).coded(ZhaiTable(), Fraction{4, 7}), 500), 1-math.Pow(1-ber, 4000)
		expectNear(t, "forecast", r.outlook().Loss, want, 0.001)
		expectNear(t, "loss", r.loss(5000), want, 0.1)
		expectNear(t, "bits", r.airBits/r.sent, 7000, 0)
	}
}

func TestLinkBudget(t *testing.T) {
	// Free space loses 32.45dB over 1km at 1MHz, and noise is -173.98dBm in a hertz.
	path := Path{Loss: FreeSpaceLoss(100, 1e9), Reference: 100, Exponent: 3, NoiseFigure: 5}
	expectNear(t, "SNR", float64(path.SNR(0.1, 1000, sim.Mbps)), 20-(32.45+60-20)-30+173.98-60-5, 0.001)
	expectNear(t, "Doppler", DopplerShift(30, 2e9), 200.14, 0.001)
}
