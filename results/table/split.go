package table

import (
	"fmt"

	"github.com/vidsim/vidsim/results"
)

var splitHeader = []string{"k", "retries", "capacity", "kbps", "forecast", "missing", "forecast", "MSE", "forecast"}

// splits sets what each search for a capacity split chose and forecast beside what the runs then gave.
func (p *page) splits() { p.gridForEachFlow("Capacity split of ", "split_k", splitHeader, splitCells) }

func splitCells(flow *results.Subject) []string {
	of := func(metric string) float64 { return mean(flow, metric) }
	return []string{
		byPartition(flow, "split_k"), byPartition(flow, "split_retries"), amount(of("split_capacity_kbps")),
		amount(of("split_kbps")), amount(of("split_kbps_predicted")), finePercent(of("residual_loss")), finePercent(of("split_loss_predicted")),
		amount(of("mse")), amount(of("split_mse_predicted")),
	}
}

// byPartition puts that of partition A first.
func byPartition(flow *results.Subject, metric string) string {
	text := fmt.Sprintf("%.0f", mean(flow, metric))
	if rest, partitioned := flow.Metric(metric + "_bc"); partitioned {
		text += fmt.Sprintf("/%.0f", rest.Mean)
	}
	return text
}

func finePercent(share float64) string { return fmt.Sprintf("%.2f%%", 100*share) }
