package validation

import (
	"testing"
)

func TestAdaptedPowerBeatsFixedAtEqualEnergy(t *testing.T) {
	t.Parallel()
	metric := byVariant(t, "power-control", "foreman", 8, "links.air.radio.esn0=8dB", "duration=2s", "flows.call.feedback=false")
	best := 0.0
	for _, code := range []string{"1/2", "4/7", "2/3", "4/5"} {
		fixed, adapted := "fixed "+code, "power "+code
		if metric(adapted, "energy").Mean > metric(fixed, "energy").Mean*1.001 || metric(adapted, "mse_expected").Mean > metric(fixed, "mse_expected").Mean*1.01 {
			t.Errorf("code %s: adapted power spends %v for %v, fixed %v for %v", code,
				metric(adapted, "energy").Mean, metric(adapted, "mse_expected").Mean, metric(fixed, "energy").Mean, metric(fixed, "mse_expected").Mean)
		}
		best = max(best, expectedPSNR(metric(adapted, "mse_expected")))
	}
	if gain := metric("power 4/5", "psnr_db").Difference; !isClearGain(gain) {
		t.Errorf("with the weakest code, adapted power gains %.2f ± %.2f dB", gain.Mean, gain.CI95)
	}
	// Choosing the code frame by frame falls short of the best fixed one, for the reason in docs/validation.md.
	const knownShortfall = 0.2
	if both := expectedPSNR(metric("power and code", "mse_expected")); both < best-knownShortfall {
		t.Errorf("adapting the code too expects %.2f dB, the best fixed code %.2f", both, best)
	}
}

func TestTheProxyBeatsConcatenatedCoding(t *testing.T) {
	t.Parallel()
	metric := byVariant(t, "edge-proxy", "suzie", 40, "links.wired.loss.rate=5%", "links.air.radio.esn0=6dB")
	if gain := metric("proxy", "psnr_db").Difference; !isClearGain(gain) {
		t.Errorf("the proxy gains %.2f ± %.2f dB", gain.Mean, gain.CI95)
	}
}

func TestUDPLiteSavesLargePackets(t *testing.T) {
	t.Parallel()
	metric := byVariant(t, "udp-lite", "suzie", 20, "links.air.radio.esn0=32dB")
	if gain := metric("udp-lite 9", "psnr_db").Difference; !isClearGain(gain) || metric("udp-lite 9", "damaged").Mean == 0 {
		t.Errorf("UDP-Lite gains %.2f ± %.2f dB", gain.Mean, gain.CI95)
	}
}
