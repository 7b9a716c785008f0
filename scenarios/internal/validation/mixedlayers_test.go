package validation

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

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
			path := filepath.Join(t.TempDir(), "mixture.toml")
			if err := os.WriteFile(path, []byte(m.String()), 0o600); err != nil {
				t.Fatal(err)
			}
			base := pick(m, fmt.Sprintf("base_rate=%gkbps", m.kbps*pick(m, 0.1, 0.5, 0.9)), "base_psnr=25dB", "base_psnr=40dB")
			layers := fmt.Sprintf("flows.call.layers={%s,refresh=%s}", base, pick(m, "none", "1ms", "300ms"))
			summary := run(t, path, scenarios.Options{Set: []string{layers}}, scenarios.RunOptions{})
			for i := range summary.Cases {
				c := &summary.Cases[i]
				metric := func(name string) float64 { s, _ := c.Flows[0].Metric(name); return s.Mean }
				m.checkPackets(t, metric, c.Flows[0].Deadlines)
				m.checkBudgets(t, metric, c.Variant, callMetric(t, &summary.Cases[0], "cost").Mean)
				both := metric("base_kbps") + metric("enhancement_kbps")
				carried := strings.Contains(m.String(), "protocol =") // so that what is sent is the transport's own packets
				if !carried && !m.proxied && !m.warmup && metric("probes") == 0 && !near(both, metric("sent_kbps")) {
					t.Errorf("the layers have %v kbit/s of the %v sent", both, metric("sent_kbps"))
				}
			}
			if t.Failed() {
				t.Log(layers, "\n", m.String())
			}
		})
	}
}
