package validation

import "fmt"

// carry writes a flow over SCTP or TCP.
func (m *mixture) carry(change float64) {
	if m.stored {
		m.line("kind = \"stream\"\nsize = \"32x48\"\nloop = true")
		m.line(`encode = { codec = "h263", gop = %d, rate = %q }`, pick(m, 1, 6, 100), pick(m, "30kbps", "200kbps"))
		m.maybe(0.3, `shaping = "drop"`, `shaping = "requantize"`)
		if m.stalls = m.IntN(2) == 0; m.stalls {
			m.line("player = \"stall\"\nstall_limit = %q", pick(m, "50ms", "2s"))
		}
	} else {
		m.slicing()
		m.picture()
		m.maybe(0.3, `quantizer = 8`)
	}
	m.line("rate = \"%gkbps\"\nfeedback = %t", m.kbps, m.feedback)
	m.maybe(0.3, `mtu = "200B"`)
	m.maybe(0.3, `classes = ["dear"]`)
	if m.feedback && m.IntN(4) == 0 {
		m.line(`congestion = { model = %q, min = "%gkbps", max = "%gkbps" }`, pick(m, "nada", "tfrc", "aimd"), m.kbps/4, m.kbps)
	}
	buffer := pick(m, "1500B", "128kB")
	if m.IntN(3) == 0 {
		m.line(`transport = { protocol = "tcp", send_buffer = %q, sack = %t, ack_delay = %q }`, buffer, m.IntN(2) == 0, pick(m, "none", "40ms"))
		return
	}
	m.line(`transport = { protocol = "sctp", send_buffer = %q, %s }`, buffer,
		pick(m, `ordered = false`, `min_rto = "50ms", ack_delay = "none"`, `path_mtu = "200B", receive_buffer = "1500B"`, `heartbeat = "50ms"`))
	m.maybe(0.6, `repeats = 0`, `repeats = { I = 2, P = 0 }`, `lifetime = "30ms"`, `lifetime = { P = "300ms" }`)
	m.maybe(0.3, `fec = { I = "100%", P = 1 }`, `fec = { n = 9, k = 6 }`)
	if m.IntN(2) == 0 {
		m.line("second_route = [\"up\", \"spare\"]\n[links.spare]\nfrom = \"b\"\nto = \"d\"\nrate = \"1Mbps\"\ndelay = \"15ms\"\nweight = 9")
		m.maybe(0.5, `loss = { rate = "10%" }`, fmt.Sprintf(`outages = [{ at = "%.3fs", duration = "1000s", packets = "lost" }]`, change))
	}
}
