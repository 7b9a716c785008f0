package table

import (
	"fmt"

	"github.com/vidsim/vidsim/results"
)

func isSplit(flow *results.Subject) bool {
	_, has := flow.Metric("split_k")
	return has
}

// splits sets what each search for a capacity split chose and forecast beside what the runs then gave.
func (p *page) splits() {
	header := []string{"k", "retries", "capacity", "kbps", "forecast", "missing", "forecast", "MSE", "forecast"}
	for _, name := range p.flowNames(isSplit) {
		p.section("Capacity split of "+name, p.grid(0, header, func(c *results.Case) (rows [][]string) {
			for _, flow := range pick(c.Flows, func(f *results.Subject) bool { return f.Name == name && isSplit(f) }) {
				of := func(metric string) float64 { return mean(flow, metric) }
				rows = append(rows, []string{
					byPartition(flow, "split_k"), byPartition(flow, "split_retries"), amount(of("split_capacity_kbps")),
					amount(of("split_kbps")), amount(of("split_kbps_predicted")), finePercent(of("residual_loss")), finePercent(of("split_loss_predicted")),
					amount(of("mse")), amount(of("split_mse_predicted")),
				})
			}
			return rows
		}))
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
