package spec

import "testing"

func TestWhatATransportCannotDoIsRefused(t *testing.T) {
	const sctp, tcp = "flows.call.transport=sctp", "flows.call.transport=tcp"
	const spare, second = `links.spare={from="camera",to="viewer",rate="1Mbps",delay="1ms",weight=9}`, `flows.call.second_route=["spare"]`
	for want, settings := range map[string]lines{
		`transport: unknown value "quic" (allowed: udp, udp-lite, sctp, tcp)`: {"flows.call.transport=quic"},
		"transport.ordered: unknown key":                                      {`flows.call.transport={protocol="tcp",ordered=false}`},
		"transport.max_rto: 500ms is below min_rto":                           {`flows.call.transport={protocol="sctp",max_rto="500ms"}`},
		"retransmit: the transport repeats":                                   {sctp, "flows.call.retransmit=sender"},
		"classes: a connection has one":                                       {sctp, `flows.call.classes={I="gold"}`},
		"budget: cannot be kept":                                              {tcp, "flows.call.budget=100"},
		"knowledge: the links' loss":                                          {sctp, "flows.call.knowledge=given"},
		"header: is for UDP":                                                  {sctp, "flows.call.header=12B"},
		"mtu: must be at least 200B":                                          {sctp, "flows.call.mtu=150B"},
		"transport: a proxy on the route":                                     {sctp, "nodes.edge=proxy"},
		"repeats: TCP treats all":                                             {tcp, "flows.call.repeats=1"},
		"lifetime: TCP treats all":                                            {tcp, "flows.call.lifetime=1s"},
		"fec: TCP delivers everything":                                        {tcp, "flows.call.fec=auto"},
		"second_route: has no use":                                            {tcp, spare, second},
		"second_route: is the route that the flow takes":                      {sctp, `flows.call.second_route=["access","path"]`},
		`second_route: the route ends at "edge"`:                              {sctp, `flows.call.second_route=["access"]`},
	} {
		t.Run(want, func(t *testing.T) { expectLines(t, mistakes(t, small, set(settings...)), "…"+want) })
	}
}
