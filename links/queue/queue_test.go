package queue_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
)

// checkAgainstLists offers packets of classes 0, 1 and so on, and compares the
// queue with one list for each class, served in that order.
func checkAgainstLists(t *rapid.T, model links.QueueModel, limits []int) {
	link := new(port)
	q := model.NewQueue(link)
	lists := make([][]*links.Packet, len(limits))
	var dropped []*links.Packet
	for _, class := range rapid.SliceOfN(rapid.IntRange(-1, len(limits)-1), 30, 200).Draw(t, "classes, or -1 to dequeue") {
		if class >= 0 {
			p := &links.Packet{DSCP: links.DSCP(class)}
			q.Enqueue(p)
			if len(lists[class]) < limits[class] {
				lists[class] = append(lists[class], p)
			} else {
				dropped = append(dropped, p)
			}
			continue
		}
		var want *links.Packet
		if i := slices.IndexFunc(lists, func(list []*links.Packet) bool { return len(list) > 0 }); i >= 0 {
			want, lists[i] = lists[i][0], lists[i][1:]
		}
		if got := q.Dequeue(); got != want {
			t.Fatalf("dequeued %p, want %p", got, want)
		}
	}
	if !slices.Equal(link.dropped, dropped) {
		t.Fatalf("dropped %v, want %v", link.dropped, dropped)
	}
}

func TestDropTailAgreesWithAList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		limit := rapid.IntRange(1, 9).Draw(t, "limit")
		checkAgainstLists(t, queue.DropTail{Packets: limit}, []int{limit})
	})
}

func TestPriorityAgreesWithAListForEachBand(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		limits := rapid.SliceOfN(rapid.IntRange(1, 6), 1, 4).Draw(t, "limits")
		var model queue.Priority
		for class, limit := range limits {
			model.Bands = append(model.Bands, queue.Band{Classes: []links.DSCP{links.DSCP(class)}, Queue: queue.DropTail{Packets: limit}})
		}
		checkAgainstLists(t, model, limits)
	})
}

func TestAnUnlistedClassIsServedAsBestEffort(t *testing.T) {
	const premium, scavenger, unlisted = 46, 8, 20
	for _, c := range []struct{ bands, want []links.DSCP }{
		{bands: []links.DSCP{premium, links.BestEffort, scavenger}, want: []links.DSCP{premium, unlisted, links.BestEffort, scavenger}},
		{bands: []links.DSCP{premium, scavenger}, want: []links.DSCP{premium, scavenger, unlisted, links.BestEffort}},
	} {
		var model queue.Priority
		for _, class := range c.bands {
			model.Bands = append(model.Bands, queue.Band{Classes: []links.DSCP{class}, Queue: queue.DropTail{Packets: 5}})
		}
		q := model.NewQueue(new(port))
		for _, class := range []links.DSCP{scavenger, unlisted, links.BestEffort, premium} {
			q.Enqueue(&links.Packet{DSCP: class})
		}
		var got []links.DSCP
		for p := q.Dequeue(); p != nil; p = q.Dequeue() {
			got = append(got, p.DSCP)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("bands %v served %v, want %v", c.bands, got, c.want)
		}
	}
}
