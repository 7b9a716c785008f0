package spec

import (
	"fmt"
	"path/filepath"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/scenarios/internal/tracefile"
)

// replay decodes into a channel that has only that.
func replay(f field) links.Channel {
	return tableSuchAs(f, `{ sent = "sd_a01", received = "rd_a01" }, or "none"`, func(t *table) links.Channel {
		recording := readRecording(t)
		readOffset(t, &recording.Pattern)
		inOrder := !optional(t, "reorder", boolean, true)
		if recording.Lost == nil {
			return links.Channel{}
		}
		if share := recording.MeanLoss(); share > 0.5 {
			t.warnf("the recording loses %.3g%% of packets; check that the receiver's dump is whole, and of the same run", 100*share)
		}
		return links.Channel{Replay: recording, InOrder: inOrder}
	})
}

// readRecording returns the zero value after a mistake.
func readRecording(t *table) loss.Recording {
	clocks := oneOf([]option[tracefile.Clocks]{{"shared", tracefile.SharedClock}, {"separate", tracefile.SeparateClocks}}...)
	var pair tracefile.DumpPair
	if t.fails(func() {
		pair.Sent, pair.Received = required(t, "sent", filePath), required(t, "received", filePath)
		pair.Clocks = optional(t, "clocks", clocks, tracefile.SharedClock)
	}) || pair.Sent == "" || pair.Received == "" {
		return loss.Recording{}
	}
	pair.Sent, pair.Received = filepath.Clean(pair.Sent), filepath.Clean(pair.Received)
	recording, err := t.recordings.get(fmt.Sprintf("%#v", pair), func() (loss.Recording, error) {
		delays, err := pair.Delays()
		if err != nil {
			return loss.Recording{}, err
		}
		return loss.NewRecording(delays), nil
	})
	if err != nil {
		t.errorf("%v", err)
	}
	return recording
}

// checkReplayIsAlone blames the table that brings a replay and a loss or jitter together.
func checkReplayIsAlone(t *table, channel links.Channel) {
	if channel.Replay == nil {
		return
	}
	refuseBeside := func(other string) {
		switch {
		case t.turnsOn("replay"):
			t.child("replay").errorf(`a replay has its own losses and delays, but %q holds here too; set %s = "none"`, other, other)
		case t.turnsOn(other):
			t.child(other).errorf(`a replay holds here too, with its own losses and delays; set replay = "none"`)
		}
	}
	if channel.Loss != nil {
		refuseBeside("loss")
	}
	if channel.Jitter != nil {
		refuseBeside("jitter")
	}
}
