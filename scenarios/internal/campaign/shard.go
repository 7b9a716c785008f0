package campaign

import (
	"fmt"

	"github.com/vidsim/vidsim/scenarios/internal/spec"
)

// A Shard is part Index, from 1, of Count. The zero value is the whole campaign.
type Shard struct{ Index, Count int }

func (s Shard) isPart() bool { return s != Shard{} }

func (s Shard) check() error {
	if s.isPart() && (s.Index < 1 || s.Index > s.Count) {
		return fmt.Errorf("there is no shard %d of %d; they count from 1", s.Index, s.Count)
	}
	return nil
}

// families numbers the sets of cases that are tied by match, and gives each case's.
func families(cases []spec.Case) (byCase []int, count int) {
	byCase = make([]int, len(cases))
	for i, c := range cases {
		if c.Match == nil {
			byCase[i], count = count, count+1
		}
	}
	for i := range cases {
		head := i
		for cases[head].Match != nil {
			head = cases[head].Match.Case
		}
		byCase[i] = byCase[head]
	}
	return byCase, count
}

// Pieces returns the greatest number of shards that would each have work.
func Pieces(scenario *spec.Scenario) int {
	_, count := families(scenario.Cases)
	return count * scenario.Runs
}

// member returns the test of whether a run is in the shard. Families are dealt
// out like cards, one run number after another, so more runs move none of the
// earlier ones. The deal turns whenever it would repeat, so that no shard gets
// only the slow cases.
func (s Shard) member(cases []spec.Case) func(caseIndex, number int) bool {
	if !s.isPart() {
		return func(int, int) bool { return true }
	}
	family, count := families(cases)
	period := s.Count / greatestCommonDivisor(count, s.Count)
	return func(caseIndex, number int) bool {
		round := number - 1
		card := int64(round)*int64(count) + int64((family[caseIndex]+round/period)%count)
		return card%int64(s.Count) == int64(s.Index-1)
	}
}

func greatestCommonDivisor(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
