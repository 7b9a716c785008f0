package nodes

import (
	"context"

	"github.com/vidsim/vidsim/nodes/internal/wire"
)

// launchWhole starts the first of some flows, whose application starts the others as its parts.
func (n *network) launchWhole(ctx context.Context, configs []Flow) (err error) {
	whole := n.newFlow(ctx, configs[0])
	for _, config := range configs[1:] {
		part := n.newFlow(ctx, config)
		if part.Forward, part.Backward, err = n.connectBothWays(config); err != nil {
			return err
		}
		whole.Parts = append(whole.Parts, wire.Listener{Flow: part, Application: config.Application})
	}
	err = n.launch(configs[0], whole)
	for _, part := range whole.Parts {
		n.running = append(n.running, runningFlow{part.Flow, part.Metrics})
	}
	return err
}
