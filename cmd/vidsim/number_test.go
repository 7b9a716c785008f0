package main

import (
	"math"
	"math/big"
	"strings"
	"testing"
)

// decimal reads digits of any length, and gives nil for other text.
func decimal(text string) *big.Int {
	if strings.Trim(text, "0123456789") != "" {
		return nil
	}
	n, _ := new(big.Int).SetString(text, 10)
	return n
}

func isCount(n *big.Int) bool { return n != nil && n.Sign() > 0 && n.Cmp(big.NewInt(math.MaxInt)) <= 0 }

func FuzzNumberFlags(f *testing.F) {
	for _, seed := range []string{"2/8", "010", "0", "0/1", "3/2", "1/2/3", "+1", "0x10", "9223372036854775808", "1/18446744073709551617", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		runs, want := wholeNumber[int]{value: new(int), least: 1}, decimal(text)
		if err := runs.Set(text); (err == nil) != isCount(want) || err == nil && runs.String() != want.String() {
			t.Errorf("--runs %q gives %v, %v", text, &runs, err)
		}
		var shard shardFlag
		above, below, _ := strings.Cut(text, "/")
		index, count := decimal(above), decimal(below)
		valid := isCount(index) && isCount(count) && index.Cmp(count) <= 0
		if err := shard.Set(text); (err == nil) != valid || valid && shard.String() != index.String()+"/"+count.String() {
			t.Errorf("--shard %q gives %v, %v", text, &shard, err)
		}
	})
}
