package validation

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A mixture is a random valid scenario with one video or stream flow, and the limits that it sets.
type mixture struct {
	*rand.Rand
	strings.Builder
	runs, frames             int
	seconds, deadline, kbps  float64
	budget, watts            float64 // zero for none
	warmup, proxied, given   bool
	feedback, knowsRadios    bool
	stored, stalls, hasRadio bool
	sliced, carried          bool
	bearers                  bool // stand where radios would, with or without one
}

func pick[T any](m *mixture, from ...T) T { return from[m.IntN(len(from))] }

func (m *mixture) line(format string, values ...any) { fmt.Fprintf(m, format+"\n", values...) }

// maybe writes one of the lines, with the given chance.
func (m *mixture) maybe(chance float64, lines ...string) {
	if m.Float64() < chance {
		m.line("%s", pick(m, lines...))
	}
}

func newMixture(seed int) *mixture {
	m := &mixture{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), runs: 1, bearers: seed%4 == 3, carried: seed%5 == 4}
	fps, start := pick(m, 2.0, 10, 25, 25, 100), pick(m, 0, 0, 0.25)
	m.frames, m.kbps = 10+m.IntN(20), pick(m, 8.0, 60, 60, 200, 200, 5000)
	m.seconds, m.deadline = float64(m.frames)/fps, 2/fps+pick(m, 0.01, 0.1, 0.2, 0.2, 3)
	m.warmup, m.given, m.feedback = m.IntN(5) == 0, m.IntN(2) == 0, m.IntN(4) > 0
	if !m.feedback {
		m.runs = 2 // which share their coding
	}
	m.line("duration = \"%.3fs\"\nseed = %d\nruns = %d", start+m.seconds+pick(m, 0, 0.5), seed, m.runs)
	if m.warmup {
		m.line(`warmup = "%.3fs"`, start+m.seconds/3)
	}
	m.network(start + m.seconds/2)
	m.line("[flows.call]\nfrom = \"a\"\nto = \"d\"\nfps = %g", fps)
	m.line("start = \"%.3fs\"\nstop = \"%.3fs\"\ndeadline = \"%.3fs\"", start, start+m.seconds, m.deadline)
	if m.stored = seed%3 == 2; m.carried {
		m.carry(start + m.seconds/2)
	} else if m.stored {
		m.stream(start + m.seconds/2)
	} else if seed%7 == 6 {
		m.region(start + m.seconds/2)
	} else if m.slicing(); seed%12 == 1 {
		m.fixedQuantizer(start + m.seconds/2)
	} else {
		m.coding()
		m.sending(start + m.seconds/2)
		m.fineLayer()
	}
	return m
}

// network writes a wired link between two that may be radios. Things change at the given time.
func (m *mixture) network(change float64) {
	near, far := pick(m, "router", "proxy"), pick(m, "router", "proxy")
	if m.carried {
		near, far = "router", "router"
	}
	up, down := m.IntN(2) == 0, m.IntN(2) == 0
	m.hasRadio = up || down
	m.proxied = (up || down) && (near == "proxy" || far == "proxy")
	m.knowsRadios = (up || down) && m.given || up && !down
	m.line("[nodes]\na = \"host\"\nb = %q\nc = %q\nd = \"host\"", near, far)
	m.line("[classes]\ncheap = { dscp = \"AF11\", price = 1 }\ndear = { dscp = \"EF\", price = 4 }")
	m.edge("up", "a", "b", up, change)
	m.edge("down", "c", "d", down, change)
	m.line("[links.wired]\nfrom = \"b\"\nto = \"c\"\nrate = %q\ndelay = %q", pick(m, "100kbps", "10Mbps", "10Mbps"), pick(m, "0ms", "10ms", "40ms"))
	m.maybe(0.8, `loss = { rate = "3%" }`, `loss = { rate = "10%" }`, `loss = { rate = "30%" }`, `loss = { rate = "100%" }`,
		`loss = { model = "gilbert-elliott", rate = "10%", burst = 4 }`)
	m.maybe(0.3, `jitter = { model = "gamma", shape = 2, scale = "8ms" }`)
	m.maybe(0.5, `service.dear = { loss = { rate = "1%" } }`)
	m.maybe(0.2, `reverse.loss = { rate = "30%" }`, `reverse.loss = { rate = "100%" }`)
	m.maybe(0.2, `queue = { limit = 3 }`)
	m.maybe(0.2, fmt.Sprintf(`outages = [{ at = "%.3fs", duration = "300ms", packets = %q }]`, change, pick(m, "lost", "held")))
	m.maybe(0.2, fmt.Sprintf(`schedule = [{ at = "%.3fs", delay = "70ms", rate = "300kbps" }]`, change))
}

func (m *mixture) edge(name, from, to string, radio bool, change float64) {
	m.line("[links.%s]\nfrom = %q\nto = %q\nrate = %q\ndelay = \"1ms\"", name, from, to, pick(m, "150kbps", "1Mbps", "20Mbps"))
	if !radio {
		return
	}
	if m.bearers {
		m.bearer(name, change)
		return
	}
	m.maybe(0.2, fmt.Sprintf(`schedule = [{ at = "%.3fs", delay = "20ms", radio = { esn0 = "3dB" } }]`, change))
	m.line("[links.%s.radio]\nfading = \"rayleigh\"\ncode = \"1/2\"\nesn0 = %q", name, pick(m, "-5dB", "3dB", "5dB", "12dB"))
	m.maybe(0.5, `codes = ["4/5"]`)
	m.maybe(0.3, `powers = ["3dB"]`)
}

func (m *mixture) bearer(name string, change float64) {
	m.maybe(0.2, fmt.Sprintf(`schedule = [{ at = "%.3fs", rate = "50kbps", bearer = { loss = { rate = "20%%" } } }]`, change))
	m.maybe(0.2, fmt.Sprintf(`outages = [{ at = "%.3fs", duration = "130ms", packets = %q }]`, change, pick(m, "lost", "held")))
	m.maybe(0.2, `queue = { kind = "codel" }`, `queue = { limit = 3 }`)
	m.maybe(0.2, `reverse.bearer = { block = "125B", loss = { rate = "10%" }, retries = 1 }`)
	if m.IntN(2) == 0 {
		m.line(`radio = { fading = "rayleigh", code = "1/2", esn0 = %q }`, pick(m, "3dB", "12dB"))
		m.line("[links.%s.bearer]\n%s", name, pick(m, `block = "60B"`, `packing = "packet"`))
	} else {
		m.knowsRadios = false // as it may have no energy to spend
		m.line("[links.%s.bearer]\n%s", name, pick(m, `block = "125B"`, "block = \"25B\"\npacking = \"pad\"", `packing = "packet"`))
	}
	m.maybe(0.8, `loss = { rate = "2%" }`, `loss = { rate = "30%" }`, `loss = { rate = "100%" }`, `loss = { model = "gilbert-elliott", rate = "10%", burst = 4 }`)
	m.maybe(0.5, `compressed_header = "3B"`)
	m.maybe(0.5, `retries = 1`, "retries = 4\nround_trip = \"20ms\"", "retries = 2\nreorder = true")
	m.maybe(0.5, `delay_bound = "50ms"`, `delay_bound = "250ms"`)
}

// slicing writes the keys that go with the optimizer and with a fixed quantizer alike.
func (m *mixture) slicing() {
	m.maybe(0.3, `intra_period = 1`, `intra_period = 4`, `intra_period = 4`)
	if m.sliced = m.IntN(5) < 2; m.sliced {
		m.line("slice_size = %q", pick(m, "1B", "40B", "150B", "frame"))
		m.maybe(0.5, `ordering = "dispersed"`)
		m.maybe(0.5, `partitions = true`)
	}
}

func (m *mixture) fixedQuantizer(change float64) {
	m.picture()
	m.line("quantizer = %d", pick(m, 1, 8, 31))
	m.pacing(change)
	m.maybe(0.3, `transport = "udp-lite"`)
	m.maybe(0.5, `fec = { n = 7 }`)
	if m.feedback {
		m.maybe(0.6, `retransmit = "receiver"`, `retransmit = "sender"`, `retransmit = "hybrid"`)
	}
}

func (m *mixture) picture() (size string) {
	size = pick(m, "16x16", "36x20", "32x48", "48x80")
	m.line("kind = \"video\"\nsize = %q\nsource = %q", size, pick(m, "builtin:talk", "builtin:pan"))
	m.maybe(0.4, `modes = "packet"`)
	m.maybe(0.3, `motion = "integer"`)
	m.maybe(0.3, `first_frame = "delivered"`)
	m.maybe(0.3, `coding_time = "0s"`)
	return size
}

func (m *mixture) coding() {
	size := m.picture()
	m.maybe(0.2, `quantizers = { intra = [4, 20], inter = [8] }`, `quantizers = { inter = [1, 31] }`)
	if m.IntN(6) == 0 {
		m.line("fec = { scheme = \"interlaced\", n = %s }", pick(m, "1", "5", `"auto"`))
		return
	}
	m.maybe(0.7, `fec = "auto"`, `fec = "auto"`, `fec = { n = 7 }`, `fec = { scheme = 2 }`, `fec = { scheme = 2, n = 6 }`,
		`fec = { choice = "blind" }`, `fec = { choice = "sequential" }`)
	if size != "16x16" && !m.sliced {
		m.maybe(0.4, `packing = 1`, `packing = 2`, `packing = "auto"`)
	}
}

// pacing writes keys that live and stored video share.
func (m *mixture) pacing(change float64) {
	m.line("rate = \"%gkbps\"\nfeedback = %t", m.kbps, m.feedback)
	if m.given {
		m.line(`knowledge = "given"`)
	}
	m.maybe(0.3, `header = "0B"`, `header = "12B"`)
	m.maybe(0.3, `mtu = "72B"`, `mtu = "200B"`)
	if m.feedback && m.IntN(4) == 0 {
		m.line(`congestion = { model = %q, min = "%gkbps", max = "%gkbps" }`, pick(m, "nada", "tfrc", "aimd"), m.kbps/4, m.kbps)
	} else {
		m.maybe(0.2, fmt.Sprintf(`schedule = [{ at = "%.3fs", rate = "%gkbps" }]`, change, m.kbps/3))
	}
}

func (m *mixture) stream(change float64) {
	m.line("kind = \"stream\"\nsize = \"32x48\"\nloop = true")
	m.line(`encode = { codec = "h263", gop = %d, rate = %s }`, pick(m, 1, 6, 100), pick(m, `"30kbps"`, `"200kbps"`, `"200kbps"`, `"60kbps"`))
	m.pacing(change)
	m.maybe(0.5, `shaping = "drop"`, `shaping = "drop"`, `shaping = "requantize"`, `shaping = "low-pass"`, `shaping = "monochrome"`)
	m.maybe(0.6, `fec = 1`, `fec = "auto"`, `fec = { I = "100%", P = [0, 2] }`)
	if m.IntN(3) == 0 {
		m.budget = m.kbps * pick(m, 0.5, 1.5)
		m.line("classes = [\"best-effort\", \"dear\"]\nbudget = %g", m.budget)
	} else {
		m.maybe(0.5, `classes = { I = "dear", P = "cheap" }`)
	}
	if m.hasRadio {
		m.maybe(0.4, `retries = { I = 3 }`)
		m.maybe(0.3, `adapt = "both"`)
	}
	if m.stalls = !m.proxied && m.IntN(3) == 0; m.stalls {
		m.line("player = \"stall\"\nstall_limit = %q", pick(m, "50ms", "2s"))
		m.maybe(0.3, `rebuffer = "50ms"`)
	}
	if rules := []string{"receiver", "sender", "hybrid", "optimal", "optimal"}; m.feedback && m.IntN(4) > 0 {
		if m.stalls {
			rules = rules[:3]
		}
		m.line("retransmit = %q", pick(m, rules...))
		m.maybe(0.3, `repeats = { I = 2, P = 0 }`, `repeats = [0, 1]`, `retransmit_window = 2`)
	}
}

func (m *mixture) sending(change float64) {
	m.pacing(change)
	if !m.bearers {
		m.maybe(0.3, `transport = "udp-lite"`)
	}
	m.maybe(0.2, `adapt = "none"`, `adapt = "code"`, `adapt = "power"`)
	m.maybe(0.1, `backlog = "0s"`)
	m.maybe(0.6, `classes = ["cheap", "dear"]`, `classes = ["best-effort", "dear"]`, `classes = ["dear"]`)
	if m.feedback {
		m.maybe(0.7, `retransmit = "optimal"`, "retransmit = \"optimal\"\nretransmit_window = 2", `retransmit = "receiver"`, `retransmit = "sender"`, `retransmit = "hybrid"`)
		m.maybe(0.1, `report_interval = "300ms"`)
	}
	if m.IntN(3) == 0 {
		m.budget = m.kbps * pick(m, 0.5, 1.5)
		m.line("budget = %g", m.budget)
	}
	switch draw := m.IntN(4); {
	case m.knowsRadios && draw == 0:
		m.watts = pick(m, 0.02, 0.3)
		m.line(`energy_budget = "%gW"`, m.watts)
	case m.knowsRadios && draw == 1:
		m.match("energy")
	case m.budget == 0 && draw == 2:
		m.match(pick(m, "cost", "distortion"))
	}
}

func (m *mixture) match(on string) {
	m.line("[[variants]]\nname = \"first\"\n[[variants]]\nname = %q\nmatch = { variant = \"first\", on = %[1]q }", on)
	m.line(`set."flows.call.classes" = ["cheap", "dear"]`)
}

// fineLayer gives some mixtures a fine-granular layer, if nothing that they already have rules it out.
func (m *mixture) fineLayer() {
	text := m.String()
	_, flow, _ := strings.Cut(text, "[flows.call]\n")
	for _, key := range []string{"layers", "udp-lite", "scheme =", "quantizer =", "slice_size", "ordering", "partitions", "region", "descriptions"} {
		if strings.Contains(flow, key) {
			return
		}
	}
	if m.IntN(3) > 0 {
		return
	}
	share := pick(m, fmt.Sprintf(`base_rate = "%gkbps"`, m.kbps/5), `base_psnr = "28dB"`) + pick(m, "", ", packets = 1", ", packets = 7")
	m.Reset()
	m.WriteString(strings.Replace(text, "[flows.call]\n", "[flows.call]\nlayers = { kind = \"fine\", "+share+" }\n", 1))
}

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
