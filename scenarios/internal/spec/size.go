package spec

import (
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

// checkSize reports whether the cases are few and small enough to build. It
// counts what ranges stand for without expanding them, so that a refusal is quick.
func (l *loader) checkSize(top field) bool {
	variants := len(l.plan.Variants)
	blamed := field{reader: top.reader, value: l.plan.Variants[variants-1].Table, parent: &top, key: "variants"}
	if axes := l.plan.Sweep; len(axes) > 0 {
		blamed.value, blamed.key = axes[len(axes)-1].Values[0], "sweep"
	}
	cases := variants * l.plan.Points(maxCases/variants)
	if cases > maxCases {
		blamed.errorf("variants times the lengths of the swept lists make more cases than the limit of %d", maxCases)
		return false
	}
	var entries, items int64
	counted := itemCounts{}
	for c := 0; c < cases && l.ctx.Err() == nil; c++ {
		root, _ := l.plan.Case(c%variants, c/variants)
		inCase := root.Get("nodes").CountNames() + root.Get("links").CountNames() + root.Get("flows").CountNames()
		if entries += inCase; entries > maxEntries && cases > 1 {
			blamed.errorf("%d cases with %d nodes, links and flows each are more than the limit of %d in all; split the scenario", cases, inCase, maxEntries)
			return false
		}
		if beyond := counted.add(&items, field{reader: top.reader, value: root}); beyond != nil {
			beyond.errorf("with ranges expanded, the lists of all cases have more items than the limit of %d; shorten them, or split the scenario", maxItems)
			return false
		}
	}
	return true
}

// itemCounts remembers the items of each link and flow, since cases share most of them.
type itemCounts map[*document.Value]int64

// add adds a case's items to a total, and returns the link or flow, if any, that takes it past the limit.
func (c itemCounts) add(total *int64, root field) *field {
	for _, name := range []string{"links", "flows"} {
		section := root.child(name)
		for _, key := range section.value.Keys() {
			if *total += c.of(key, section.value.Get(key)); *total > maxItems {
				return new(section.child(key))
			}
		}
	}
	return nil
}

func (c itemCounts) of(key string, entry *document.Value) int64 {
	items, known := c[entry]
	if !known {
		items = countItems(entry, membersOf(key))
		for _, name := range entry.Instances() {
			items += countItems(entry.Instance(name), membersOf(key))
		}
		c[entry] = items
	}
	return min(items, maxItems+1) * membersOf(key).count()
}

// members are the numbers of a repeated entry. A plain one has only zero.
type members struct{ first, last int }

func membersOf(name string) members {
	if names, _ := document.ParseRange(name); names != nil {
		return members{names.First, names.Last}
	}
	return members{}
}

func (m members) count() int64 { return int64(m.last-m.first) + 1 }

// countItems counts the items of a value's lists, and the names that its ranges add.
func countItems(v *document.Value, m members) int64 {
	items := int64(len(v.Items)) + m.addedNames(v.Text)
	for _, item := range v.Items {
		items += countItems(item, m)
	}
	for _, key := range v.Keys() {
		items += m.addedNames(key) + countItems(v.Get(key), m)
	}
	return items
}

// addedNames returns how many names beyond one a text stands for, at most, in any of the members.
func (m members) addedNames(text string) (most int64) {
	if !strings.Contains(text, "..") {
		return 0
	}
	for _, i := range []int{m.first, m.last} {
		most = max(most, membersOf(strings.ReplaceAll(text, "{i}", strconv.Itoa(i))).count()-1)
	}
	return most
}

// checkCounts ends the reading of a case that has too much of something, before any of it is built.
func checkCounts(nodeList, linkList, flowList field) {
	nodeSection.checkCount(nodeList)
	linkSection.checkCount(linkList)
	if !flowSection.checkCount(flowList) {
		return
	}
	var flows int64
	for _, key := range flowList.value.Keys() {
		if to := flowList.value.Get(key).Get("to"); to != nil {
			receivers := countItems(to, membersOf(key))
			if to.Kind != document.Array {
				receivers++
			}
			flows += receivers * membersOf(key).count()
		}
	}
	if flows > maxFlows {
		flowList.stopf(tooManyReceivers, maxFlows)
	}
}

const tooManyReceivers = "with one for each receiver, there are more than the limit of %d"
