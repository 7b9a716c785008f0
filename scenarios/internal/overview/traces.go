package overview

import (
	"fmt"
	"maps"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/nodes"
)

// tracesOf says what was read from each capacity trace, loss pattern and replay, so that a wrong file shows.
func tracesOf(hop nodes.Hop) (lines []string) {
	config := hop.Config()
	if trace := config.Trace; trace != nil {
		lines = append(lines, fmt.Sprintf("%s: capacity trace with a period of %gs and a mean rate of %v", hop.Name(), trace.Period().Seconds(), trace.MeanRate()))
	}
	for _, pattern := range patternsOf(config) {
		if !slices.Contains(lines, hop.Name()+pattern) {
			lines = append(lines, hop.Name()+pattern)
		}
	}
	return lines
}

func patternsOf(config *links.Config) (lines []string) {
	channels := []links.Channel{config.Channel}
	for _, class := range slices.Sorted(maps.Keys(config.Services)) {
		channels = append(channels, config.Services[class])
	}
	if config.Bearer != nil {
		if p, is := config.Bearer.Loss.(loss.Pattern); is {
			lines = append(lines, describePattern(p, "blocks"))
		}
	}
	for _, channel := range channels {
		if p, is := channel.Loss.(loss.Pattern); is {
			lines = append(lines, describePattern(p, "packets"))
		}
		if r, is := channel.Replay.(loss.Recording); is {
			lines = append(lines, fmt.Sprintf(": replay of %d packets, %.4g%% lost, %.3g in a row on average, delayed by %v to %v",
				len(r.Lost), 100*r.MeanLoss(), r.MeanBurst(), r.LeastDelay(), r.MostDelay()))
		}
	}
	for i := range config.Schedule {
		lines = append(lines, patternsOf(&config.Schedule[i].Config)...)
	}
	return slices.Compact(lines)
}

func describePattern(p loss.Pattern, of string) string {
	return fmt.Sprintf(": loss pattern of %d %s, %.4g%% lost, %.3g in a row on average", len(p.Lost), of, 100*p.MeanLoss(), p.MeanBurst())
}
