package main

import (
	"fmt"
	"strconv"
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
