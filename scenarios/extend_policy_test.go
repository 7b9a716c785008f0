package scenarios_test

import (
	"fmt"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios"
)

// region sends some rows of the picture in one class, and keeps the others out of it.
type region struct {
	class       links.Class
	first, last int
}

func (r region) Allows(packet call.Offer, class links.Class) bool {
	inside := packet.GOB >= r.first && packet.GOB <= r.last
	return inside == (class.Name == r.class.Name)
}

// The scenario sends pictures of nine rows over a link that loses all of best effort, with
//
//	policy = { model = "region", class = "premium", first_row = 3, last_row = 5 }
func ExampleExtensions_policy() {
	extensions := scenarios.Extensions{Policies: map[string]func(scenarios.Settings) call.Policy{
		"region": func(s scenarios.Settings) call.Policy {
			s.Require("class")
			r := region{class: s.Class("class"), first: s.Count("first_row", 0, 17, 0), last: s.Count("last_row", 0, 17, 17)}
			if r.last < r.first {
				s.Refuse("last_row", "%d is above first_row in the picture", r.last)
			}
			return r
		},
	}}
	fmt.Printf("%.0f of 9 rows missing\n", 9*measure("testdata/extend/policy.toml", extensions, "call", "residual_loss"))
	// Output: 6 of 9 rows missing
}
