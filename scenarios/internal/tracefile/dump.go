package tracefile

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/vidsim/vidsim/sim"
)

const dumpForm = `a packet dump has rows such as "2.1009 id 1 udp 1472", or is the output of tcpdump -n -tt -v for one UDP stream`

// latestDumpTime, in seconds, is in 2096 for tcpdump. It keeps differences of delays from overflowing.
const latestDumpTime = 4e9

// A dumpRow is one packet of an EvalVid dump.
type dumpRow struct {
	line int
	at   sim.Time
	id   uint64
	// lost marks a row that a receiver's dump lists although it did not arrive.
	lost bool
}

func parseDump(text string) (rows []dumpRow, err error) {
	for number, words := range dumpRecords(text) {
		if isRemark, err := tcpdumpRemark(words); err != nil {
			return nil, fmt.Errorf("line %d %w", number, err)
		} else if isRemark {
			continue
		}
		row, err := parseDumpRow(words)
		if err != nil {
			if kind := otherKind(text); rows == nil && kind != "" && kind != packetDump {
				return nil, fmt.Errorf("line %d looks like %s; %s", number, kind, dumpForm)
			}
			return nil, fmt.Errorf("line %d %w", number, err)
		}
		row.line = number
		rows = append(rows, row)
	}
	return rows, nil
}

// dumpRecords yields the words of each record, and the line on which it starts.
// With -v, tcpdump ends a line after the IP header and gives the addresses on the next.
func dumpRecords(text string) iter.Seq2[int, []string] {
	parts := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;()"`, r) }
	return func(yield func(int, []string) bool) {
		var start int
		var record []string
		for number, line := range lines(text) {
			words := strings.FieldsFunc(line, parts)
			if len(words) > 1 && words[1] == ">" && slices.Contains(record, "ttl") && !slices.Contains(record, ">") {
				record = append(record, words...)
				continue
			}
			if len(record) > 0 && !yield(start, record) {
				return
			}
			start, record = number, words
		}
		if len(record) > 0 {
			yield(start, record)
		}
	}
}

// tcpdumpRemark knows what tcpdump says before and after the packets.
func tcpdumpRemark(words []string) (isRemark bool, err error) {
	if len(words) > 2 && (words[1] == "packets" || words[1] == "packet") {
		if words[2] == "dropped" && words[0] != "0" {
			return true, fmt.Errorf("says that tcpdump missed %.20s packets, so the dump does not show what the network lost; record again with a larger buffer (-B)", words[0])
		}
		return slices.Contains([]string{"captured", "received", "dropped"}, words[2]), nil
	}
	return slices.Contains([]string{"tcpdump:", "listening", "reading", "dropped"}, words[0]), nil
}

func parseDumpRow(words []string) (row dumpRow, err error) {
	if row.at, err = parseSeconds(words[0]); err != nil {
		return row, err
	}
	if slices.Contains(words, ">") {
		row.id, err = tcpdumpID(words)
		return row, err
	}
	for i, word := range words {
		words[i] = strings.ToLower(word)
	}
	id, hasID := numberAfter(words, "id")
	_, hasSize := numberAfter(words, "udp")
	lost, hasLost := numberAfter(words, "lost")
	if hasID && words[2] == "id" && strings.Trim(words[0]+words[1], "0123456789") == "" {
		return row, fmt.Errorf("has two numbers before its id; if %.20s,%.20s is the time, write it with a point for decimals", words[0], words[1])
	}
	if !hasID || !hasSize || words[1] != "id" || len(words) != 5 && (len(words) != 7 || !hasLost) {
		return row, fmt.Errorf("is %.60q; %s", strings.Join(words, " "), dumpForm)
	}
	row.id, row.lost = id, lost > 0
	return row, nil
}

// tcpdumpID prefers the IP header's id to the RTP sequence number, as etmp4 does.
func tcpdumpID(words []string) (uint64, error) {
	if offset, _ := numberAfter(words, "offset"); offset > 0 || slices.Contains(words, "frag") || slices.Contains(words, "[+]") {
		return 0, errors.New("is an IP fragment; record a stream whose packets fit the path's MTU")
	}
	sequence, isRTP := rtpSequence(words)
	id, hasID := numberAfter(words, "id")
	_, isUDP := numberAfter(words, "UDP", "length")
	_, isOlderUDP := numberAfter(words, "udp")
	switch {
	case !isUDP && !isOlderUDP && !isRTP || slices.Contains(words, "ICMP"):
		return 0, errors.New(`is not a plain UDP packet; give tcpdump -q and a filter such as "udp port 12346"`)
	case hasID:
		return id, nil
	case isRTP:
		return sequence, nil
	}
	return 0, errors.New(`has no "id" and number; give tcpdump -v, or for IPv6 -T rtp`)
}

func parseSeconds(word string) (sim.Time, error) {
	seconds, err := strconv.ParseFloat(word, 64)
	switch {
	case err != nil && strings.Count(word, ":") == 2:
		return 0, fmt.Errorf("starts with the time of day %.40q; give tcpdump -tt, for seconds", word)
	case err != nil || !(seconds >= 0 && seconds <= latestDumpTime):
		return 0, fmt.Errorf("starts with %.40q, not a time in seconds; %s", word, dumpForm)
	}
	// A float64 cannot hold the seconds since 1970 to the microsecond.
	if exact, err := time.ParseDuration(word + "s"); err == nil {
		return sim.Time(exact), nil
	}
	return sim.Time(seconds*float64(sim.Second) + 0.5), nil
}

// numberAfter returns the whole number that follows some words. Older tcpdumps put a colon between.
func numberAfter(words []string, label ...string) (uint64, bool) {
	same := func(word, wanted string) bool { return strings.TrimSuffix(word, ":") == wanted }
	for end := len(label); end < len(words); end++ {
		if slices.EqualFunc(words[end-len(label):end], label, same) {
			number, err := strconv.ParseUint(words[end], 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}

// rtpSequence reads "udp/rtp SIZE cTYPE FLAGS SEQUENCE TIMESTAMP", whose flags may be absent.
func rtpSequence(words []string) (uint64, bool) {
	at := slices.Index(words, "udp/rtp")
	if at < 0 || at+4 >= len(words) {
		return 0, false
	}
	if at += 3; strings.Trim(words[at], "+*") == "" {
		at++
	}
	sequence, err := strconv.ParseUint(words[at], 10, 16)
	return sequence, err == nil
}
