package validation

import "testing"

func TestParityFitsADeadlineShorterThanThePeriod(t *testing.T) {
	t.Parallel()
	for _, fec := range []string{`"auto"`, "{ n = 9 }", `{ scheme = "interlaced", n = 6 }`} {
		metric := oneProxy(t, "nodes.edge=router", "links.far.loss={ rate = 0.1 }", "runs=4", "flows.call.fec="+fec,
			"flows.call.fps=5", "flows.call.coding_time=0s", "flows.call.deadline=120ms", "flows.call.rate=100kbps")
		if metric("expired") > 0.02*metric("sent") || metric("residual_loss") > 0.04 {
			t.Errorf("%s: %v packets expired, and %v of the 10%% lost were not repaired", fec, metric("expired"), metric("residual_loss"))
		}
	}
}

func TestALongDeadlineDoesNotMakeTheSenderHoardItsRate(t *testing.T) {
	t.Parallel()
	if sent := oneProxy(t, "nodes.edge=router", "flows.call.deadline=30s")("sent_kbps"); sent < 0.9*200 {
		t.Errorf("%v of 200 kbit/s were sent", sent)
	}
}
