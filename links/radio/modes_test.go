package radio

import (
	"flag"
	"fmt"
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

var thorough = flag.Bool("thorough", false, "compare the modes in more cases, on more packets")

// effort is how many lost packets a bit-true measurement waits for.
func effort(usual float64) float64 {
	if *thorough {
		return max(usual, 1500)
	}
	return usual
}

type trial struct {
	name     string
	settings Settings
	size     sim.Size
}

func trials() []trial {
	high, middle := Fraction{4, 5}, Fraction{2, 3}
	shadowed := plain(0, 12).coded(Memory6, half).fading(PerPacket, 0).retrying(1)
	shadowed.Shadowing, shadowed.ShadowPace = 8, 10
	list := []trial{
		{"between measured channels", plain(1.5, 6).coded(Memory6, high), 100},
		{"short packets", plain(0, 1).coded(Memory6, half), 20},
		{"memory 10, short packets", plain(0, 8).coded(Memory10, Fraction{8, 9}), 40},
		{"memory 10, low rate", plain(5, -5.2).coded(Memory10, Fraction{1, 4}), 60},
		{"by packet", plain(0, 8).coded(Memory6, half).fading(PerPacket, 0), 60},
		{"held, with retries", plain(2, 3).coded(Memory6, half).fading(Held, 100).retrying(2), 60},
		{"Doppler", plain(0, 12).coded(Memory6, middle).fading(Continuous, 100), 100},
		{"fast Doppler", plain(0, 14).coded(Memory6, half).fading(Continuous, 1000), 60},
		{"uncoded Doppler, with a retry", plain(0, 14).fading(Continuous, 200).retrying(1), 60},
		{"redundancy", plain(0, 1.5).coded(Memory6, high).retrying(2, middle, half), 60},
		{"redundancy by packet", plain(0, 3).coded(Memory6, high).fading(PerPacket, 0).retrying(1, half), 60},
		{"redundancy, Doppler, afresh", plain(0, 5).coded(Memory6, high).fading(Continuous, 100).retrying(2, half), 60},
		{"shadowed", shadowed, 40},
	}
	if !*thorough {
		return list
	}
	return append(list,
		trial{"rare, long packets", plain(awgn, 1.6).coded(Memory6, half), 1500},
		trial{"rare, Rayleigh", plain(0, 11).coded(Memory6, high), 500},
		trial{"rare, Rician", plain(15, 3).coded(Memory6, middle), 500},
		trial{"rare, memory 10", plain(5, 0.5).coded(Memory10, half), 200},
		trial{"memory 10, Doppler", plain(0, 12).coded(Memory10, middle).fading(Continuous, 300), 100},
		trial{"all four rates", plain(0, 2.5).coded(Memory6, high).retrying(3, middle, Fraction{4, 7}, half), 100},
		trial{"small steps", plain(0, 0.8).coded(Memory10, Fraction{8, 13}).retrying(3, Fraction{8, 14}, Fraction{8, 15}, half), 100},
		trial{"many steps", plain(0, 0).coded(Memory10, Fraction{8, 12}).retrying(6, Memory10.rates()[4:10]...), 100},
	)
}

func TestFastModeAgreesWithBitTrue(t *testing.T) {
	for _, c := range trials() {
		t.Run(c.name, func(t *testing.T) {
			exact, fast := newRig(t, c.settings.bitTrue(), c.size), newRig(t, c.settings, c.size)
			want := exact.loss(effort(600))
			// The same times give the same fades.
			for fast.sent < exact.sent || c.settings.Fades == Interleaved && fast.lost < 20_000 {
				fast.send()
			}
			expectNear(t, "loss", fast.lost/fast.sent, want, 0.15)
			expectNear(t, "bits", fast.airBits/fast.sent, exact.airBits/exact.sent, 0.03)
		})
	}
}

func TestForecastsAgreeWithRuns(t *testing.T) {
	for _, c := range trials() {
		for _, exposed := range []int{0, int(c.size) - 16} {
			c.settings.RetryPause, c.settings.Power = sim.Millisecond, 0.2
			r, name := newRig(t, c.settings, c.size), fmt.Sprint(c.name, ", ", exposed, " exposed")
			r.exposed = exposed
			outlook, loss := r.outlook(), r.loss(2000)
			expectNear(t, name+": loss", outlook.Loss, loss, 0.2)
			expectNear(t, name+": attempts", outlook.Attempts, r.attempts/r.sent, 0.03)
			expectNear(t, name+": energy", float64(outlook.Energy), 0.2e-6*r.airBits/r.sent, 0.03)
			expectNear(t, name+": air time", outlook.AirTime.Seconds(), (1e-6*r.airBits+1e-3*(r.attempts-r.sent))/r.sent, 0.04)
			if exposed > 0 && c.settings.Retries[0] == 0 {
				expectNear(t, name+": damage", outlook.Damage, r.damaged/(r.sent-r.lost), 0.2)
			}
		}
	}
}

func TestExposedBytesMeetTheSameBurstsInBothModes(t *testing.T) {
	s := plain(0, 4).coded(Memory6, Fraction{2, 3})
	exact, fast := newRig(t, s.bitTrue(), 120), newRig(t, s, 120)
	wrongBytes := func(r *rig, enough float64) (count float64) {
		for r.exposed = 80; r.lost < enough; {
			arrived, before := r.send(), count
			for _, b := range r.packet.Payload {
				count += oneIf(b != 0)
			}
			if r.packet.Damaged != (count > before) || r.packet.Damaged && !arrived {
				t.Fatalf("arrived %v, damaged %v, with %v wrong bytes", arrived, r.packet.Damaged, count-before)
			}
		}
		return count / r.damaged
	}
	expectNear(t, "wrong bytes in a damaged packet", wrongBytes(fast, 10_000), wrongBytes(exact, effort(600)), 0.15)
	expectNear(t, "loss", fast.lost/fast.sent, exact.lost/exact.sent, 0.15)
	expectNear(t, "damage", fast.damaged/fast.sent, exact.damaged/exact.sent, 0.15)
}

func TestRedundancySendsOnlyTheExtraBits(t *testing.T) {
	m := model(t, plain(awgn, -20).coded(Memory6, Fraction{4, 5}).retrying(3, Fraction{2, 3}, half))
	radio, p := m.NewRadio(sim.NewEngine(1, 0).Stream), &links.Packet{Size: 100}
	// 806 steps are 201 periods and two steps more.
	for attempt, want := range []int{806 + 202, 201, 2*806 - 1008 - 201, 1008} {
		if sent := radio.Send(m, p, attempt, 0); sent.Bits != want || sent.Last != (attempt == 3) || radio.Receive(p, false) {
			t.Errorf("attempt %d: %+v, want %d bits and a failure", attempt, sent, want)
		}
	}
}

func TestChoices(t *testing.T) {
	s := plain(0, 3).coded(Memory6, half)
	s.Codes, s.Powers = []Fraction{{4, 8}, {4, 5}}, []sim.Decibels{0, 10}
	m, got := model(t, s), ""
	radio := m.NewRadio(sim.NewEngine(1, 0).Stream)
	send := func(choice links.RadioChoice) links.RadioAttempt {
		return radio.Send(m, &links.Packet{Size: 100, Radio: choice}, 0, 0)
	}
	for _, o := range m.Options() {
		got += fmt.Sprintf("%v %s %v %d, ", o.Choice, o.Code, o.Power, send(o.Choice).Bits)
		expectNear(t, "energy", float64(send(o.Choice).Energy), float64(send(o.Choice).Bits)*1e-6*o.Power.Ratio(), 1e-9)
		alone := newRig(t, plain(0, 3+o.Power).coded(Memory6, s.Codes[o.Choice.Code/2]), 100)
		expectNear(t, "loss", o.Outlook(100, 0, 0).Loss, alone.outlook().Loss, 1e-9)
	}
	if want := "{0 0 0} 1/2 0dB 1612, {0 2 0} 1/2 10dB 1612, {2 0 0} 4/5 0dB 1008, {2 2 0} 4/5 10dB 1008, "; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if send(links.RadioChoice{Code: 2, Power: 3}) != send(links.RadioChoice{}) {
		t.Error("a choice that the radio lacks is not its own setting")
	}
}

func TestFadesDependOnTimeAlone(t *testing.T) {
	for _, fades := range []Fades{PerPacket, Held, Continuous} {
		s := plain(0, 5).coded(Outage{BitsPerHertz: 1}, NoCode).fading(fades, 30)
		s.Shadowing, s.ShadowPace = 4, 1
		busy, idle := newRig(t, s, 100), newRig(t, s, 100)
		idle.spacing = 2 * busy.spacing
		for range 300 {
			if busy.send() != idle.send() {
				t.Fatalf("fades %d: the fates at %v differ", fades, busy.now)
			}
			busy.send()
		}
		if idle.lost < 50 || idle.lost > 250 {
			t.Errorf("fades %d: %v of 300 were lost", fades, idle.lost)
		}
	}
}

func TestAChangeOfSpeedKeepsTheFade(t *testing.T) {
	s := plain(0, 5).fading(Held, 30)
	next, err := model(t, s).Then(2*sim.Second, s.fading(Held, 5))
	if cycles, _ := next.travelled(3 * sim.Second); err != nil || cycles != 65 {
		t.Errorf("got %v cycles and %v", cycles, err)
	}
}

func TestAnySettingsGiveSoundNumbers(t *testing.T) {
	rapid.Check(t, func(t2 *rapid.T) {
		s := plain(rapid.SampledFrom([]float64{0, 3, 1e4, awgn}).Draw(t2, "k"), sim.Decibels(rapid.IntRange(-300, 300).Draw(t2, "snr"))).
			coded(Memory6, rapid.SampledFrom([]Fraction{NoCode, half, {4, 5}}).Draw(t2, "code")).
			fading(Fades(rapid.IntRange(0, 3).Draw(t2, "fades")), rapid.SampledFrom([]float64{0, 50}).Draw(t2, "doppler")).
			retrying(uint8(rapid.IntRange(0, 2).Draw(t2, "retries")), half)
		s.BitTrue = rapid.Bool().Draw(t2, "bit-true")
		r := newRig(t, s, sim.Size(rapid.IntRange(1, 200).Draw(t2, "size")))
		r.exposed = rapid.IntRange(0, int(r.size)+1).Draw(t2, "exposed")
		r.send()
		o, burst := r.outlook(), r.model.Options()[0].MeanBurst(r.size, 0, sim.Millisecond)
		if !(o.Loss >= 0 && o.Loss <= 1 && o.Damage >= 0 && o.Damage <= 1 && o.Attempts >= 1 && o.Attempts <= 3 && burst >= 1) ||
			o.AirTime < s.Rate.TimeFor(r.size) || math.IsInf(o.BurstRate+burst, 0) {
			t2.Fatalf("%+v, in bursts of %v", o, burst)
		}
	})
}

// BenchmarkBitTrue covers the encoder, the channel and the decoder.
func BenchmarkBitTrue(b *testing.B) {
	for family, name := range []string{"memory-6", "memory-10"} {
		b.Run(name, func(b *testing.B) {
			r := newRig(b, plain(0, 4).coded(Family(family), half).bitTrue(), 1000)
			quickest := time.Hour // which other work on the machine does not stretch
			for b.Loop() {
				start := time.Now()
				r.send()
				quickest = min(quickest, time.Since(start))
			}
			speed := r.size.Bits() / quickest.Seconds() / 1e6
			if b.ReportMetric(speed, "Mbit/s"); Family(family) == Memory6 && speed < 5 {
				b.Errorf("the target is 5 Mbit/s, but it reached %.1f", speed)
			}
		})
	}
}

func BenchmarkOutlook(b *testing.B) {
	option := model(b, plain(0, 10).coded(Memory6, half).fading(Continuous, 50).retrying(2)).Options()[0]
	for size := sim.Size(0); b.Loop(); size++ {
		option.Outlook(40+size%1400, 0, 0)
	}
}

func BenchmarkFast(b *testing.B) {
	for name, fades := range map[string]Fades{"interleaved": Interleaved, "packet": PerPacket, "doppler": Continuous} {
		b.Run(name, func(b *testing.B) {
			r := newRig(b, plain(0, 17).coded(Memory6, half).fading(fades, 50), 125)
			for r.spacing = 2500 * sim.Microsecond; b.Loop(); {
				r.send()
			}
		})
	}
}
