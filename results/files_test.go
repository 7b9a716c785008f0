package results_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

func sampleCases() []results.Case {
	point := []results.Setting{{Path: "links.path.esn0", Text: "-3dB", JSON: json.RawMessage(`"-3dB"`)}}
	return []results.Case{{Variant: "old", Point: point, Baseline: -1}, {Variant: "=new", Point: point, Baseline: 0}}
}

// sampleRound has a metric that is undefined, and one that the baseline lacks.
func sampleRound() []*results.Run {
	return []*results.Run{
		{Flows: []results.Measures{{Name: "call", Metrics: []results.Metric{{Name: "psnr_db", Value: 30.5}, {Name: "delay_mean_ms", Value: nan}}}}},
		{
			Flows: []results.Measures{{Name: "call", Metrics: []results.Metric{{Name: "psnr_db", Value: 32}, {Name: "delay_mean_ms", Value: 1e-7}, {Name: "class_gold_kbps", Value: 1234567}}}},
			Links: []results.Measures{{Name: "path", Metrics: []results.Metric{{Name: "utilisation", Value: 0.25}}}},
		},
	}
}

func sampleSummary() *results.Summary {
	tally := results.NewTally("a <b>", sampleCases())
	tally.Add(sampleRound())
	return tally.Summary()
}

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func checkText(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestSummaryJSON(t *testing.T) {
	var got bytes.Buffer
	if err := json.Compact(&got, []byte(written(t, sampleSummary().WriteJSON))); err != nil {
		t.Fatal(err)
	}
	checkText(t, got.String(), `{"format":1,"scenario":"a <b>","cases":[`+
		`{"variant":"old","point":{"links.path.esn0":"-3dB"},"runs":1,`+
		`"flows":{"call":{"psnr_db":{"mean":30.5,"ci95":null},"delay_mean_ms":{"mean":null,"ci95":null}}},"links":{}},`+
		`{"variant":"=new","point":{"links.path.esn0":"-3dB"},"runs":1,`+
		`"flows":{"call":{"psnr_db":{"mean":32,"ci95":null},"delay_mean_ms":{"mean":1e-07,"ci95":null},"class_gold_kbps":{"mean":1234567,"ci95":null}}},`+
		`"links":{"path":{"utilisation":{"mean":0.25,"ci95":null}}}}],"comparisons":[`+
		`{"variant":"=new","baseline":"old","point":{"links.path.esn0":"-3dB"},"flow":"call","metric":"psnr_db","mean":1.5,"ci95":null},`+
		`{"variant":"=new","baseline":"old","point":{"links.path.esn0":"-3dB"},"flow":"call","metric":"delay_mean_ms","mean":null,"ci95":null}]}`)
}

func TestSummaryCSV(t *testing.T) {
	checkText(t, written(t, sampleSummary().WriteCSV), `variant,links.path.esn0,kind,name,metric,runs,mean,ci95,baseline,pairs,difference,difference_ci95
old,'-3dB,flow,call,psnr_db,1,30.5,,,,,
old,'-3dB,flow,call,delay_mean_ms,0,,,,,,
'=new,'-3dB,flow,call,psnr_db,1,32,,old,1,1.5,
'=new,'-3dB,flow,call,delay_mean_ms,1,1e-07,,old,0,,
'=new,'-3dB,flow,call,class_gold_kbps,1,1234567,,,,,
'=new,'-3dB,link,path,utilisation,1,0.25,,,,,
`)
}

func TestRunsCSV(t *testing.T) {
	cases := sampleCases()
	cases[1].Point = []results.Setting{{Text: "-3.5"}}
	checkText(t, written(t, func(w io.Writer) error {
		runs := results.NewRunWriter(w, cases)
		return errors.Join(runs.Write(0, 7, sampleRound()[0]), runs.Write(1, 7, sampleRound()[1]), runs.Flush())
	}), `variant,links.path.esn0,run,kind,name,metric,value
old,'-3dB,7,flow,call,psnr_db,30.5
old,'-3dB,7,flow,call,delay_mean_ms,
'=new,-3.5,7,flow,call,psnr_db,32
'=new,-3.5,7,flow,call,delay_mean_ms,1e-07
'=new,-3.5,7,flow,call,class_gold_kbps,1234567
'=new,-3.5,7,link,path,utilisation,0.25
`)
}

func TestFramesCSV(t *testing.T) {
	checkText(t, written(t, func(w io.Writer) error {
		frames := results.NewFrameWriter(w, results.LiveColumns)
		return errors.Join(frames.Write(results.Frame{
			Number: 1, Captured: 33_033_333, IntraBlocks: 2, InterBlocks: 3, SkippedBlocks: 4, Quantizer: 5.5, SourceSize: 6, RetransmitSize: 7,
			Cost: 8, OverBudget: true, ExpectedMSE: 9, Packets: 10, MissingPackets: 11, MSE: 12, PSNR: 13, SSIM: 0.14, ParitySize: 15, Rate: 16500, ConcealedGOBs: 1<<31 | 9,
		}), frames.Flush())
	}), `frame,captured_ms,intra_blocks,inter_blocks,skipped_blocks,quantizer,source_bytes,retransmit_bytes,cost,over_budget,mse_expected,packets,missing_packets,mse,psnr_db,ssim,parity_bytes,rate_kbps,concealed_gobs
1,33.033333,2,3,4,5.5,6,7,8,1,9,10,11,12,13,0.14,15,16.5,0 3 31
`)
}

func TestPacketsCSV(t *testing.T) {
	checkText(t, written(t, func(w io.Writer) error {
		packets := results.NewPacketWriter(w)
		return errors.Join(
			packets.Write(results.Packet{Flow: "call", Kind: "video", Sequence: 1, Frame: 0, GOB: 3, Class: "gold", Size: 4, Sent: 5, Ended: 6e6, Due: 7e9, Fate: "on_time"}),
			packets.Write(results.Packet{Flow: "@a,b", Kind: "data", Frame: -1, GOB: -1, Class: "+c", Size: 9, Due: sim.Never, Fate: "lost_channel", Place: "-d"}),
			packets.Flush())
	}), `flow,kind,sequence,frame,gob,class,bytes,sent_ms,ended_ms,due_ms,fate,place
call,video,1,0,3,gold,4,0.000005,6.000000,7000.000000,on_time,
"'@a,b",data,0,,,'+c,9,0.000000,0.000000,,lost_channel,'-d
`)
}

func TestAnyNameReadsBackAndIsNoFormula(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.StringOf(rapid.RuneFrom([]rune("=+-@'\", \t\n\\\x1b\u009b\u202e\U000e0001"), unicode.Letter)).Draw(t, "name")
		tally := results.NewTally(name, []results.Case{{Variant: name, Baseline: -1}})
		tally.Add([]*results.Run{runOf(1)})
		var asJSON, asCSV bytes.Buffer
		if err := errors.Join(tally.Summary().WriteJSON(&asJSON), tally.Summary().WriteCSV(&asCSV)); err != nil {
			t.Fatal(err)
		}
		var decoded struct{ Scenario string }
		if err := json.Unmarshal(asJSON.Bytes(), &decoded); err != nil || decoded.Scenario != name || bytes.ContainsAny(asJSON.Bytes(), "\x1b\u009b\u202e") {
			t.Fatalf("%v in %q", err, &asJSON)
		}
		rows, err := csv.NewReader(&asCSV).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		if cell := rows[1][0]; strings.TrimPrefix(cell, "'") != name || strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
			t.Fatalf("%q became %q", name, cell)
		}
	})
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWriteErrorsAreReported(t *testing.T) {
	for name, err := range map[string]error{
		"summary.json": sampleSummary().WriteJSON(fullDisk{}),
		"summary.csv":  sampleSummary().WriteCSV(fullDisk{}),
		"packets.csv":  results.NewPacketWriter(fullDisk{}).Flush(),
	} {
		if !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
