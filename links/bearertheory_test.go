package links_test

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/links/radio"
	"github.com/vidsim/vidsim/sim"
)

const backlog = 40_000

// drain queues a backlog of packets at once, and returns the share lost.
func drain(t *testing.T, c links.Config, p links.Packet) (lost float64, link *links.Link) {
	r, packets := newRig(0, sim.Second, c), make([]links.Packet, backlog)
	for i := range packets {
		packets[i], packets[i].Sequence = p, uint64(i)
		packets[i].Send(r.route, r)
	}
	r.run(t)
	return float64(len(r.drops)) / backlog, r.route[0]
}

// agree allows four standard errors, of a share whose events come in clumps of some size.
func agree(t *testing.T, what string, got, want, clump float64) {
	t.Helper()
	t.Logf("%s: %.4f, and %.4f in theory", what, got, want)
	if !(math.Abs(got-want) <= 4*math.Sqrt(want*math.Abs(1-want)*clump/backlog)) {
		t.Errorf("%s is %.4f, want %.4f", what, got, want)
	}
}

func forecast(c links.Config, p links.Packet) links.RadioOutlook {
	return c.WirelessOptions(p.Compressible, sim.Never)[0].WithAttempts(p.Radio.Attempts).Outlook(p.Size, 0, 0)
}

// straddling lays packets end to end in blocks with room for 48 bytes, and averages their losses.
func straddling(size int, p float64) (mean float64) {
	for i := range 48 {
		first, last := i*(size+1)/48, (i*(size+1)+size)/48
		mean += (1 - math.Pow(1-p, float64(last-first+1))) / 48
	}
	return mean
}

func TestPacketLossFollowsFromBlockLoss(t *testing.T) {
	const p = 0.05
	for _, c := range []struct {
		name        string
		packing     links.Packing
		size        sim.Size
		want, clump float64
		forecast    bool // which takes packets to start anywhere in a block
	}{
		{"(3.1), padded to 3 blocks", links.Padded, 100, 1 - (1-p)*(1-p)*(1-p), 1, true},
		{"(3.1), filling 5 blocks", links.Concatenated, 239, 1 - math.Pow(1-p, 5), 1, false},
		{"(3.2), 4 to a block", links.Concatenated, 11, p, 4, false},
		{"straddling, 30 bytes", links.Concatenated, 30, straddling(30, p), 3, true},
		{"straddling, 100 bytes", links.Concatenated, 100, straddling(100, p), 2, true},
		{"one block, of 500 bytes", links.OnePacket, 500, p, 1, true},
	} {
		config := bearerLink(func(b *links.Bearer) { b.Packing, b.Loss = c.packing, loss.Bernoulli{Rate: p} })
		lost, _ := drain(t, config, links.Packet{Size: c.size})
		agree(t, c.name, lost, c.want, c.clump)
		if told := forecast(config, links.Packet{Size: c.size}).Loss; c.forecast && !(math.Abs(told-c.want) <= 1e-9) {
			t.Errorf("%s: a sender is told %v, want %v", c.name, told, c.want)
		}
	}
}

func TestRepeatsFollowTheGeometricSeries(t *testing.T) {
	const p = 0.4
	for _, c := range []struct {
		packing           links.Packing
		retries, attempts uint8
		x                 float64
	}{{links.OnePacket, 1, 0, 1}, {links.Padded, 3, 0, 3}, {links.OnePacket, 5, 3, 2}, {links.Padded, 0, 5, 4}} {
		config := bearerLink(func(b *links.Bearer) { b.Packing, b.Loss, b.Retries = c.packing, loss.Bernoulli{Rate: p}, c.retries })
		packet := links.Packet{Size: 40, Radio: links.RadioChoice{Attempts: c.attempts}}
		lost, link := drain(t, config, packet)
		wantLost, wantRepeats := math.Pow(p, c.x+1), p*(1-math.Pow(p, c.x))/(1-p)
		agree(t, "loss", lost, wantLost, 1)
		agree(t, "repeats", float64(link.Blocks().Repeated)/backlog, wantRepeats, c.x*c.x)
		if told := forecast(config, packet); !(math.Abs(told.Loss-wantLost) <= 1e-9) || !(math.Abs(told.Attempts-1-wantRepeats) <= 1e-9) {
			t.Errorf("with %v retries a sender is told %+v", c.x, told)
		}
	}
}

func TestForecastsOfBurstsAndBounds(t *testing.T) {
	for _, retries := range []uint8{0, 1} {
		config := bearerLink(func(b *links.Bearer) {
			b.Packing, b.Loss, b.Retries = links.Padded, loss.GilbertElliott{Rate: 0.2, Burst: 4}, retries
		})
		lost, _ := drain(t, config, links.Packet{Size: 100})
		agree(t, "loss in bursts", lost, forecast(config, links.Packet{Size: 100}).Loss, 4)
	}
	// A first attempt ends after 15 ms on average, and each repeat 30 ms later.
	config := bearerLink(func(b *links.Bearer) {
		b.Packing, b.Loss, b.Retries, b.Bound = links.Padded, loss.Bernoulli{Rate: 0.5}, 9, 90*ms
	})
	for within, want := range map[sim.Time]float64{30 * ms: 0.5, 60 * ms: 0.25, sim.Never: 0.125} {
		if told := config.WirelessOptions(0, within)[0].Outlook(40, 0, 0); !(math.Abs(told.Loss-want) <= 1e-9) || told.Attempts != 1.75 {
			t.Errorf("within %v a sender is told %+v, want a loss of %v in 1.75 attempts", within, told, want)
		}
	}
}

func TestARadioActsOnBlocks(t *testing.T) {
	const snr, watts = 7, 0.2
	config := bearerLink(func(b *links.Bearer) { b.Packing = links.Padded })
	model, err := radio.New(radio.Settings{
		Rate: config.Rate, SNR: snr, Power: watts, RiceFactor: math.Inf(1), Coding: radio.Memory6, Code: radio.Fraction{In: 1, Out: 1},
	})
	if err != nil {
		t.Fatal(err)
	}
	config.Radio = model
	alone := bearerLink(func(*links.Bearer) {})
	alone.Radio = model
	r := newRig(0, sim.Second, alone)
	p := r.sendPacket(0, links.Packet{Size: 60})
	if r.run(t); !(math.Abs(float64(forecast(alone, *p).Energy/p.Energy)-1) <= 1e-6) {
		t.Errorf("with padding after it, a packet took %v, and a sender is told %+v", p.Energy, forecast(alone, *p))
	}
	lost, link := drain(t, config, links.Packet{Size: 60})
	bitErrors := math.Erfc(math.Sqrt(sim.Decibels(snr).Ratio())) / 2
	want, joules := 1-math.Pow(1-bitErrors, 2*400), watts*0.01 // for two blocks
	agree(t, "loss", lost, want, 1)
	told := forecast(config, links.Packet{Size: 60})
	if spent := float64(link.Stats().Energy) / backlog; !(math.Abs(spent/joules-1) <= 1e-6) || !(math.Abs(float64(told.Energy)/joules-1) <= 1e-6) || !(math.Abs(told.Loss/want-1) <= 0.01) {
		t.Errorf("a packet took %v J, and a sender is told %+v; want %v J and a loss of %v", spent, told, joules, want)
	}
}
