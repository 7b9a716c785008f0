package table

import (
	"fmt"
	"math"
	"strconv"

	"github.com/vidsim/vidsim/results"
)

// undefined stands where no run gave a value. An empty cell does not apply.
const undefined = "-"

func mean(subject *results.Subject, metric string) float64 {
	m, _ := subject.Metric(metric)
	return m.Mean
}

func total(subjects []*results.Subject, metric string) (sum float64) {
	for _, subject := range subjects {
		sum += mean(subject, metric)
	}
	return sum
}

// amount shows at least three digits, or a whole number as it is.
func amount(value float64) string {
	switch size := math.Abs(value); {
	case math.IsNaN(value):
		return undefined
	case size >= 99.95 || value == math.Trunc(value):
		return strconv.FormatFloat(value, 'f', 0, 64)
	case size >= 9.995:
		return strconv.FormatFloat(value, 'f', 1, 64)
	case size >= 0.1:
		return strconv.FormatFloat(value, 'f', 2, 64)
	}
	return strconv.FormatFloat(value, 'g', 2, 64)
}

func milliseconds(value float64) string {
	if math.IsNaN(value) {
		return undefined
	}
	return amount(value) + "ms"
}

// percent never rounds a share to none or to all.
func percent(share float64) string {
	switch {
	case math.IsNaN(share):
		return undefined
	case share == 0:
		return "0%"
	case math.Abs(share-1) < 1e-12:
		return "100%"
	case share > 0 && share < 0.0005:
		return "<0.1%"
	case share >= 0.9995 && share < 1:
		return ">99.9%"
	}
	return fmt.Sprintf("%.1f%%", 100*share)
}

func plusMinus(halfWidth float64, decimals int) string {
	if math.IsNaN(halfWidth) {
		return ""
	}
	return fmt.Sprintf(" ±%.*f", decimals, halfWidth)
}

func estimate(e results.Estimate, decimals int) string {
	if e.Runs == 0 {
		return undefined
	}
	return fmt.Sprintf("%.*f%s", decimals, e.Mean, plusMinus(e.CI95, decimals))
}

func change(difference *results.Estimate, decimals int) string {
	switch {
	case difference == nil:
		return ""
	case difference.Runs == 0:
		return undefined
	}
	mark := " "
	if difference.ClearOfZero() {
		mark = "*"
	}
	return fmt.Sprintf("%+.*f%s%s", decimals, difference.Mean, plusMinus(difference.CI95, decimals), mark)
}

func saving(flow *results.Subject) string {
	m, ok := flow.Metric("cost_saving")
	if !ok {
		return ""
	}
	return percent(m.Mean) + plusMinus(100*m.CI95, 1)
}
