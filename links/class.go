package links

import "github.com/vidsim/vidsim/sim"

// A Class is a service that senders can buy.
type Class struct {
	Name  string
	DSCP  DSCP
	Price sim.Price
	// Rate is the pace at which a video sender sends in the class; zero if it sets none.
	Rate sim.Rate
}
