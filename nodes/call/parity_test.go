package call_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

// blindRig has pictures of five GOBs and a sender without feedback, so that many runs are cheap.
func blindRig(t *testing.T, model links.LossModel, parity video.Parity) *rig {
	r := newRigOf(t, picture.Size{Width: 48, Height: 80})
	r.forward.Loss, r.Coding.Parity, r.duration = model, parity, 10*sim.Second
	r.Feedback, r.KnowledgeGiven, r.FirstFrameDelivered, r.Memo = false, true, true, &call.Memo{Limit: 1 << 24}
	return r
}

// overRuns returns a metric's mean, and the half-width of its 99.9% interval.
func (r *rig) overRuns(t *testing.T, runs int, metrics ...string) (means, margins []float64) {
	values := make([][]float64, len(metrics))
	for r.run = range runs {
		o := r.simulate(t)
		for i, metric := range metrics {
			values[i] = append(values[i], o.metric[metric])
		}
	}
	for _, v := range values {
		mean, deviation := stat.MeanStdDev(v, nil)
		means, margins = append(means, mean), append(margins, 3.3*deviation/math.Sqrt(float64(runs)))
	}
	return means, margins
}

func TestResidualLossOfScheme1(t *testing.T) {
	t.Parallel()
	r := blindRig(t, loss.Bernoulli{Rate: 0.1}, video.Parity{Scheme: video.ParityPackets, Packets: 7})
	mean, margin := r.overRuns(t, 30, "residual_loss", "sent")
	t.Logf("RS(7,5) turns 10%% into %.3f%% ± %.3f", 100*mean[0], 100*margin[0])
	if !(math.Abs(mean[0]-0.0114265) <= margin[0]) || margin[0] > 0.004 || mean[1] != 299*7 {
		t.Errorf("RS(7,5) turns 10%% into %v ± %v, with %v packets", mean[0], margin[0], mean[1])
	}
}

// Each GOB has its own strength. What any number of lost packets does to them
// is found by losing just so many in every frame, and (4.2) then weighs those.
func TestResidualLossOfScheme2(t *testing.T) {
	t.Parallel()
	const packets, rate = 6, 0.15
	r := blindRig(t, nil, video.Parity{Scheme: video.SpreadGOBs, Packets: packets})
	want := 0.0
	for lost := range packets + 1 {
		r.forward.Loss = firstOfEach{lost: uint64(lost), packets: packets, claimed: rate}
		want += distuv.Binomial{N: packets, P: rate}.Prob(float64(lost)) * r.simulate(t).metric["residual_loss"]
	}
	r.forward.Loss = loss.Bernoulli{Rate: rate}
	mean, margin := r.overRuns(t, 30, "residual_loss", "parity_kbps")
	t.Logf("measured %.3f%% ± %.3f, by equation 4.2 %.3f%%", 100*mean[0], 100*margin[0], 100*want)
	if !(math.Abs(mean[0]-want) <= margin[0]) || margin[0] > want/4 || mean[1] < 10 {
		t.Errorf("measured %v ± %v, want %v; parity %v kbit/s", mean[0], margin[0], want, mean[1])
	}
}

func TestTheEstimateAllowsForBursts(t *testing.T) {
	t.Parallel()
	bursty := loss.GilbertElliott{Rate: 0.1, Burst: 3}
	gap := func(model links.LossModel) float64 {
		mean, _ := blindRig(t, model, video.Parity{Scheme: video.ParityPackets, Packets: 8}).overRuns(t, 15, "mse_expected", "mse")
		return 10 * math.Log10(mean[0]/mean[1])
	}
	// The second hides its bursts from the sender.
	if told, untold := gap(bursty), gap(struct{ links.LossModel }{bursty}); !(math.Abs(told) <= 0.5) || untold > -1 {
		t.Errorf("the estimate is off by %.2f dB knowing of the bursts, and %.2f dB not", told, untold)
	}
}

func TestLargeFramesAreSplitIntoBlocks(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.Rate, r.MTU, r.duration, r.KnowledgeGiven, r.FirstFrameDelivered = 12*sim.Mbps, 72, 200*ms, true, true
	r.forward.Rate, r.forward.Loss = sim.Gbps, loss.Bernoulli{Rate: 0.03}
	r.Coding = video.Coding{Packing: 1, IntraQuantizers: []int{1}, InterQuantizers: []int{1}, Parity: video.Parity{Scheme: video.ParityPackets, Packets: 60}}
	o := r.simulate(t)
	if packets := o.frames[3].Packets; packets < 210 || o.metric["lost_channel"] < 20 || o.metric["residual_loss"] > 0 {
		t.Errorf("%d source packets in a frame; %v", packets, o.metric)
	}
}

func TestARepeatUnlocksItsBlock(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.Coding.Parity, r.Retransmit = video.Parity{Scheme: video.ParityPackets, Packets: 11}, call.RetransmitOptimal
	r.FirstFrameDelivered, r.duration = true, sim.Second
	r.forward.Loss = listed{112, 113, 115} // three of frame 11, one more than its parity repairs
	if m := r.simulate(t).metric; m["repeats"] != 1 || m["residual_loss"] != 0 || m["sent_kbps"] < 330 {
		t.Errorf("%v", m)
	}
	r.RetransmitWindow, r.forward.Delay = 1, 40*ms // the news comes two frames later
	if m := r.simulate(t).metric; m["repeats"] != 0 || m["residual_loss"] == 0 {
		t.Errorf("past the window: %v", m)
	}
}
