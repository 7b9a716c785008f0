package page

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report/internal/chart"
	"github.com/vidsim/vidsim/results/report/internal/record"
	"github.com/vidsim/vidsim/sim"
)

const ms = sim.Millisecond

// onPaper has 20 packets: 12 took 50 ms, 2 just met the deadline, 4 took 250 ms, and 2 were dropped.
func onPaper() *results.Deadlines {
	queueing := func(time sim.Time) results.Part {
		return results.Part{Stage: results.StageQueueing, Link: "neck", Time: time}
	}
	coding := func(time sim.Time) results.Part { return results.Part{Stage: results.StageCoding, Time: time} }
	return &results.Deadlines{
		Deadline: 103 * ms, Packets: 20,
		Arrived: results.Split{Packets: 18, Parts: []results.Part{coding(180 * ms), queueing(1620 * ms)}},
		Late:    results.Split{Packets: 4, Parts: []results.Part{coding(40 * ms), queueing(960 * ms)}},
		Missing: []results.Cause{{Fate: "late", Place: "neck", Packets: 4}, {Fate: "dropped_queue", Place: "neck", Packets: 2}},
		Bursts:  []results.Burst{{Length: 1, Count: 2}, {Length: 4, Count: 1}},
		Needed:  results.Histogram{{UpTo: 50 * ms, Count: 12}, {UpTo: 103 * ms, Count: 2}, {UpTo: 250 * ms, Count: 4}},
		Classes: []results.ClassDelays{{Class: "gold", Sent: 25, Delays: results.Histogram{{UpTo: 40 * ms, Count: 20}}}},
	}
}

func videoRun(psnrDB float64) *results.Run {
	return &results.Run{Flows: []results.Measures{{Name: "call", Deadlines: onPaper(), Metrics: []results.Metric{
		{Name: "psnr_db", Value: psnrDB}, {Name: "residual_loss", Value: 0.3},
	}}}}
}

func builderOf(t *testing.T, tally *results.Tally) *builder {
	t.Helper()
	b, err := newBuilder(Input{Summary: tally.Summary()})
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// built has two variants, whose runs have the given PSNRs.
func built(t *testing.T, first, second []float64) (*builder, *document) {
	tally := results.NewTally("s", []results.Case{{Variant: "a", Baseline: -1}, {Variant: "b"}})
	for i := range first {
		tally.Add([]*results.Run{videoRun(first[i]), videoRun(second[i])})
	}
	b := builderOf(t, tally)
	return b, b.document()
}

func chartIn[T chart.Chart](t *testing.T, b *builder, name string) T {
	t.Helper()
	i := slices.IndexFunc(b.figures, func(f *figure) bool { return f.File == "charts/"+name })
	if i < 0 {
		t.Fatalf("there is no chart %s", name)
	}
	return b.figures[i].chart.(T)
}

// heightAt reads a series of steps.
func heightAt(s chart.Series, x float64) float64 {
	return s.Points[slices.IndexFunc(s.Points, func(p chart.Point) bool { return p.X > x })].Y
}

func TestChartsShowTheNumbersWorkedOutOnPaper(t *testing.T) {
	b, _ := built(t, []float64{30, 32}, []float64{31, 35})
	for name, want := range map[string][]float64{"delay-split": {10, 90}, "delay-split-late": {10, 240}, "missing-causes": {20, 10}} {
		if got := chartIn[*chart.Rows](t, b, name).Rows[1].Values; !slices.Equal(got, want) {
			t.Errorf("%s shows %v, not %v", name, got, want)
		}
	}
	missed, delays := chartIn[*chart.XY](t, b, "missed-share").Series, chartIn[*chart.XY](t, b, "delay_a").Series
	class, bursts := chartIn[*chart.XY](t, b, "class-delay_a").Series[0], chartIn[*chart.XY](t, b, "bursts_a").Series[0]
	for name, c := range map[string]struct{ got, want float64 }{
		"missed by 49 ms":          {heightAt(missed[0], 49), 100},
		"missed by 60 ms":          {heightAt(missed[0], 60), 40},
		"missed by the deadline":   {missed[1].Points[0].Y, 30},
		"missed by 200 ms":         {heightAt(missed[0], 200), 30},
		"on time at the deadline":  {heightAt(delays[0], 102.5), 10},
		"late at the deadline":     {heightAt(delays[1], 102.5) + heightAt(delays[1], 103.5), 0},
		"late at 250 ms":           {heightAt(delays[1], 249.5), 20},
		"arrived in the class":     {heightAt(class, 100), 80},
		"bursts of one in a run":   {bursts.Points[0].Y, 2},
		"bursts of four in a run":  {bursts.Points[3].Y, 1},
		"packets missing, percent": {chartIn[*chart.Rows](t, b, "residual-loss").Rows[0].Mean, 30},
	} {
		if !(math.Abs(c.got-c.want) <= 1e-9) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestSenderChartsShowRatesAndShares(t *testing.T) {
	b, _ := built(t, []float64{30}, []float64{31})
	// Five frames last half a second.
	b.shown[0].recording = record.Recording{Duration: sim.Second, Videos: []record.Video{{
		Stream: record.Stream{Flow: "call", Classes: []string{"gold", "tin"}, Start: 500 * ms, FrameRate: 10, Frames: 5},
		Spans: []record.Span{{
			Frames: 5, Source: 5000, Parity: 1000, Repeats: 500, Classes: []sim.Size{2000, 4750},
			Paced: 5, Rate: 600 * sim.Kbps, Intra: 1, Inter: 3, Skipped: 4, Quantized: 2, Quantizer: 15,
		}},
	}}}
	b.sender()
	for name, want := range map[string][]float64{"bits_a": {80, 16, 8, 4, 120}, "classes_a": {32, 76}, "modes_a": {12.5, 37.5, 50}, "quantizer_a": {7.5}} {
		var got []float64
		for _, series := range chartIn[*chart.XY](t, b, name).Series {
			if got = append(got, series.Points[0].Y); series.Points[0].X != 0.5 || series.Points[1].X != 1 {
				t.Errorf("%s has the points %v", name, series.Points)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s shows %v, not %v", name, got, want)
		}
	}
}

func TestHostsThatAreAlikeAreDrawnAsOne(t *testing.T) {
	network := &record.Network{Nodes: []record.Node{{Name: "hub", Router: true}}}
	for i, rate := range []sim.Rate{5, 5, 9, 5, 5} {
		name := string(rune('a' + i))
		network.Nodes = append(network.Nodes, record.Node{Name: name})
		network.Links = append(network.Links, record.Link{Name: "to-" + name, From: "hub", To: name, Rate: rate, ReverseRate: 5})
	}
	want := &chart.Graph{
		Nodes: []chart.GraphNode{{Name: "hub", Router: true}, {Name: "a +3", Several: true}, {Name: "c"}},
		Edges: []chart.GraphEdge{{To: 1, Name: "to-a … to-e", Detail: "5bps, 0s"}, {To: 2, Name: "to-c", Detail: "9bps / 5bps, 0s"}},
	}
	if got := graphOf(network, nil); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestVerdictsClaimNoMoreThanTheInterval(t *testing.T) {
	// Student's t for one degree of freedom is 12.706.
	for want, second := range map[string][]float64{
		"No clear difference from a: +2.00\u00a0±\u00a012.71\u00a0dB": {31, 35},
		"−3.10\u00a0±\u00a01.27\u00a0dB against a":                    {27, 28.8},
		"+1.00\u00a0dB against a, in one run":                         {31},
	} {
		_, doc := built(t, []float64{30, 32}[:len(second)], second)
		if got := doc.Opening[0].Blocks[0].Cards[1].Verdict; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestSweptValuesLieAtTheirSize(t *testing.T) {
	for _, c := range []struct {
		values []string
		label  string
		places []float64
		log    bool
	}{
		{[]string{"100ms", "250ms", "0.5s"}, "p (ms)", []float64{100, 250, 500}, false},
		{[]string{"500kbps", "2Mbps", "1Gbps"}, "p (Mbps)", []float64{0.5, 2, 1000}, true},
		{[]string{"500 kbit/s", "2mbps", "3 Mb/s"}, "p (mbps)", []float64{0.5, 2, 3}, false},
		{[]string{"500 \u03bcs", "2 msec", "0.003 seconds"}, "p (msec)", []float64{0.5, 2, 3}, false},
		{[]string{"0", "5%", "0.2"}, "p (%)", []float64{0, 5, 20}, false},
		{[]string{"-3dB", "1e1dB"}, "p (dB)", []float64{-3, 10}, false},
		{[]string{"1s", "1Mbps"}, "p", []float64{0, 1}, false},
		{[]string{"176x144", "352x288"}, "p", []float64{0, 1}, false},
		{[]string{"5", "auto"}, "p", []float64{0, 1}, false},
	} {
		axis, places := (&sweptPath{path: "p", values: c.values}).axis()
		for i, text := range c.values {
			if !(math.Abs(places[text]-c.places[i]) <= 1e-9) || axis.Label != c.label || axis.Log != c.log {
				t.Errorf("%v lie at %v on %+v", c.values, places, axis)
			}
		}
	}
}

func TestASweepOpensWithItsLongestPath(t *testing.T) {
	cases := sweepOf([]string{"only"}, 2, 3)
	tally, round := results.NewTally("s", cases), make([]*results.Run, len(cases))
	for i := range round {
		round[i] = videoRun(float64(30 + i))
	}
	tally.Add(round)
	b := builderOf(t, tally)
	opening := b.comparison().Blocks[0]
	second := opening.Figures[0].chart.(*chart.XY).Series[1]
	if opening.Title != "PSNR against b.rate" || second.Name != "a.rate = 2Mbps" || second.Points[0].Y != 33 || second.Points[2].Y != 35 {
		t.Errorf("it opens with %q, whose second curve is %+v", opening.Title, second)
	}
}

func TestFileNamesAreReadableAndDistinct(t *testing.T) {
	b := &builder{fileNames: map[string]bool{}}
	for _, c := range [][2]string{{"loss.rate = 0.5%", "kind_loss-rate-0p5pct"}, {"../A", "kind_a"}, {"a", "kind_a_2"}, {"日本", "kind_"}} {
		if got := b.fileName([]string{"kind", c[0]}); got != c[1] {
			t.Errorf("%q gives %q, not %q", c[0], got, c[1])
		}
	}
}

func TestSmallPartsAreFoldedButStillCounted(t *testing.T) {
	var s stack
	s.startRow("row")
	for i, amount := range []float64{1, 20, 2, 30, 3, 4, 5, 6, 7} {
		s.add(string(rune('a'+i)), amount)
	}
	bars := s.bars(s.rows, "")
	want := chart.Row{Name: "row", Values: []float64{20, 30, 4, 5, 6, 7, 6}, Note: "78"}
	if !reflect.DeepEqual(bars.Rows[0], want) || !slices.Equal(bars.Parts, []string{"b", "d", "f", "g", "h", "i", "the rest"}) {
		t.Errorf("got %v of %v", bars.Rows[0], bars.Parts)
	}
}

func builtFrom(t *testing.T, tally *results.Tally) *builder {
	b := builderOf(t, tally)
	b.document()
	return b
}

func TestRadioChoicesEnergyAndDamageAreCharted(t *testing.T) {
	run := func(more ...results.Metric) *results.Run {
		r := videoRun(30)
		r.Flows[0].Deadlines = &results.Deadlines{Packets: 20}
		r.Flows[0].Metrics = slices.Concat(r.Flows[0].Metrics, more, []results.Metric{
			{Name: "intra_share", Value: 0.5}, {Name: "psnr_coded_db", Value: 33}, {Name: "psnr_lost_to_drops_db", Value: 3},
		})
		return r
	}
	tally := results.NewTally("s", []results.Case{{Variant: "fixed", Baseline: -1}, {Variant: "adapted"}})
	tally.Add([]*results.Run{run(results.Metric{Name: "energy", Value: 2}), run([]results.Metric{
		{Name: "energy", Value: 1.5}, {Name: "damaged", Value: 4}, {Name: "power_0dB_share", Value: 0.25}, {Name: "power_-3dB_share", Value: 0.75},
	}...)})
	b := builtFrom(t, tally)
	powers := chartIn[*chart.Rows](t, b, "power-shares")
	if len(powers.Rows) != 1 || !slices.Equal(powers.Parts, []string{"0dB", "-3dB"}) || !slices.Equal(powers.Rows[0].Values, []float64{25, 75}) {
		t.Errorf("the power levels are %+v", powers)
	}
	if rows := chartIn[*chart.Rows](t, b, "energy").Rows; rows[0].Mean != 2 || rows[1].Mean != 1.5 {
		t.Errorf("the energies are %+v", rows)
	}
	if parts := chartIn[*chart.Rows](t, b, "psnr-lost").Parts; parts[1] != "to drops and wrong bits" {
		t.Errorf("PSNR was lost %q", parts)
	}
}

func TestPacketsThatAProxyKeptBackAreNamedSo(t *testing.T) {
	run := videoRun(30)
	d := run.Flows[0].Deadlines
	d.Missing = append(d.Missing[:1], results.Cause{Fate: "late", Place: "edge", Packets: 2})
	tally := results.NewTally("s", []results.Case{{Variant: "a", Baseline: -1}})
	tally.Add([]*results.Run{run})
	b := builtFrom(t, tally)
	if parts := chartIn[*chart.Rows](t, b, "missing-causes").Parts; !slices.Equal(parts, []string{"late, longest at neck", "too late to relay at edge"}) {
		t.Errorf("the causes are %q", parts)
	}
}

func TestCurvesOfDifferencesNameTheirBaselines(t *testing.T) {
	for lastBaseline, want := range [][]string{
		{"Difference from a (dB)", "b", "c"},
		{"Difference from baseline (dB)", "b, less a", "c, less b"},
	} {
		var cases []results.Case
		var runs []*results.Run
		for _, fps := range []string{"10", "30"} {
			point, first := []results.Setting{{Path: "flows.call.fps", Text: fps}}, len(cases)
			cases = append(cases, results.Case{Variant: "a", Point: point, Baseline: -1},
				results.Case{Variant: "b", Point: point, Baseline: first}, results.Case{Variant: "c", Point: point, Baseline: first + lastBaseline})
			runs = append(runs, videoRun(30), videoRun(31), videoRun(33))
		}
		tally := results.NewTally("s", cases)
		tally.Add(runs)
		xy := chartIn[*chart.XY](t, builtFrom(t, tally), "sweep-psnr-db-difference_fps")
		if got := []string{xy.Y.Label, xy.Series[0].Name, xy.Series[1].Name}; !slices.Equal(got, want) || xy.Series[1].Points[0].Y != float64(3-lastBaseline) {
			t.Errorf("got %q with %v, want %q", got, xy.Series[1].Points, want)
		}
	}
}
