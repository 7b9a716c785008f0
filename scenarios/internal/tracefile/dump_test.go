package tracefile

import (
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/vidsim/vidsim/results/evalvid"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/sim/simtest"
)

const (
	ms   = sim.Millisecond
	lost = sim.Never

	threeSent   = "1.0 id 1 udp 100\n1.1 id 2 udp 100\n1.2 id 3 udp 100\n"
	twoReceived = "1.025 id 1 udp 100\n1.21 id 3 udp 100\n"
	// verboseRow is as tcpdump 4.99 prints it.
	verboseRow = "%s IP (tos 0x0, ttl 64, id %d, offset 0, flags [DF], proto UDP (17), length 140)\n    192.0.2.1.40000 > 192.0.2.2.12346: UDP, length 112\n"
)

var named = DumpPair{Sent: "sd", Received: "rd"}

func expectDelays(t *testing.T, p DumpPair, sent, received string, want ...sim.Time) {
	t.Helper()
	if got, err := p.parse(sent, received); err != nil || !slices.Equal(got, want) {
		t.Errorf("%.300q gives %v and %v; want %v", received, got[:min(9, len(got))], err, want[:min(9, len(want))])
	}
}

func TestARecordedPairLosesNumbers4To12(t *testing.T) {
	delays, err := DumpPair{Sent: simtest.Shared(t, "traces/evalvid/sd_a01"), Received: simtest.Shared(t, "traces/evalvid/rd_a01")}.Delays()
	if err != nil || len(delays) != 2106 {
		t.Fatalf("got %d packets and %v", len(delays), err)
	}
	for i, delay := range delays {
		if (delay == lost) != (i+1 >= 4 && i+1 <= 12) {
			t.Errorf("packet %d has the delay %v", i+1, delay)
		}
	}
	if delays[0] != 5700*sim.Microsecond {
		t.Errorf("the first takes %v, not the time from 2.1009s to 2.1066s", delays[0])
	}
}

func TestEveryFormOfDump(t *testing.T) {
	for _, form := range []string{
		"%s             id %d            udp 112\n",
		verboseRow,
		"%s eth0  Out IP (tos 0x0, ttl 64, id %d, offset 0, flags [none], proto: UDP (17), length: 140) 192.0.2.1.40000 > 192.0.2.2.12346: [udp sum ok] UDP, length: 112\n",
		"%s 192.0.2.1.40000 > 192.0.2.2.12346: [udp sum ok] udp 112 (DF) (ttl 64, id %d, len 140)\n",
		"%s IP 192.0.2.1.40000 > 192.0.2.2.12346: udp/rtp 100 c96  %d 9000\n",
		"%s IP6 2001:db8::1.40000 > 2001:db8::2.12346: udp/rtp 100 c96 * %d 9000\n",
	} {
		row := func(fraction string, id int) string { return fmt.Sprintf(form, "1700000000."+fraction, id) }
		sent := "tcpdump: listening on eth0\n" + row("000001", 65534) + row("001001", 65535) + row("002001", 0) + row("003001", 1) +
			"\n4 packets captured\n4 packets received by filter\n0 packets dropped by kernel\n"
		received := row("012002", 0) + row("020001", 65534) + row("021001", 0) + row("023001", 1)
		expectDelays(t, named, sent, received, 20*ms, lost, 10*ms+sim.Microsecond, 20*ms)
	}
}

func TestUnusualPairs(t *testing.T) {
	expectDelays(t, named, threeSent, "", lost, lost, lost)
	expectDelays(t, named, threeSent, "1.025 id 1 udp 100 lost 0\n0 id 2 udp 100 lost 1\n121e-2 id 3 udp 100\n", 25*ms, lost, 10*ms)
	separate := DumpPair{Clocks: SeparateClocks}
	expectDelays(t, separate, threeSent, "0.025 id 1 udp 100\n0.21 id 3 udp 100\n", 15*ms, lost, 0)
	expectDelays(t, separate, threeSent, "1700000000.025 id 1 udp 100\n1700000000.21 id 3 udp 100\n", 15*ms, lost, 0)
}

func TestDumpsAsPeopleSaveThem(t *testing.T) {
	wide := func(text string) string {
		data := []byte{0xff, 0xfe}
		for _, unit := range utf16.Encode([]rune(text)) {
			data = append(data, byte(unit), byte(unit>>8))
		}
		return string(data)
	}
	replacing := func(from, to string) func(string) string { return strings.NewReplacer(from, to).Replace }
	for _, save := range []func(string) string{
		wide, strings.TrimSpace, func(text string) string { return "\ufeff" + text },
		replacing("\n", "\r\n"), replacing("\n", "\r"), replacing("\n", " \n\n"), replacing(" ", "\t"), replacing(" ", ","),
	} {
		sent, _ := saved(t, save(fmt.Sprintf(verboseRow+verboseRow+verboseRow, "1.0", 1, "1.1", 2, "1.2", 3)))
		received, _ := saved(t, save(twoReceived))
		expectDelays(t, named, sent, received, 25*ms, lost, 10*ms)
	}
}

// wrappingPair has ids that wrap every 256 packets, an outage of three such rounds, duplicates and reordering.
func wrappingPair(random *rand.Rand, skew sim.Time) (sent, received []string, delays []sim.Time) {
	var arrivals []dumpRow
	text := func(r dumpRow) string { return fmt.Sprintf("%.6f id %d udp 9\n", r.at.Seconds(), r.id) }
	for i, first := 0, random.IntN(256); i < 2000; i++ {
		row := dumpRow{at: 100*sim.Second + sim.Time(i)*ms, id: uint64(first+i) % 256}
		sent, delays = append(sent, text(row)), append(delays, lost)
		if i >= 500 && i < 500+3*256 {
			continue
		}
		for range random.IntN(3) {
			delay := sim.Time(random.IntN(50)) * ms
			arrivals, delays[i] = append(arrivals, dumpRow{at: row.at + delay + skew, id: row.id}), min(delays[i], delay)
		}
	}
	slices.SortFunc(arrivals, func(a, b dumpRow) int { return cmp.Compare(a.at, b.at) })
	for _, row := range arrivals {
		received = append(received, text(row))
	}
	return sent, received, delays
}

func TestWrappedIdsFindTheirPackets(t *testing.T) {
	for seed := range uint64(10) {
		pair := DumpPair{Clocks: Clocks(seed % 2)}
		sent, received, delays := wrappingPair(rand.New(rand.NewPCG(seed, 1)), -17*sim.Second*sim.Time(seed%2))
		expectDelays(t, pair, strings.Join(sent, ""), strings.Join(received, ""), delays...)
		// Every id is still somewhere in a sender's dump that starts late or stops early.
		for _, part := range [][]string{sent[60:], sent[:1940]} {
			if _, err := pair.parse(strings.Join(part, ""), strings.Join(received, "")); err == nil {
				t.Errorf("seed %d: arrivals of packets that were not sent are accepted", seed)
			}
		}
	}
}

func TestWrittenDumpsReadBack(t *testing.T) {
	const tick = 100 * sim.Microsecond
	var sent, received strings.Builder
	var delays []sim.Time
	random, w := rand.New(rand.NewPCG(1, 2)), evalvid.NewWriter(&sent, &received, io.Discard)
	for i := range 500 {
		frame := evalvid.Frame{Type: "P"}
		for range 1 + random.IntN(5) {
			at, delay := sim.Time(400*i+random.IntN(900))*tick, sim.Time(random.IntN(50_000))*tick
			if random.IntN(5) == 0 {
				delay = lost
			}
			frame.Packets, delays = append(frame.Packets, evalvid.Packet{Size: 100, Sent: at, Arrived: min(at+delay, lost)}), append(delays, delay)
		}
		if err := w.Frame(frame); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	expectDelays(t, named, sent.String(), received.String(), delays...)
}

var badPairs = []struct{ sent, received, start, advice string }{
	{twoReceived, threeSent, "rd: line 2 has the id 2, which sd never sent", "swapped"},
	{threeSent, "\n1.3 id 9 udp 1", "rd: line 2 has the id 9, which sd never sent", "one run"},
	{threeSent, "1.025 id 1 udp 1\n1.15 id 3 udp 1", "rd: line 2 arrives 0.05s before line 3 of sd", `clocks = "separate"`},
	{threeSent, "4001 id 1 udp 1", "rd: line 1 arrives 4000s after line 1 of sd", `clocks = "separate"`},
	{"", twoReceived, "sd: it has no packets", ""},
	{"1\tH\t1200\t2\t0.000\n", "", "sd: line 1 looks like an EvalVid sender trace", ""},
	{threeSent + "1.3 id 4", "", `sd: line 4 is "1.3 id 4"`, ""},
	{threeSent, "1,025 id 1 udp 100", "rd: line 1 has two numbers before its id; if 1,025 is the time", "a point for decimals"},
	{threeSent, "1.025 id 1 udp 100 1.21 id 3 udp 100", "rd: line 1 is", ""},
	{threeSent, twoReceived + "NaN id 2 udp 1", `rd: line 3 starts with "NaN"`, ""},
	{threeSent + threeSent, "", "sd: line 4 repeats the id 1 of line 1", "one run"},
	{threeSent, twoReceived + "#VALUE! id 2 udp 100", `rd: line 3 starts with "#VALUE!"`, "not a time"},
	{"1 id 1 udp 1 lost 1", "", "sd: line 1 marks a loss", "swapped"},
	{fmt.Sprintf(verboseRow+verboseRow, "1.0", 0, "1.1", 0), "", "sd: line 3 repeats the id 0 of line 1", "-T rtp"},
	{fmt.Sprintf(verboseRow, "12:30:01.000001", 1), "", "sd: line 1 starts with the time of day", "-tt"},
	{strings.Replace(fmt.Sprintf(verboseRow, "1.0", 1), "[DF]", "[+]", 1), "", "sd: line 1 is an IP fragment", "MTU"},
	{"1.0 IP 192.0.2.1.1 > 192.0.2.2.2: UDP, length 112", "", `sd: line 1 has no "id"`, "-v"},
	{"1.0 IP 192.0.2.1 > 192.0.2.2: ICMP echo request, id 7, seq 1, length 64", "", "sd: line 1 is not a plain UDP packet", "filter"},
	{threeSent, twoReceived + "1 packet dropped by kernel", "rd: line 3 says that tcpdump missed 1", "-B"},
}

func TestBadDumpsSayWhereAndWhy(t *testing.T) {
	for _, c := range badPairs {
		if _, err := named.parse(c.sent, c.received); err == nil || !strings.HasPrefix(err.Error(), c.start) || !strings.Contains(err.Error(), c.advice) {
			t.Errorf("got %v; want %s … %s", err, c.start, c.advice)
		}
	}
}

func FuzzDumps(f *testing.F) {
	f.Add(threeSent, twoReceived, true)
	f.Add("1 IP a > b: udp/rtp 100 c96 * 7 9000", "2 IP a > b: udp/rtp 100 c96  7 9000", false)
	for _, c := range badPairs {
		f.Add(c.sent, c.received, false)
	}
	f.Fuzz(func(t *testing.T, sent, received string, separate bool) {
		pair := named
		if separate {
			pair.Clocks = SeparateClocks
		}
		delays, err := pair.parse(sent, received)
		if err != nil {
			if message := err.Error(); !strings.HasPrefix(message, "sd: ") && !strings.HasPrefix(message, "rd: line ") {
				t.Fatalf("%q names no place", message)
			}
			return
		}
		arrived := slices.DeleteFunc(slices.Clone(delays), func(delay sim.Time) bool { return delay == lost })
		if len(delays) == 0 || len(arrived) > strings.Count(received, "\n")+1 {
			t.Fatalf("%d of %d arrive", len(arrived), len(delays))
		}
		if len(arrived) > 0 && (slices.Min(arrived) < 0 || slices.Max(arrived) > longestDelay || separate && slices.Min(arrived) != 0) {
			t.Fatalf("delays %v", arrived)
		}
	})
}

func TestADumpMayBeInCapitals(t *testing.T) {
	delays, err := named.parse("1.0 ID 1 UDP 100\n2.0 ID 2 UDP 100\n", "1.5 Id 1 Udp 100\n")
	if want := []sim.Time{500 * sim.Millisecond, lost}; err != nil || !slices.Equal(delays, want) {
		t.Errorf("got %v and %v; want %v", delays, err, want)
	}
}
