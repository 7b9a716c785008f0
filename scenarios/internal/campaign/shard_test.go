package campaign

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestShardsAreEvenAndKeepMatchesTogether(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		targets := drawTrial(t).targets
		count, runs := rapid.IntRange(1, 12).Draw(t, "shards"), rapid.IntRange(1, 30).Draw(t, "runs")
		owners, loads := map[[2]int][]int{}, make([]int, count)
		for shard := range count {
			isMember := Shard{shard + 1, count}.member(matching(targets...))
			for card := range runs * len(targets) {
				if i, number := card%len(targets), card/len(targets)+1; isMember(i, number) {
					owners[[2]int{i, number}] = append(owners[[2]int{i, number}], shard)
					if targets[i] < 0 {
						loads[shard]++
					}
				}
			}
		}
		for run, shards := range owners {
			if target := targets[run[0]]; len(shards) != 1 || target >= 0 && !slices.Equal(owners[[2]int{target, run[1]}], shards) {
				t.Fatalf("case %d, run %d is in shards %v", run[0], run[1], shards)
			}
		}
		if len(owners) != runs*len(targets) || slices.Max(loads)-slices.Min(loads) > 1 {
			t.Fatalf("%d runs are dealt, as %v", len(owners), loads)
		}
	})
}

func TestNoShardGetsOneCaseAlone(t *testing.T) {
	isMember := Shard{1, 3}.member(matching(-1, -1, -1))
	for i := range 3 {
		if !isMember(i, 1) && !isMember(i, 2) && !isMember(i, 3) {
			t.Errorf("the shard has no run of case %d", i)
		}
	}
}
