package store

import (
	"fmt"
	"iter"
	"slices"
	"sort"
	"strings"
)

// Numbers is a set of run numbers, as the first and last of each unbroken
// stretch, in order.
type Numbers [][2]int

// Add takes a number greater than all those in the set.
func (s *Numbers) Add(number int) {
	if last := len(*s) - 1; last >= 0 && (*s)[last][1] == number-1 {
		(*s)[last][1] = number
	} else {
		*s = append(*s, [2]int{number, number})
	}
}

// Has reports whether a number is in the set.
func (s Numbers) Has(number int) bool {
	i := sort.Search(len(s), func(i int) bool { return s[i][1] >= number })
	return i < len(s) && s[i][0] <= number
}

// Last returns the greatest number, or zero.
func (s Numbers) Last() int {
	if len(s) == 0 {
		return 0
	}
	return s[len(s)-1][1]
}

// Count returns how many numbers there are.
func (s Numbers) Count() (count int) {
	for _, stretch := range s {
		count += stretch[1] - stretch[0] + 1
	}
	return count
}

// All yields the numbers in order.
func (s Numbers) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, stretch := range s {
			for number := stretch[0]; number <= stretch[1]; number++ {
				if !yield(number) {
					return
				}
			}
		}
	}
}

// String gives "run 3" or "runs 1-4, 7", and shortens a long list.
func (s Numbers) String() string {
	const mostListed = 20
	var words []string
	for _, stretch := range s[:min(len(s), mostListed)] {
		words = append(words, strings.Join(slices.Compact([]string{fmt.Sprint(stretch[0]), fmt.Sprint(stretch[1])}), "-"))
	}
	list := strings.Join(words, ", ")
	switch {
	case len(s) > mostListed:
		return fmt.Sprintf("runs %s and %d more", list, s[mostListed:].Count())
	case s.Count() == 1:
		return "run " + list
	}
	return "runs " + list
}
