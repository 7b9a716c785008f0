package scenarios_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim"
)

// measure runs a scenario with extensions, and returns one metric of a flow.
func measure(path string, extensions scenarios.Extensions, flow, metric string) float64 {
	ctx := context.Background()
	scenario, err := scenarios.Load(ctx, path, scenarios.Options{Extensions: extensions})
	if err != nil {
		log.Panic(err)
	}
	defer scenario.Close()
	summary, err := scenario.Run(ctx, scenarios.RunOptions{})
	if err != nil {
		log.Panic(err)
	}
	statistic, err := summary.Cases[0].Flow(flow, metric)
	if err != nil {
		log.Panic(err)
	}
	return statistic.Mean
}

type queueReaders = map[string]func(scenarios.Settings) links.QueueModel

// loadQueue loads a scenario whose line 13 names the queue "impatient", with a patience of 40 ms.
func loadQueue(t *testing.T, readers queueReaders, set ...string) error {
	t.Helper()
	s, err := scenarios.Load(t.Context(), "testdata/extend/queue.toml", scenarios.Options{Set: set, Extensions: scenarios.Extensions{Queues: readers}})
	if err == nil {
		return s.Close()
	}
	if _, isInput := errors.AsType[*scenarios.InputError](err); !isInput {
		t.Errorf("%v is no InputError", err)
	}
	return err
}

func TestSettingsAreReadWithUnitsEvenInABand(t *testing.T) {
	var got string
	readers := queueReaders{"impatient": func(s scenarios.Settings) links.QueueModel {
		got = fmt.Sprintln(s.Time("t", 0), s.Rate("r", 0), s.Size("s", 0), s.Probability("p", 0), s.Number("n", 0, 9, 0), s.Count("c", 0, 9, 1),
			s.Bool("b", false), s.Text("x", ""), s.Choice("w", "one", "two"), s.Class("k").Name, filepath.IsAbs(s.Path("f")), s.Time("absent", sim.Second))
		return impatient{}
	}}
	err := loadQueue(t, readers, `links.path.queue={ kind = "priority", bands = [{ classes = ["best-effort"], kind = "Impatient",
		t = "2ms", r = "1.5Mbps", s = "3kB", p = "5%", n = 2.5, c = 0, b = true, x = "a b", w = "TWO", f = "table.txt" }] }`)
	if want := "2ms 1.5Mbps 3000B 0.05 2.5 0 true a b two best-effort true 1s\n"; err != nil || got != want {
		t.Errorf("read %q with error %v, want %q", got, err, want)
	}
}

func TestMistakesWithExtensionsSayWhereAndWhy(t *testing.T) {
	reading := func(read func(scenarios.Settings)) queueReaders {
		return queueReaders{"impatient": func(s scenarios.Settings) links.QueueModel {
			read(s)
			return impatient{}
		}}
	}
	const place = "testdata/extend/queue.toml:13: links.path.queue"
	nothing := func(s scenarios.Settings) links.QueueModel {
		s.Time("patience", 0)
		return nil
	}
	for want, readers := range map[string]queueReaders{
		place + `.kind: unknown value "impatient"; did you mean "inpatient"?`: {"inpatient": nothing},
		place + `.patience: unknown key; did you mean "patient"?`:             reading(func(s scenarios.Settings) { s.Require("patient") }),
		place + `: needs "room"`:                                                  reading(func(s scenarios.Settings) { s.Require("room", "room"); s.Time("patience", 0) }),
		place + `.patience: 40ms is too long`:                                     reading(func(s scenarios.Settings) { s.Refuse("patience", "%v is too long", s.Time("patience", 0)) }),
		place + `.patience: "40ms"`:                                               reading(func(s scenarios.Settings) { s.Refuse("patience", "%v", s.Rate("patience", 0)) }),
		place + `: the program's function for "impatient" returned no model`:      {"impatient": nothing},
		`extensions: a file could not tell the queue "Drop-Tail" from "droptail"`: {"Drop-Tail": nothing},
		`extensions: the queue "impatient" has no function`:                       {"impatient": nil},
	} {
		if err := loadQueue(t, readers); err == nil || !strings.HasPrefix(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got  %v\nwant %s", err, want)
		}
	}
}
