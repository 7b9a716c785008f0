package scenarios_test

import (
	"context"
	"fmt"
	"log"

	"github.com/vidsim/vidsim/scenarios"
)

func Example() {
	ctx := context.Background()
	scenario, err := scenarios.Load(ctx, "dumbbell", scenarios.Options{Set: []string{"duration=2s"}})
	if err != nil {
		log.Panic(err)
	}
	defer scenario.Close()

	summary, err := scenario.Run(ctx, scenarios.RunOptions{})
	if err != nil {
		log.Panic(err)
	}
	rate, err := summary.Cases[0].Flow("load1", "sent_kbps")
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(rate.Mean, "kbit/s")
	// Output: 2100 kbit/s
}
