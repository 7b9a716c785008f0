package campaign

// KeepWords returns the words of --keep.
func KeepWords() (words []string) {
	for _, kind := range keepKinds {
		words = append(words, kind.word)
	}
	return words
}
