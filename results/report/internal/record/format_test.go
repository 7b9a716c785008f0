package record_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/results/report/internal/record"
	"github.com/vidsim/vidsim/sim"
)

// formatOne must never change: users have such files.
const formatOne = "vidsim recording 1\n" +
	`{"duration_ns":20,"warmup_ns":2,"network":{"nodes":[{"name":"a","router":true}],` +
	`"links":[{"name":"l","from":"a","to":"b","rate_bps":3,"delay_ns":4,"reverse_rate_bps":5,"reverse_delay_ns":6,"varies":true,"by_class":true}],` +
	`"flows":[{"name":"f","from":"a","to":"b","route":["l"]}]},"queues":[{"link":"l","step_ns":20,"mean":[1.5],"peak":[2]}],` +
	`"videos":[{"flow":"f","classes":["c"],"start_ns":5,"fps":30,"frames":1,"width":32,"height":16,` +
	`"spans":[{"frames":1,"intra_blocks":2,"inter_blocks":3,"skipped_blocks":4,"source_bytes":5,"parity_bytes":6,"retransmit_bytes":7,` +
	`"class_bytes":[8],"psnr_db":9,"paced_frames":10,"rate_bps":11,"quantized_frames":12,"quantizer":13,"worst_psnr_db":14}],` +
	`"film":{"first":7,"stride":2,"pictures":1,"shrink":3,"per_strip":10,"pitch":16,"strips":1,"psnr_db":[9],"concealed_gobs":[1],"gob_height":8}}]}` +
	"\n\x00\x00\x00\x05shown\x00\x00\x00\x06source"

func TestFormatOneIsStillRead(t *testing.T) {
	want := &record.Recording{
		Duration: 20, Warmup: 2,
		Network: record.Network{
			Nodes: []record.Node{{Name: "a", Router: true}},
			Links: []record.Link{{Name: "l", From: "a", To: "b", Rate: 3, Delay: 4, ReverseRate: 5, ReverseDelay: 6, Varies: true, ByClass: true}},
			Flows: []record.Flow{{Name: "f", From: "a", To: "b", Route: []string{"l"}}},
		},
		Queues: []record.Queue{{Link: "l", Step: 20, Mean: []float32{1.5}, Peak: []int32{2}}},
		Videos: []record.Video{{
			Stream: record.Stream{Flow: "f", Classes: []string{"c"}, Start: 5, FrameRate: 30, Frames: 1, Width: 32, Height: 16},
			Spans: []record.Span{{
				Frames: 1, Intra: 2, Inter: 3, Skipped: 4, Source: 5, Parity: 6, Repeats: 7, Classes: []sim.Size{8},
				PSNR: 9, Paced: 10, Rate: 11, Quantized: 12, Quantizer: 13, WorstPSNR: 14,
			}},
			Film: record.Film{
				First: 7, Stride: 2, Pictures: 1, Shrink: 3, PerStrip: 10, Pitch: 16, Strips: 1, GOBHeight: 8,
				Shown: [][]byte{[]byte("shown")}, Source: [][]byte{[]byte("source")}, PSNR: []float32{9}, Concealed: []uint32{1},
			},
		}},
	}
	if got, err := record.Decode([]byte(formatOne)); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and error %v\nwant %+v", got, err, want)
	}
}

func TestDamageIsRefused(t *testing.T) {
	for length := range len(formatOne) {
		if _, err := record.Decode([]byte(formatOne[:length])); err == nil {
			t.Fatalf("read the first %d bytes as a whole", length)
		}
	}
	for _, c := range []struct{ old, new, want string }{
		{"recording 1", "recording 2", "has format 2"},
		{"vidsim", "other", "not a recording"},
		{`"stride":2`, `"stride":0`, "disagree"},
		{`"peak":[2]`, `"peak":[]`, "disagree"},
		{`"class_bytes":[8]`, `"class_bytes":[]`, "disagree"},
		{`"strips":1`, `"strips":999999999`, "cut short"},
	} {
		if _, err := record.Decode([]byte(strings.Replace(formatOne, c.old, c.new, 1))); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s, the error is %v", c.new, err)
		}
	}
}
