package validation

import (
	"math"
	"testing"
)

func TestJointChoiceIsNoWorseThanAnyFixedCode(t *testing.T) {
	t.Parallel()
	metric := byVariant(t, "joint-coding", "foreman", 2, "flows.call.fps=15", "links.path.loss.rate=10%", "duration=4s")
	joint := expectedPSNR(metric("system-1", "mse_expected"))
	for _, other := range []string{"system-2-n9", "system-2-n11", "system-2-n13", "system-2-n16", "system-3", "system-4"} {
		if psnr := expectedPSNR(metric(other, "mse_expected")); psnr > joint+0.1 {
			t.Errorf("%s expects %.2f dB, the joint choice %.2f", other, psnr, joint)
		}
	}
}

func TestRetransmissionAndParityEachHaveTheirPlace(t *testing.T) {
	t.Parallel()
	for _, path := range []struct{ delay, loss, winner string }{
		{"30ms", "2%", "retransmission"},
		{"96ms", "20%", "a tie"}, // a round trip of three frames leaves time for one repeat
		{"130ms", "20%", "parity"},
	} {
		metric := byVariant(t, "hybrid-repair", "foreman", 4, "flows.call.rate=480kbps", "links.path.delay="+path.delay, "links.path.loss.rate="+path.loss, "duration=5s")
		repeats, parity, both := metric("retransmission", "psnr_db"), metric("parity", "psnr_db"), metric("both", "psnr_db")
		winner := "a tie"
		switch {
		case clearlyAbove(repeats, parity):
			winner = "retransmission"
		case clearlyAbove(parity, repeats):
			winner = "parity"
		}
		if winner != path.winner || clearlyAbove(repeats, both) || clearlyAbove(parity, both) {
			t.Errorf("%+v: repeats give %.2f ± %.2f dB, parity %.2f ± %.2f, and both %.2f ± %.2f", path,
				repeats.Mean, repeats.CI95, parity.Mean, parity.CI95, both.Mean, both.CI95)
		}
		if gap := 10 * math.Log10(metric("both", "mse_expected").Mean/metric("both", "mse").Mean); !(math.Abs(gap) <= 0.5) {
			t.Errorf("%+v: with both, the estimate is %+.2f dB from the measurement", path, gap)
		}
	}
}
