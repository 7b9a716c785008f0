package validation

import (
	"flag"
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
)

var (
	mixtures     = flag.Int("mixtures", 150, "how many random video scenarios to try")
	firstMixture = flag.Int("first-mixture", 0, "the seed of the first")
)

func TestRandomMixturesOfFeaturesAddUp(t *testing.T) {
	t.Parallel()
	for seed := *firstMixture; seed < *firstMixture+*mixtures; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := newMixture(seed)
			defer func() {
				if t.Failed() {
					t.Log(m.String())
				}
			}()
			s, err := scenarios.Load(t.Context(), writeFile(t, "mixture.toml", m.String()), scenarios.Options{})
			if err != nil {
				t.Fatal(err)
			}
			defer s.Close()
			summary := runTwice(t, s)
			for i := range summary.Cases {
				c := &summary.Cases[i]
				metric := meansOrNaN(&c.Flows[0])
				m.checkPackets(t, metric, c.Flows[0].Deadlines)
				m.checkBudgets(t, metric, c.Variant, callMetric(t, &summary.Cases[0], "cost").Mean)
			}
		})
	}
}

// unlayerable matches the mixtures that cannot have layers.
var unlayerable = regexp.MustCompile(`kind = "stream"|udp-lite|scheme|slice_size|partitions|dispersed|quantizer =|roi|rate_control|descriptions`)

func TestRandomMixturesAddUpInTwoLayers(t *testing.T) {
	t.Parallel()
	for seed := *firstMixture; seed < *firstMixture+*mixtures; seed++ {
		m := newMixture(seed)
		if unlayerable.MatchString(m.String()) {
			continue
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			path := writeFile(t, "mixture.toml", m.String())
			base := pick(m, fmt.Sprintf("base_rate=%gkbps", m.kbps*pick(m, 0.1, 0.5, 0.9)), "base_psnr=25dB", "base_psnr=40dB")
			layers := fmt.Sprintf("flows.call.layers={%s,refresh=%s}", base, pick(m, "none", "1ms", "300ms"))
			summary := run(t, path, scenarios.Options{Set: []string{layers}}, scenarios.RunOptions{})
			for i := range summary.Cases {
				c := &summary.Cases[i]
				metric := meansOrNaN(&c.Flows[0])
				m.checkPackets(t, metric, c.Flows[0].Deadlines)
				m.checkBudgets(t, metric, c.Variant, callMetric(t, &summary.Cases[0], "cost").Mean)
				both := metric("base_kbps") + metric("enhancement_kbps")
				carried := strings.Contains(m.String(), "protocol =") // so that what is sent is the transport's own packets
				if !carried && !m.proxied && !m.warmup && !(metric("probes") > 0) && !near(both, metric("sent_kbps")) {
					t.Errorf("the layers have %v kbit/s of the %v sent", both, metric("sent_kbps"))
				}
			}
			if t.Failed() {
				t.Log(layers, "\n", m.String())
			}
		})
	}
}

func (m *mixture) checkPackets(t *testing.T, metric func(string) float64, d *results.Deadlines) {
	if fates := metric("on_time") + metric("late") + metric("dropped_queue") + metric("lost_channel"); !near(fates, metric("sent")) {
		t.Errorf("%v fates for %v packets", fates, metric("sent"))
	}
	var missing, tardy, inBursts int64
	for _, cause := range d.Missing {
		if missing += cause.Packets; cause.Fate == "late" || cause.Fate == "expired" {
			tardy += cause.Packets
		}
		if cause.Fate == "on_time" || cause.Place == "" {
			t.Errorf("packets are missing for no cause: %+v", cause)
		}
	}
	for _, burst := range d.Bursts {
		inBursts += int64(burst.Length) * burst.Count
	}
	if d.Arrived.Packets-d.Late.Packets+missing != d.Packets || inBursts != missing || d.Packets < int64(m.runs*m.frames/2) && !m.stored {
		t.Errorf("of %d packets in %d frames, %d arrived, %d late, and %d are missing, %d in bursts", d.Packets, m.frames, d.Arrived.Packets, d.Late.Packets, missing, inBursts)
	}
	for _, part := range d.Arrived.Parts {
		if part.Time < 0 {
			t.Errorf("packets spent %+v", part)
		}
	}
	if m.runs == 1 && d.Packets > 0 && !near(metric("residual_loss"), float64(missing)/float64(d.Packets)) {
		t.Errorf("residual_loss is %v, but %d of %d are missing", metric("residual_loss"), missing, d.Packets)
	}
	if m.stored {
		m.checkStream(t, metric, missing)
	} else {
		m.checkPictures(t, metric, missing, tardy)
	}
}

func (m *mixture) checkStream(t *testing.T, metric func(string) float64, missing int64) {
	if !m.warmup && metric("frames") != float64(m.frames) || !(metric("psnr_db") > 0) {
		t.Errorf("%v of %d frames are shown, at %v dB", metric("frames"), m.frames, metric("psnr_db"))
	}
	if whole := missing == 0 && !(metric("frames_dropped") > 0); !m.warmup && whole != (metric("decodable_share") == 1) || whole && metric("freezes") > 0 {
		t.Errorf("with %d packets missing, %v of the frames are decodable, with %v freezes", missing, metric("decodable_share"), metric("freezes"))
	}
}

// checkPictures sets the count of packets against what the decoder really had.
func (m *mixture) checkPictures(t *testing.T, metric func(string) float64, missing, tardy int64) {
	for _, name := range []string{"psnr_db", "mse", "mse_expected", "ssim", "source_kbps", "parity_kbps", "cost", "energy"} {
		if value := metric(name); math.IsNaN(value) || value < 0 && name != "ssim" {
			t.Errorf("%s is %v", name, value)
		}
	}
	if m.warmup || metric("damaged") > 0 {
		return
	}
	if missing == 0 && !near(metric("psnr_db"), metric("psnr_coded_db")) {
		t.Errorf("with nothing missing, %v dB are shown of %v coded", metric("psnr_db"), metric("psnr_coded_db"))
	}
	if tardy == 0 && !near(metric("psnr_lost_to_lateness_db"), 0) {
		t.Errorf("with nothing late, %v dB are lost to lateness", metric("psnr_lost_to_lateness_db"))
	}
}

func (m *mixture) checkBudgets(t *testing.T, metric func(string) float64, variant string, firstCost float64) {
	if m.carried { // which has no budgets, and retransmits on top of its rate
		return
	}
	if most := m.kbps * (m.seconds + m.deadline) / m.seconds; !m.proxied && !m.warmup && !m.stalls && !(metric("sent_kbps") <= most) {
		t.Errorf("%v kbit/s were sent, where the rate allows %v", metric("sent_kbps"), most)
	}
	if repair := metric("parity_kbps") + metric("retransmit_kbps"); !m.warmup && repair > metric("sent_kbps")+1e-6 {
		t.Errorf("%v kbit/s were sent, of which %v were repairs", metric("sent_kbps"), repair)
	}
	if m.warmup || metric("frames_over_budget") > 0 {
		return
	}
	const rounding = 1.001
	if m.budget > 0 && !(metric("cost") <= m.budget*m.seconds*rounding) {
		t.Errorf("it cost %v of %v", metric("cost"), m.budget*m.seconds)
	}
	if variant == "cost" && metric("cost") > firstCost*rounding {
		t.Errorf("it cost %v, and the variant that it matches %v", metric("cost"), firstCost)
	}
	if m.watts > 0 && !m.proxied && metric("energy") > m.watts*m.seconds*rounding {
		t.Errorf("it spent %v J of %v", metric("energy"), m.watts*m.seconds)
	}
}
