package spec

import (
	"fmt"
	"strings"

	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/split"
	"github.com/vidsim/vidsim/video"
)

var publishedFormulas = oneOf([]option[bool]{{"exact", false}, {"connie", true}}...)

func readSplit(t *table) *split.Settings {
	return &split.Settings{
		Spare:       required(t, "spare", parsed(spareShare)),
		Block:       optional(t, "n", count(video.MostBlockPackets), 255),
		MostRetries: optional(t, "most_retries", countBetween(0, 7), 3),
		AsPublished: optional(t, "formulas", publishedFormulas, false),
	}
}

func spareShare(text string) (float64, error) {
	if !strings.HasSuffix(strings.TrimSpace(text), "%") {
		return 0, fmt.Errorf(`%.60q is no share of the flow's rate; write a percentage such as "40%%"`, text)
	}
	return percentage(text)
}

// addSplit checks that a flow, which has no other mistakes, leaves its protection to the search.
func (f *flow) addSplit(settings *split.Settings, c *call.Config) {
	at := f.child("split")
	const chosen = "cannot be set beside split, which chooses the parity and the link's retries, and allows for no other repair"
	switch {
	case c.Coding.Quantizer == 0:
		at.errorf("shares out what the video leaves of the capacity, so the video must be fixed; set quantizer")
	case c.Coding.Parity.Scheme != video.NoParity || imposesParity(f.child("fec")):
		f.child("fec").errorf(chosen)
	case f.turnsOn("retries"):
		f.child("retries").errorf(chosen)
	case c.Retransmit != call.RetransmitNone:
		f.child("retransmit").errorf(chosen)
	case c.Transport != nil || c.UDPLite:
		f.child("transport").errorf(chosen)
	case len(c.Classes) > 1 || len(c.Proxies) > 0 || f.Group != nil:
		at.errorf("takes all packets to meet the same path, so the flow can have only one class and one receiver, and no proxy")
	case c.Rate > 0 || len(c.Schedule) > 0 || c.Congestion != nil || c.Classes[0].Rate > 0:
		at.errorf("takes each packet to leave as soon as it is coded, and spare sets the capacity; remove the rate of the flow or its class, and any schedule or congestion")
	case f.route != nil:
		if err := split.CheckRoute(f.routeConfigs()); err != nil {
			at.errorf("%v", err)
		}
	}
	if f.splits == nil {
		f.splits = map[string]*split.Search{}
	}
	f.splits[f.Name] = &split.Search{Settings: *settings, Calibration: f.calibration(c)}
}

// calibration returns the one for all flows that make the same packets at the same times.
func (f *flow) calibration(c *call.Config) *split.Calibration {
	codingTime := "usual"
	if c.CodingTime != nil {
		codingTime = c.CodingTime.String()
	}
	key := fmt.Sprintf("%p %v", c.Clip, []string{
		fmt.Sprint(c.Coding, c.Header, c.MTU, c.FirstFrameDelivered), codingTime, fmt.Sprint(f.Start, f.Stop, f.simulation.Warmup),
	})
	if f.calibrations == nil {
		f.calibrations = map[string]*split.Calibration{}
	}
	if f.calibrations[key] == nil {
		f.calibrations[key] = new(split.Calibration)
	}
	return f.calibrations[key]
}
