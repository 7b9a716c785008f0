package page

import (
	"math"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/internal/present"
	"github.com/vidsim/vidsim/results/report/internal/chart"
)

// A measure is a metric as a reader meets it.
type measure struct {
	metric, name, unit string
	// decimals is zero to suit them to the value.
	decimals int
	// floating means that its axis need not start at zero.
	floating bool
	// paired takes the difference from the baseline.
	paired bool
}

var (
	psnr       = measure{metric: "psnr_db", name: "PSNR", unit: "dB", decimals: 2, floating: true}
	ssim       = measure{metric: "ssim", name: "SSIM", decimals: 3, floating: true}
	codedPSNR  = measure{metric: "psnr_coded_db", name: "PSNR as coded", unit: "dB", decimals: 2, floating: true}
	dropLoss   = measure{metric: "psnr_lost_to_drops_db", name: "Lost to drops", unit: "dB", decimals: 2}
	lateLoss   = measure{metric: "psnr_lost_to_lateness_db", name: "Lost to lateness", unit: "dB", decimals: 2}
	decodable  = measure{metric: "decodable_share", name: "Frames decodable", unit: "%"}
	frozen     = measure{metric: "frozen_share", name: "Frames frozen", unit: "%"}
	stalls     = measure{metric: "stalls", name: "Stalls"}
	stalled    = measure{metric: "stalled_ms", name: "Time stalled", unit: "ms"}
	missing    = measure{metric: "residual_loss", name: "Packets missing", unit: "%"}
	meanDelay  = measure{metric: "delay_mean_ms", name: "Mean delay", unit: "ms"}
	tailDelay  = measure{metric: "delay_p95_ms", name: "95th percentile delay", unit: "ms"}
	sentRate   = measure{metric: "sent_kbps", name: "Rate sent", unit: "kbit/s"}
	cost       = measure{metric: "cost", name: "Cost of a run"}
	saving     = measure{metric: "cost_saving", name: "Cost saved", unit: "%"}
	energy     = measure{metric: "energy", name: "Energy of a run", unit: "J"}
	damaged    = measure{metric: "damaged", name: "Packets with wrong bits"}
	throughput = measure{metric: "throughput_kbps", name: "Throughput", unit: "kbit/s"}
	goodput    = measure{metric: "goodput_kbps", name: "Goodput", unit: "kbit/s"}
	completion = measure{metric: "completion_mean_ms", name: "Mean transfer time", unit: "ms"}
	sent       = measure{metric: "sent", name: "Packets sent"}
	offered    = measure{metric: "offered", name: "Packets offered"}
	busy       = measure{metric: "utilisation", name: "Utilisation", unit: "%"}
	wait       = measure{metric: "wait_mean_ms", name: "Mean wait", unit: "ms"}

	// networkFates are the ways in which a link ends a packet.
	networkFates = func() (fates []measure) {
		for _, drop := range present.Drops {
			fates = append(fates, measure{metric: drop.Metric, name: drop.Name})
		}
		return fates
	}()
	queueDrops, policed, lost = networkFates[0], networkFates[1], networkFates[2]
)

func (m measure) difference() measure {
	m.name, m.paired, m.floating = m.name+" difference", true, false
	return m
}

func (m measure) label() string {
	if m.unit == "" {
		return m.name
	}
	return m.name + " (" + m.unit + ")"
}

func labels(measures []measure) (labels []string) {
	for _, m := range measures {
		labels = append(labels, m.label())
	}
	return labels
}

// texts gives a cell to each measure.
func texts(measures []measure, s *results.Subject) (cells []string) {
	for _, m := range measures {
		cells = append(cells, m.text(s))
	}
	return cells
}

func (m measure) fileName() string {
	if m.paired {
		return m.metric + "-difference"
	}
	return m.metric
}

func (m measure) axis() chart.Axis {
	if m.floating {
		return chart.Axis{Label: m.label()}
	}
	return chart.Axis{Label: m.label(), Include: []float64{0}}
}

// of returns the estimate in the measure's unit, or NaN and false if the subject lacks it.
func (m measure) of(s *results.Subject) (results.Estimate, bool) {
	statistic, ok := s.Metric(m.metric)
	e := statistic.Estimate
	if m.paired {
		if statistic.Difference == nil {
			return results.Estimate{Mean: math.NaN(), CI95: math.NaN()}, false
		}
		e = *statistic.Difference
	}
	if m.unit == "%" {
		e.Mean, e.CI95 = 100*e.Mean, 100*e.CI95
	}
	return e, ok
}

// mean is zero where there is none, for sums.
func (m measure) mean(s *results.Subject) float64 {
	if e, _ := m.of(s); !math.IsNaN(e.Mean) {
		return e.Mean
	}
	return 0
}

// text is empty if the subject lacks the metric, and a dash if no run defined it.
func (m measure) text(s *results.Subject) string {
	value, interval := m.parts(s)
	return strings.TrimSpace(value + " " + interval)
}

func (m measure) parts(s *results.Subject) (value, interval string) {
	e, ok := m.of(s)
	switch {
	case !ok:
		return "", ""
	case math.IsNaN(e.Mean):
		return "–", ""
	}
	decimals := m.decimals
	if decimals == 0 {
		decimals = decimalsFor(e.Mean, e.CI95)
	}
	if value = fixed(e.Mean, decimals); m.paired && e.Mean > 0 {
		value = "+" + value
	}
	if math.IsNaN(e.CI95) {
		return value, ""
	}
	return value, "± " + fixed(e.CI95, decimals)
}

// decimalsFor gives three digits, two below 1, and none after a whole number that is exact.
func decimalsFor(value, interval float64) int {
	size := math.Abs(value)
	if interval > size {
		size = interval
	}
	switch {
	case value == math.Trunc(value) && (interval == 0 || math.IsNaN(interval)):
		return 0
	case size < 1:
		return min(9, 1-int(math.Floor(math.Log10(size))))
	}
	return max(0, 2-int(math.Log10(size)))
}

func fixed(value float64, decimals int) string {
	return strings.Replace(strconv.FormatFloat(value, 'f', decimals, 64), "-", "−", 1)
}

func number(value float64) string {
	if math.IsNaN(value) {
		return "–"
	}
	return fixed(value, decimalsFor(value, 0))
}
