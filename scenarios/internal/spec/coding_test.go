package spec

import (
	"testing"

	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/video"
)

func callKeys(keys ...string) (o Options) {
	for _, key := range keys {
		o.Set = append(o.Set, "flows.call."+key)
	}
	return o
}

func TestCodingKeys(t *testing.T) {
	s := mustLoad(t, small, callKeys("quantizer=8", "rate=none", "intra_period=15", "slice_size=frame", "ordering=dispersed", "partitions=true", "fec={n=2}"))
	c := flowOf[call.Config](t, s.Cases[0], "call").Coding
	if c.Quantizer != 8 || c.IntraPeriod != 15 || c.SliceSize != video.WholePicture || !c.Dispersed || !c.Partitioned {
		t.Errorf("got %+v", c)
	}
}

func TestMistakesInCoding(t *testing.T) {
	for want, keys := range map[string]lines{
		`quantizer: "none" is not a number; write a whole number from 1 to 31, or "auto"`: {"quantizer=none"},
		"fec: with quantizer = 8 there is no optimizer to choose the parity":              {"quantizer=8", "fec=auto"},
		"fec: with quantizer = 8 there is no optimizer to choose the strength":            {"quantizer=8", "fec={scheme=2}"},
		"retransmit: with quantizer = 8 there is no optimizer":                            {"quantizer=8", "retransmit=optimal"},
		"classes: with quantizer = 8 there is no optimizer":                               {"quantizer=8", "classes=[gold,best-effort]"},
		"budget: with quantizer = 8 there is no optimizer":                                {"quantizer=8", "budget=100"},
		"packing: with quantizer = 8 there is no optimizer":                               {"quantizer=8", "packing=auto"},
		"packing: counts GOBs":                                                {"partitions=true", "packing=2"},
		`slice_size: "picture" is no size of slice`:                           {"slice_size=picture"},
		"fec: n = 1 is fewer than a frame's 2 source packets":                 {"ordering=dispersed", "fec={n=1}"},
		`ordering: unknown value "checkerboard" (allowed: raster, dispersed)`: {"ordering=checkerboard"},
	} {
		expectLines(t, mistakes(t, small, callKeys(keys...)), "…flows.call."+want)
	}
}
