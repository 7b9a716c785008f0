package spec

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// replayTable returns a replay with more keys, and its files.
func replayTable(t *testing.T, more string) (table, sent, received string) {
	folder := t.TempDir()
	sent, received = filepath.Join(folder, "sd"), filepath.Join(folder, "rd")
	writeFile(t, sent, "1.0 id 1 udp 9\n1.1 id 2 udp 9\n")
	writeFile(t, received, "1.02 id 1 udp 9\n1.13 id 2 udp 9\n")
	return fmt.Sprintf("{ sent = %q, received = %q%s }", sent, received, more), sent, received
}

func withPathKeys(keys string) string { return edited(`delay = "20ms"`, `delay = "20ms"`+"\n"+keys) }

func TestAReplaysFilesAreInputs(t *testing.T) {
	table, sent, received := replayTable(t, ", reorder = false")
	s := mustLoad(t, withPathKeys("reverse.replay = "+table+"\nreverse.schedule = [{ at = '5ms', jitter = 'none' }]"), Options{})
	if !slices.Contains(s.Inputs, sent) || !slices.Contains(s.Inputs, received) {
		t.Errorf("the inputs are %v", s.Inputs)
	}
	forward, back := lastLink(t, s.Cases[0], "edge", "viewer"), lastLink(t, s.Cases[0], "viewer", "edge")
	if forward.Replay != nil || back.Replay == nil || !back.InOrder || !back.Schedule[0].InOrder {
		t.Errorf("forward %+v, back %+v", forward.Channel, back)
	}
}

func TestAReplayIsRefusedBesideLossOrJitter(t *testing.T) {
	table, _, _ := replayTable(t, "")
	expand := strings.NewReplacer("REPLAY", "replay = "+table, "LOSS", "loss = { rate = 0.1 }", "JITTER", "jitter = { shape = 1, scale = '1ms' }").Replace
	for keys, want := range map[string]string{
		"REPLAY\nLOSS":                                           `path.replay: a replay has its own losses and delays, but "loss"`,
		"REPLAY\nJITTER":                                         `set jitter = "none"`,
		"LOSS\nservice.gold = { REPLAY }":                        "gold.replay: a replay has",
		"REPLAY\nservice.gold = { JITTER }":                      "gold.jitter: a replay holds here too",
		"REPLAY\nschedule = [{ at = '5ms', LOSS }]":              ".loss: a replay holds here too",
		"service.gold.LOSS\nschedule = [{ at = '5ms', REPLAY }]": "gold.loss: a replay holds here too",
	} {
		expectLines(t, mistakes(t, withPathKeys(expand(keys)), Options{}), "t.toml:…"+want)
	}
	for _, keys := range []string{
		"LOSS\nreverse.REPLAY",
		"LOSS\nservice.gold = { REPLAY, loss = 'none' }",
		"REPLAY\nschedule = [{ at = '5ms', JITTER, replay = 'none' }]",
	} {
		expectLines(t, mustLoad(t, withPathKeys(expand(keys)), Options{}).Warnings)
	}
}

func TestMistakesInAReplay(t *testing.T) {
	late, sent, received := replayTable(t, ", offset = 2")
	for table, want := range map[string]string{
		late:                               "replay.offset",
		fmt.Sprintf("{ sent = %q }", sent): `"received"`,
		fmt.Sprintf("%q", sent):            "write a table such as",
		fmt.Sprintf("{ sent = %q, received = %q }", sent, sent+"x"): sent + "x: ",
		fmt.Sprintf("{ sent = %q, received = %q }", received, sent): sent + ": line 1 arrives 0.02s before",
	} {
		expectLines(t, mistakes(t, withPathKeys("replay = "+table), Options{}), "t.toml:…"+want)
	}
}
