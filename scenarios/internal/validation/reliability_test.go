package validation

import (
	"math"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

func TestPromotionProtectsAsManyBytesAsPartitionsOfAnyClip(t *testing.T) {
	t.Parallel()
	protected := func(settings ...string) (bytes float64) {
		for _, p := range runStream(t, "packets", append(settings, "kind=video", "size=64x48", "quantizer=3", "slice_size=500B", "intra_period=30", "/duration=2s")...).packets() {
			if p["class"] == "gold" {
				bytes += float64(p.number("bytes"))
			}
		}
		return bytes
	}
	for _, clip := range []string{"source=builtin:talk", "source=builtin:action"} {
		promoted, parts := protected(clip, `classes={I="gold"}`, "promote=partitions"), protected(clip, `classes={A="gold",B="gold"}`, "partitions=true")
		if !(math.Abs(promoted/parts-1) < 0.03) {
			t.Errorf("%s: %v bytes are protected, and %v with partitions", clip, promoted, parts)
		}
	}
}

func TestAPromotionThatCannotBeMetFailsTheRun(t *testing.T) {
	t.Parallel()
	s, err := scenarios.Load(t.Context(), "testdata/stream.toml", scenarios.Options{Set: streamSettings([]string{
		"kind=video", "size=64x48", "/duration=200ms", "quantizer=6", "slice_size=100B", "intra_period=1", `classes={I="gold"}`, "promote=partitions",
	})})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if _, err := s.Run(t.Context(), scenarios.RunOptions{}); err == nil || !strings.Contains(err.Error(), "cannot be met") {
		t.Errorf("got %v", err)
	}
}

// C's gain over B is too small to show in so few frames.
func TestConniesCasesGainOverProtectingIFramesAlone(t *testing.T) {
	t.Parallel()
	summary := run(t, "partial-reliability", scenarios.Options{Runs: 12, Set: []string{
		"links.last.loss.rate=10%", "duration=3s", "flows.call.size=96x80", "flows.call.first_frame=delivered", "variants.3.baseline=A",
	}}, scenarios.RunOptions{})
	for _, better := range []string{"B", "B all", "C", "D"} {
		c, err := summary.Case(better, "10%")
		if err != nil {
			t.Fatal(err)
		}
		gain := callMetric(t, c, "psnr_db").Difference
		if t.Logf("%s: %+v", better, gain); !isClearGain(gain) {
			t.Errorf("%s gains %+v", better, gain)
		}
	}
}
