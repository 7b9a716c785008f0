package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/scenarios"
)

// A wholeNumber is a flag in decimal. Those of pflag would read 010 as eight.
type wholeNumber[T int | uint64] struct {
	value *T
	least T
}

func (n *wholeNumber[T]) Set(text string) error {
	parsed, err := strconv.ParseUint(text, 10, 64)
	if err != nil || T(parsed) < n.least || uint64(T(parsed)) != parsed {
		return fmt.Errorf("it must be a whole number, %d or more", n.least)
	}
	*n.value = T(parsed)
	return nil
}

func (n *wholeNumber[T]) String() string { return fmt.Sprint(*n.value) }

func (n *wholeNumber[T]) Type() string { return "number" }

// A shardFlag is written I/N.
type shardFlag scenarios.Shard

func (s *shardFlag) Set(text string) error {
	index, count, _ := strings.Cut(text, "/")
	err := errors.Join((&wholeNumber[int]{&s.Index, 1}).Set(index), (&wholeNumber[int]{&s.Count, 1}).Set(count))
	if err != nil || s.Index > s.Count {
		return errors.New("it must be I/N with I from 1 to N, such as 2/8")
	}
	return nil
}

func (s *shardFlag) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

func (s *shardFlag) Type() string { return "shard" }
