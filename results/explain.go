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
	all := []string{d.explainLateness(), d.explainUnrelayed(), d.explainLosses(), s.explainDamage(), s.explainQuality()}
	if len(d.Missing) == 0 && d.Late.Packets == 0 {
		if all[0] = "No source packet was missing."; s.damagedShare() == 0 {
			return all[:1]
		}
	}
	for _, sentence := range all {
		if sentence != "" {
			sentences = append(sentences, strings.ToUpper(sentence[:1])+sentence[1:])
		}
	}
	return sentences
}

func (d *Deadlines) explainLateness() string {
	switch {
	case d.Late.Packets == 0 && d.unrelayed() > 0:
		return ""
	case d.Late.Packets == 0:
		return "No source packet was late."
	}
	sentence := tenths(d.Late.Packets, d.Packets) + " of packets were late"
	if total := d.Late.TotalMs(); total > 0 {
		longest := slices.MaxFunc(d.Late.Parts, func(a, b Part) int { return cmp.Compare(d.Late.MeanMs(a), d.Late.MeanMs(b)) })
		sentence += fmt.Sprintf("; %s of their delay was %s", roundedShare(d.Late.MeanMs(longest)/total, 0), longest.Activity())
	}
	return sentence + "."
}

// unrelayed counts the packets that are late without having arrived: a proxy gave up on them.
func (d *Deadlines) unrelayed() int64 {
	packets := -d.Late.Packets
	for _, cause := range d.Missing {
		if cause.Fate == "late" {
			packets += cause.Packets
		}
	}
	return packets
}

func (d *Deadlines) explainUnrelayed() string {
	if d.unrelayed() <= 0 {
		return ""
	}
	return tenths(d.unrelayed(), d.Packets) + " of packets reached a proxy too late to be relayed."
}

// Activity says what packets were doing in the part, as in "queueing at bottleneck".
func (p Part) Activity() string {
	switch p.Stage {
	case StageSenderBuffer:
		return "waiting in the sender buffer"
	case StageRepair:
		return "waiting for repair"
	case StageWindow:
		return "waiting for the transport's window"
	case StageRetransmission:
		return "waiting for retransmission"
	case StageHeadOfLine:
		return "head-of-line blocking"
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
	case "abandoned":
		if c.Place == "sender" {
			return "were abandoned by the transport at the sender"
		}
		return "were abandoned by the transport after a loss on " + c.Place
	case "dropped_queue":
		return "were dropped by the queue at " + c.Place
	case "dropped_policer":
		return "were dropped by the policer at " + c.Place
	}
	return "were lost on " + c.Place
}

func (s *Subject) damagedShare() float64 {
	damaged, _ := s.Metric("damaged")
	sent, _ := s.Metric("sent")
	if damaged.Mean > 0 && sent.Mean > 0 {
		return damaged.Mean / sent.Mean
	}
	return 0
}

func (s *Subject) explainDamage() string {
	if s.damagedShare() == 0 {
		return ""
	}
	return roundedShare(s.damagedShare(), 1) + " of all packets sent arrived with wrong bits."
}

// explainQuality does not credit the coded PSNR to compression alone: a sender
// that expects losses spends bits on resilience, or sends less.
func (s *Subject) explainQuality() string {
	coded, _ := s.Metric("psnr_coded_db")
	drops, _ := s.Metric("psnr_lost_to_drops_db")
	lateness, _ := s.Metric("psnr_lost_to_lateness_db")
	shown := coded.Mean - drops.Mean - lateness.Mean
	if math.IsNaN(shown) {
		return ""
	}
	dropsName := "drops"
	if s.damagedShare() > 0 {
		dropsName = "drops and wrong bits"
	}
	sentence := fmt.Sprintf("PSNR was %.2f dB as coded for this path, and %.2f dB as shown", coded.Mean, shown)
	if effects := slices.Concat(effect(dropsName, drops.Mean), effect("lateness", lateness.Mean)); len(effects) > 0 {
		sentence += ": " + strings.Join(effects, ", and ")
	}
	return sentence + "."
}

// effect says nothing of a loss that rounds to zero. One is negative where
// concealment came closer to the source than what was coded.
func effect(cause string, lostDB float64) []string {
	const leastShown = 0.005
	switch {
	case lostDB >= leastShown:
		return []string{fmt.Sprintf("%s took %.2f dB", cause, lostDB)}
	case lostDB <= -leastShown:
		return []string{fmt.Sprintf("%s happened to add %.2f dB", cause, -lostDB)}
	}
	return nil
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
