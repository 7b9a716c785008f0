package spec

import "testing"

func TestWhatASplitCannotForecastIsRefused(t *testing.T) {
	const flow, bearer = "flows.call.", "links.path.bearer."
	text := edited(`rate = "360kbps"`, "quantizer = 8\nsplit = { spare = \"40%\" }", `delay = "20ms"`, "delay = \"20ms\"\nbearer = { packing = \"packet\" }")
	mustLoad(t, text, Options{})
	for _, c := range []struct {
		want     string
		settings lines
	}{
		{`spare: "0.4" is no share`, lines{flow + "split.spare=0.4"}},
		{"split: shares out what the video leaves", lines{flow + "quantizer=auto", flow + "rate=300kbps"}},
		{"fec: cannot be set beside split", lines{flow + "fec=1"}},
		{"retries: cannot be set beside split", lines{flow + "retries=1"}},
		{"retransmit: cannot be set beside split", lines{flow + "retransmit=sender"}},
		{"transport: cannot be set beside split", lines{flow + "transport=sctp"}},
		{"split: takes all packets to meet the same path", lines{flow + `classes={I="gold"}`}},
		{"split: takes each packet to leave as soon", lines{flow + "rate=300kbps"}},
		{"split: takes each packet to leave as soon", lines{flow + "classes=gold", "classes.gold.rate=300kbps"}},
		{"split: needs a route with exactly one link", lines{"links.path.bearer=none"}},
		{"split: needs a route with exactly one link", lines{`links.access.bearer={packing="packet"}`}},
		{"split: takes each packet to fail or arrive by itself", lines{bearer + "packing=pad"}},
		{"split: takes the link to make every retry", lines{bearer + "delay_bound=100ms"}},
		{"split: chooses one setting for the whole run", lines{`links.access.schedule=[{at="500ms",rate="5Mbps"}]`}},
	} {
		t.Run(c.want, func(t *testing.T) { expectLines(t, mistakes(t, text, set(c.settings...)), "…"+c.want) })
	}
}
