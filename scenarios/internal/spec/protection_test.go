package spec

import "testing"

func TestPromotionAsPartitionsNeedsAWholeFixedVideo(t *testing.T) {
	text := small + "promote = \"partitions\"\nclasses = { I = \"gold\" }\n"
	expectRoundTrip(t, mustLoad(t, text, set("flows.call.quantizer=8")))
	for _, settings := range []lines{nil, {"flows.call.quantizer=8", "flows.call.partitions=true"}} {
		expectLines(t, mistakes(t, text, set(settings...)), `…promote: "partitions" weighs this video`)
	}
}
