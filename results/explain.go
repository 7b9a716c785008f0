package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Explain says in plain sentences why a video flow's packets were missing when
// their frames were shown, and what that did to the picture. It returns
// nothing for other subjects. Names in the sentences are not escaped.
func (s *Subject) Explain() (sentences []string) {
	d := s.Deadlines
	if d == nil || d.Packets == 0 {
		return nil
	}
	if len(d.Missing) == 0 && d.Late.Packets == 0 {
		return []string{"No source packet was missing."}
	}
	for _, sentence := range []string{d.explainLateness(), d.explainLosses(), s.explainQuality()} {
		if sentence != "" {
			sentences = append(sentences, strings.ToUpper(sentence[:1])+sentence[1:])
		}
	}
	return sentences
}

func (d *Deadlines) explainLateness() string {
	if d.Late.Packets == 0 {
		return "No source packet was late."
	}
	sentence := tenths(d.Late.Packets, d.Packets) + " of packets were late"
	if total := d.Late.TotalMs(); total > 0 {
		longest := slices.MaxFunc(d.Late.Parts, func(a, b Part) int { return cmp.Compare(d.Late.MeanMs(a), d.Late.MeanMs(b)) })
		sentence += fmt.Sprintf("; %s of their delay was %s", roundedShare(d.Late.MeanMs(longest)/total, 0), longest.describe())
	}
	return sentence + "."
}

func (p Part) describe() string {
	switch p.Stage {
	case StageSenderBuffer:
		return "waiting in the sender buffer"
	case StageRepair:
		return "waiting for repair"
	case StageQueueing:
		return "queueing at " + p.Link
	case StageTransmission, StagePropagation:
		return p.Stage + " on " + p.Link
	}
	return p.Stage
}

// explainLosses names the two chief causes other than lateness.
func (d *Deadlines) explainLosses() string {
	const mostNamed = 2
	var clauses []string
	var others int64
	mostFirst := slices.SortedStableFunc(slices.Values(d.Missing), func(a, b Cause) int { return cmp.Compare(b.Packets, a.Packets) })
	for _, cause := range mostFirst {
		switch {
		case cause.Fate == "late":
		case len(clauses) < mostNamed:
			clauses = append(clauses, tenths(cause.Packets, d.Packets)+" "+cause.describe())
		default:
			others += cause.Packets
		}
	}
	if others > 0 {
		clauses = append(clauses, tenths(others, d.Packets)+" were lost in other ways")
	}
	if len(clauses) == 0 {
		return ""
	}
	if last := len(clauses) - 1; last > 0 {
		clauses[last] = "and " + clauses[last]
	}
	return strings.Join(clauses, ", ") + "."
}

func (c Cause) describe() string {
	switch c.Fate {
	case "expired":
		return "expired in the sender buffer"
	case "dropped_queue":
		return "were dropped by the queue at " + c.Place
	case "dropped_policer":
		return "were dropped by the policer at " + c.Place
	}
	return "were lost on " + c.Place
}

func (s *Subject) explainQuality() string {
	coded, _ := s.Metric("psnr_coded_db")
	drops, _ := s.Metric("psnr_lost_to_drops_db")
	lateness, _ := s.Metric("psnr_lost_to_lateness_db")
	if math.IsNaN(coded.Mean + drops.Mean + lateness.Mean) {
		return ""
	}
	return fmt.Sprintf("Compression left %.2f dB; drops took %.2f dB of that, and lateness %.2f dB.", coded.Mean, drops.Mean, lateness.Mean)
}

func tenths(count, total int64) string { return roundedShare(float64(count)/float64(total), 1) }

// roundedShare never rounds a share to none or to all.
func roundedShare(share float64, decimals int) string {
	step := math.Pow10(-decimals)
	switch percent := 100 * share; {
	case share == 0 || share == 1:
		return fmt.Sprintf("%.0f%%", percent)
	case percent <= step/2:
		return fmt.Sprintf("under %.*f%%", decimals, step)
	case percent >= 100-step/2:
		return fmt.Sprintf("over %.*f%%", decimals, 100-step)
	default:
		return fmt.Sprintf("%.*f%%", decimals, percent)
	}
}
