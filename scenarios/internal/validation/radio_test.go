package validation

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
)

type radioRun struct {
	t *testing.T
	*results.Case
}

func runRadio(t *testing.T, settings ...string) radioRun {
	t.Helper()
	return radioRun{t, &run(t, filepath.Join("testdata", "radio.toml"), scenarios.Options{Set: settings}, scenarios.RunOptions{}).Cases[0]}
}

func (r radioRun) data(metric string) float64 { return defined(r.t, r.Flow, "data", metric).Mean }
func (r radioRun) air(metric string) float64  { return defined(r.t, r.Link, "air", metric).Mean }
func (r radioRun) loss() float64              { return r.data("lost_channel") / r.data("sent") }

func (r radioRun) expect(what string, got, want, tolerance float64) {
	r.t.Helper()
	if !(math.Abs(got-want) <= tolerance*want) {
		r.t.Errorf("%s is %.6g, want %.6g", what, got, want)
	}
}

// rayleighLoss is for 1000 uncoded bits, each with the given SNR.
func rayleighLoss(snr float64) float64 { return 1 - math.Pow((1+math.Sqrt(snr/(1+snr)))/2, 1000) }

func TestRadioLosesWhatItsSNRImplies(t *testing.T) {
	t.Parallel()
	const radio = "links.air.radio={fading=rayleigh,"
	for _, c := range []struct {
		want     float64
		settings []string
	}{
		{rayleighLoss(1000), nil},
		{rayleighLoss(500), []string{"links.air.radio.modulation=qpsk"}},
		{rayleighLoss(1000), []string{radio + "modulation=qpsk,ebn0=30dB}"}},
		// -10dBm, less 40dB and 30dB, over -174dBm + 60dB of noise, less 4dB.
		{rayleighLoss(1000), []string{radio + "power=0.1mW,distance=10m,path_loss=40dB,path_loss_exponent=3,noise_figure=4dB}"}},
		{(rayleighLoss(1000) + rayleighLoss(100)) / 2, []string{"links.air.schedule=[{at=50s,radio={esn0=20dB}}]"}},
		{1 - math.Exp(-0.3), []string{radio + "esn0=10dB,errors=outage,modulation=qpsk}"}},
		{1 - math.Exp(-15.0/40), []string{radio + "esn0=10dB,errors=outage,bandwidth=250kHz}"}},
		{1 - math.Pow(1-5.3e-4, 1000), []string{radio + `esn0=6dB,errors=zhai-5.1,code="4/7"}`}},
		{1 - math.Sqrt(0.5), []string{radio + `esn0=6dB,errors={esn0=[6dB,9dB],size=250B,per={none=[0.5,0.1]}}}`}},
		{1 - 0.8*(1-rayleighLoss(1000)), []string{"links.air.loss.rate=20%"}},
		{rayleighLoss(1000), []string{"links.air.queue.kind=fq-codel", "links.air.trace=builtin:cellular"}},
	} {
		r := runRadio(t, c.settings...)
		if got := r.loss(); !(math.Abs(got-c.want) <= 0.015) {
			t.Errorf("%q: lost %.4f, want %.4f", c.settings, got, c.want)
		}
	}
}

func TestRadioRetriesTakeTimeAndEnergy(t *testing.T) {
	t.Parallel()
	r := runRadio(t, "links.air.radio={fading=rayleigh,esn0=27dB,power=200mW,retries={gold=2},retry_delay=2ms}", "flows.data.class=gold")
	p := rayleighLoss(math.Pow(10, 2.7))
	r.expect("loss", r.loss(), p*p*p, 0.1)
	r.expect("attempts", r.air("attempts"), 1e4*(1+p+p*p), 0.02)
	r.expect("retries", r.air("retries"), r.air("attempts")-r.air("offered"), 0)
	r.expect("the flow's energy", r.data("energy"), r.air("attempts")*0.2e-3, 1e-9)
	r.expect("the link's energy", r.air("class_gold_energy"), r.data("energy"), 1e-9)
	r.expect("utilisation", r.air("utilisation"), r.air("attempts")/1e5, 1e-9)
	r.expect("delay", r.data("delay_mean_ms"), 2+3*(p+2*p*p)/(1+p+p*p), 0.02)

	r = runRadio(t, "links.air.radio.retries={gold=2}")
	r.expect("attempts in a class with no retries", r.air("attempts"), 1e4, 0)
}

func TestRadioCodeBitsTakeAirTime(t *testing.T) {
	t.Parallel()
	r := runRadio(t, `links.air.radio={fading=awgn,ebn0=20dB,family=memory-10,code="1/4"}`)
	r.expect("delay", r.data("delay_mean_ms"), 1+4*1.010, 1e-9)
	r.expect("energy at 1W", r.data("energy"), 1e4*4*1.010e-3, 1e-9)
}

func TestRedundancyAddsUpToTheLowerRate(t *testing.T) {
	t.Parallel()
	// At this SNR the rate 4/5 always fails, and 1/2 has an Eb/N0 of 3dB, where IT++ loses 6.5%.
	r := runRadio(t, `links.air.radio={fading=awgn,esn0=0dB,code="4/5",retries=1,redundancy="1/2"}`)
	r.expect("loss", r.loss(), 0.065, 0.15)
	r.expect("energy at 1W", r.data("energy"), 1e4*2*1.006e-3, 0.001)
}

func TestRadioRetriesOutlastAShortOutage(t *testing.T) {
	t.Parallel()
	// The packet of 1s is cut at 1s and 1.002s. That of 2s is cut all three times.
	r := runRadio(t, "links.air.radio={fading=awgn,esn0=30dB,retries=2,retry_delay=1ms}", "duration=3s",
		"links.air.outages=[{at=1s,duration=3ms},{at=2s,duration=5ms}]")
	r.expect("retries", r.air("retries"), 4, 0)
	r.expect("packets lost to outages", r.air("lost_outage"), 1, 0)
}

func TestSlowFadesDefeatPromptRetries(t *testing.T) {
	t.Parallel()
	const radio = "links.air.radio={fading=rayleigh,esn0=10dB,errors=outage,fades=packet,retries=1,"
	p := 1 - math.Exp(-0.1)
	if slow, apart := runRadio(t, radio+"doppler=5Hz}").loss(), runRadio(t, radio+"}").loss(); !(math.Abs(slow/p-0.95) <= 0.15) || !(math.Abs(apart/(p*p)-1) <= 0.3) {
		t.Errorf("slow fades lost %.4f, want nearly %.4f; independent ones %.4f, want %.4f", slow, p, apart, p*p)
	}
}
