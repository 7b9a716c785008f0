package validation

// region writes a live flow with a region of interest, coded by the optimizer or by rate control.
func (m *mixture) region(change float64) {
	m.line("kind = \"video\"\nsize = %q\nsource = %q", pick(m, "36x20", "32x48", "48x80"), pick(m, "builtin:talk", "builtin:pan"))
	m.line("roi = { %s, weight = %s }", pick(m, `detect = "skin"`, `rectangles = { x = 16, y = 0, width = 16, height = 16 }`),
		pick(m, `"auto"`, `"auto"`, `"none"`, "1000", "0.1"))
	m.maybe(0.3, `first_frame = "delivered"`)
	m.maybe(0.3, `intra_period = 5`)
	m.maybe(0.4, `packing = 2`)
	if m.proxied || m.IntN(3) == 0 {
		m.maybe(0.3, `modes = "packet"`)
		m.maybe(0.6, `fec = "auto"`, `fec = { scheme = 2 }`, `fec = { choice = "blind" }`)
		m.sending(change)
		return
	}
	m.line("rate_control = { allocation = %q, window = %d, %s }", pick(m, "exponential", "proportional"), pick(m, 1, 10),
		pick(m, `skip = "none"`, `skip = "frames"`, `skip = "frames"`, `skip = "alternate"`, `skip = "adaptive"`, `skip = "adaptive", strategy = "greedy"`))
	m.pacing(change)
	m.maybe(0.5, `fec = { n = 7 }`, `fec = 1`, `fec = { n = 5, k = 4 }`)
	m.maybe(0.4, `classes = ["cheap", "dear"]`)
	if m.feedback {
		m.maybe(0.7, `retransmit = "optimal"`, `retransmit = "receiver"`, `retransmit = "sender"`)
	}
}
